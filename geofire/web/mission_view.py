"""What the page shows of a live mission, besides its map and its orders."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from geofire.live.journal.journal_file import Journal
from geofire.live.mission import LiveMission
from geofire.live.reporting import describe_fact
from geofire.live.reports import AreaSeen, DrillBegun, Fact, FireSeen, Report
from geofire.outputs.json_edge import as_json
from geofire.outputs.orders import drop_order
from geofire.web.report_files import without_digests
from geofire.web.views import view_of
from maps.store.stored_plan import StoredPlan
from maps.text.briefing_text import BriefingText
from maps.text.words import titled, unbroken

_ASKED_FOR_MINUTES = 15  # after an ordered drop was due, whether it was made
_LONGEST_SOURCE = 80


def mission_view(journal: Journal, mission: LiveMission, stored: StoredPlan) -> dict[str, Any]:
    words = stored.words
    state = mission.replay.state
    timing = mission.start.settings.scenario
    return view_of(stored) | {
        "minute": state.minute,
        # The paper's policies give orders for the next whole step.
        "may_lead_by": timing.step_minutes * mission.replay.policy.needs_whole_steps,
        "warnings": {name: _warnings(name, words) for name in state.drones},
        "is_drill": stored.summary["is_drill"],
        "is_over": stored.summary["is_over"],
        "is_synthetic": words.inputs["region"]["synthetic"],
        "units": mission.start.units,
        "modelled_size": words.units.area(stored.summary["status"]["modelled_acres"]),
        "drones": list(state.drones),
        "bombers": list(state.ready),
        "crews": list(state.shifts),
        "unconfirmed": list(_unconfirmed_drops(mission, words)),
        "log": log_of(journal, words),
    }


def _warnings(drone: str, words: BriefingText) -> list[str]:
    """Those that belong with its orders, as of a battery that will not last."""
    return [note for note in words.summary["notes"] if note.startswith(f"{titled(drone)} cannot")]


def _unconfirmed_drops(mission: LiveMission, words: BriefingText) -> Iterator[dict[str, Any]]:
    for drop in mission.replay.world.unreported_drops():
        if drop.minute > mission.replay.state.minute - _ASKED_FOR_MINUTES:
            order = as_json(drop_order(mission.setup, drop))
            yield {"who": drop.aircraft, "words": unbroken(titled(words.drop(order))), "at": order}


def log_of(journal: Journal, words: BriefingText) -> list[dict[str, Any]]:
    """The newest first."""
    return sorted(_log(journal, words), key=lambda entry: entry["minute"])[::-1]


def _log(journal: Journal, words: BriefingText) -> Iterator[dict[str, Any]]:
    yield {"minute": 0, "kind": "start", "words": "The mission began"}
    for report in journal.reports():
        facts = "; ".join(describe_fact(each, words.units) for each in _short(report))
        kind = "withdrawn" if report.withdrawn else "report"
        yield {
            "minute": max(fact.minute for fact in report.facts),
            "kind": "start" if isinstance(report.facts[0], DrillBegun) else kind,
            "report": report.number,
            "words": unbroken(titled(facts)),
            "source": without_digests(report.source)[:_LONGEST_SOURCE],
        }
    by_minute = groupby(journal.orders_until(words.summary["minute"]), lambda issued: issued.minute)
    for number, (minute, issued) in enumerate(by_minute):
        versions = [words for words, _ in groupby(each.words for each in issued)]
        yield {"minute": minute, "kind": "orders", "number": number, "versions": versions}


def _short(report: Report) -> Iterator[Fact]:
    """Its facts, with all its sightings of a kind as one."""
    for kind in (FireSeen, AreaSeen):
        zones = {zone for fact in report.facts if isinstance(fact, kind) for zone in fact.zones}
        if zones:
            yield kind(0, tuple(zones))
    yield from (fact for fact in report.facts if not isinstance(fact, FireSeen | AreaSeen))
