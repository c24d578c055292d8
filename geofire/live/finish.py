"""Writes the record of a live mission: its timeline, map and GIS layers."""

import csv
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from geofire.errors import GeofireError
from geofire.live.folder import TIMELINE
from geofire.live.journal.journal_file import Journal, open_journal
from geofire.live.layers import as_stored_plan
from geofire.live.mission import LiveMission
from geofire.live.readers.clock import real_minute
from geofire.live.reporting import describe_fact
from geofire.live.reports import IssuedOrders
from geofire.live.summary import MissionSummary, summarise_mission
from geofire.orders import Decision
from geofire.outputs.destination import Destination, write_csv
from geofire.outputs.input_summary import summarise_inputs
from geofire.outputs.orders import MINUTE_DECIMALS, orders_for
from maps.plan_folder import write_plan
from maps.store import plan_files


class _Event(NamedTuple):
    minute: float
    kind: str
    words: str
    report: int | None = None


def finish_mission(folder: Path, overwrite: bool, minute: float | None = None) -> MissionSummary:
    """At `minute`, or else by the real clock if the mission is on that. It ends only once."""
    with open_journal(folder) as journal:
        is_finished = (folder / TIMELINE).exists()
        if is_finished and not overwrite:
            raise GeofireError(f"{folder} is finished. Pass --overwrite to write its record again.")
        if is_finished:
            minute = 0  # The journal has its end already.
        elif minute is None:
            minute = _real_minute(journal)
        mission = LiveMission.followed(journal, max(minute, journal.present()))
        summary = summarise_mission(mission, decision=None)
        # The flight files of the last orders go, so that nobody flies them.
        destination = Destination.checked(folder, [*plan_files.ALL, TIMELINE], overwrite=True)
        with destination.staging() as scratch:
            write_plan(as_stored_plan(mission, summary, Decision()), scratch)
            write_csv(timeline_of(journal, mission, summary), scratch / TIMELINE)
            if minute:
                journal.add_finish(minute)
    return summary


def _real_minute(journal: Journal) -> float:
    """Or 0, for a drill and for a mission of another time."""
    start = journal.start()
    minute = real_minute(start)
    return minute if 0 < minute < start.last_minute and not journal.is_drill() else 0


def timeline_of(
    journal: Journal, mission: LiveMission, summary: MissionSummary
) -> list[dict[str, Any]]:
    clock = summary.text.clock
    return [
        {
            "minute": round(event.minute, MINUTE_DECIMALS),
            "local_time": clock(event.minute),
            "kind": event.kind,
            "report": event.report,
            "event": event.words,
        }
        for event in sorted(_events(journal, mission, summary), key=lambda event: event.minute)
    ]


def _events(journal: Journal, mission: LiveMission, summary: MissionSummary) -> Iterator[_Event]:
    text = summary.text
    at_first = replace(summary, inputs=summarise_inputs(mission.setup, mission.start.units))
    yield _Event(0, "start", "; ".join(at_first.text.conditions()))
    for report in journal.reports():
        kind = "withdrawn" if report.withdrawn else "observed"
        source = f" ({report.source})" if report.source else ""
        for fact in report.facts:
            yield _Event(fact.minute, kind, describe_fact(fact, text.units) + source, report.number)
    given = journal.orders_until(summary.minute)
    for _, (issued, *_) in groupby(given, lambda each: each._replace(time_was_given=False)):
        for order in issued.words or _in_words(issued, mission, summary):
            yield _Event(issued.minute, "ordered", order)
    burned = text.units.area(summary.status.modelled_acres)
    yield _Event(summary.minute, "modelled", f"{text.verdict()} About {burned} have burned.")


def _in_words(issued: IssuedOrders, mission: LiveMission, summary: MissionSummary) -> Iterator[str]:
    """For those who were there at that minute."""
    state = [each for each in mission.replay.states if each.minute <= issued.minute][-1]
    orders = orders_for(mission.setup, issued.decision, state)
    return replace(summary, minute=issued.minute, orders=orders).text.orders()


def stale_record_notes(folder: Path) -> list[str]:
    """If a finished mission's journal has reports, or withdrawals, that its record lacks."""
    with (folder / TIMELINE).open(encoding="utf-8", errors="replace", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row.get("report")]
    with suppress(GeofireError), open_journal(folder) as journal:
        reports = {(str(each.number), each.withdrawn) for each in journal.reports()}
        if reports != {(row["report"], row.get("kind") == "withdrawn") for row in rows}:
            return [
                "These files lack reports or withdrawals that came after the finish. "
                "Renew the record with geofire mission finish --overwrite."
            ]
    return []
