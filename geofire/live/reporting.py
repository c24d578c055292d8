"""Takes a report into the journal, and says what was understood."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Literal

import shapely

from data_ingest.text.columns import each_choice_once
from geofire.errors import GeofireError, warn
from geofire.incident.values import LARGEST_COUNT, as_count
from geofire.live.folder import finished_notes
from geofire.live.ground import RegionGoneError, room_for_reports, widen_map
from geofire.live.journal.journal_file import Journal, open_journal
from geofire.live.journal.standing import are_rivals, is_overruled
from geofire.live.readers.report_parser import ReportOptions, parse_report
from geofire.live.readers.roster import Roster, in_words
from geofire.live.replay.reported_drops import is_the_same_drop
from geofire.live.reports import (
    AirMeasured,
    AreaSeen,
    Assigned,
    DrillBegun,
    DropMade,
    Fact,
    FireSeen,
    LineBuilt,
    RateSeen,
    Report,
    WindMeasured,
    joiners,
)
from geofire.mission.fleet_changes import AircraftChange
from geofire.orders import length_m_of
from maps.text.moisture_text import air_in_words
from maps.text.words import Units, bearing, counted, degrees_minutes


@dataclass(frozen=True)
class FactInWords:
    minute: float
    what: str


@dataclass(frozen=True)
class Receipt:
    report: int
    status: Literal["recorded", "already recorded", "withdrawn"]
    facts: list[FactInWords]


def record_report(folder: Path, options: ReportOptions, source: str = "") -> Receipt:
    """`source` stands in the timeline, in place of the names of its files."""
    with open_journal(folder) as journal:
        with each_choice_once():
            facts, notes = _read_on_a_map_that_holds_it(journal, options)
        earlier = journal.facts()
        facts = _as_first_reported(facts, earlier, journal)
        number, is_news = journal.add_report(facts, source or options.source)
        if options.thermal and is_news:
            notes += _notes_on_other_readings(journal.reports(), number)
        units = Units(journal.start().units)
    warn([*notes, *_notes_on_rivals(facts, earlier, units), *finished_notes(folder)])
    words = [FactInWords(fact.minute, describe_fact(fact, units)) for fact in facts]
    return Receipt(number, "recorded" if is_news else "already recorded", words)


def _read_on_a_map_that_holds_it(
    journal: Journal, options: ReportOptions
) -> tuple[list[Fact], list[str]]:
    while True:
        region, roster = journal.region(), Roster.of(journal)
        worked: list[shapely.Geometry] = []
        facts: list[Fact] = []
        notes: list[str] = []
        refusal = None
        try:
            facts, notes = parse_report(options, region, roster, journal.facts(), worked)
        except GeofireError as error:
            refusal = error
        try:
            if widen_map(journal, region, room_for_reports(worked, region, roster.start.window)):
                continue
        except RegionGoneError as error:
            notes.append(str(error))
            refusal = refusal and GeofireError(f"{refusal} {error}")
        if refusal:
            raise refusal
        return facts, notes


def withdraw_report(folder: Path, given: int | str, options: ReportOptions) -> Receipt:
    with open_journal(folder) as journal:
        if options.has_news:
            raise GeofireError("--withdraw stands alone. Send the corrected report separately.")
        report = journal.report(as_count("--withdraw", given, 1, LARGEST_COUNT))
        journal.set_withdrawn(report, True)
        reports = journal.reports()
        standing = [each for each in reports if not each.withdrawn]
        undone = Roster.of(journal).undone
    others = [each for each in standing if set(report.facts) & set(each.facts)]
    if others := [each for each in others if not is_overruled(each, reports)]:
        warn([f"Some of it still counts, as part of {_listed(others)}. Withdraw that too."])
    for name in joiners(report.facts).keys() & undone:
        drops = [
            each
            for each in standing
            if any(isinstance(fact, DropMade) and fact.aircraft == name for fact in each.facts)
        ]
        warn([f"{name}'s drops still count, in {_listed(drops)}. Withdraw any that were not made."])
    warn(finished_notes(folder))
    return Receipt(report.number, "withdrawn", [])


def restore_report(folder: Path, number: int) -> None:
    """To the place that it had among the others."""
    with open_journal(folder) as journal:
        report = journal.report(number)
        roster = Roster.of(journal)
        try:
            for fact in report.facts:
                roster.check(fact)
        except GeofireError as error:
            raise GeofireError(f"Report {number} cannot be restored. {error}") from error
        earlier = journal.facts()
        if report.withdrawn and _as_first_reported(report.facts, earlier, journal) != report.facts:
            raise GeofireError(f"The drop of report {number} was reported again, and counts.")
        journal.set_withdrawn(report, False)


def _as_first_reported(facts: list[Fact], earlier: list[Fact], journal: Journal) -> list[Fact]:
    """A drop that two people report is one fact, though their clocks had moved on."""
    made = [fact for fact in earlier if isinstance(fact, DropMade)]
    if not made or not any(isinstance(fact, DropMade) for fact in facts):
        return facts
    orders = journal.all_orders()
    return [
        next((other for other in made if is_the_same_drop(fact, other, orders)), fact)
        if isinstance(fact, DropMade) and fact not in made
        else fact
        for fact in facts
    ]


def _notes_on_rivals(facts: list[Fact], earlier: list[Fact], units: Units) -> Iterator[str]:
    """A correction that is timed to the whole minute may come just before what it corrects."""
    for fact, other in product(facts, earlier):
        later = other.minute - fact.minute
        if isinstance(fact, DropMade) and isinstance(other, DropMade) and fact not in earlier:
            if fact.point == other.point and abs(later) < 1:
                yield (
                    f"A drop on that spot was reported for minute {other.minute:g} too. "
                    "Both count; if they are one, withdraw either."
                )
        elif are_rivals(fact, other) and later > 0 and (later < 1 or joiners([other])):
            yield (
                f"A report of minute {other.minute:g} comes after this one, and so holds: "
                f"{describe_fact(other, units)}. If that is wrong, withdraw it."
            )


def _notes_on_other_readings(reports: list[Report], number: int) -> list[str]:
    """As when pictures are sent again with another --launch, or after one was withdrawn."""
    new = reports[number - 1]
    minutes = {fact.minute for fact in new.facts}
    others = [
        each
        for each in reports
        if each.source == new.source
        and not each.withdrawn
        and any(fact.minute in minutes for fact in set(each.facts) - set(new.facts))
    ]
    note = f"Another reading of {new.source} still counts, in {_listed(others)}."
    notes = [f"{note} If this one corrects it, withdraw that."] * bool(others)
    if revived := [each for each in reports if each.withdrawn and set(each.facts) & set(new.facts)]:
        notes.append(
            f"This brings back some of {_listed(revived)}, which was withdrawn. If that is wrong, "
            "withdraw this one, and send it without those pictures."
        )
    return notes


def _listed(reports: list[Report]) -> str:
    return " and ".join(f"report {each.number}" for each in reports)


def describe_fact(fact: Fact, units: Units) -> str:
    match fact:
        case FireSeen():
            return f"fire in {counted(len(fact.zones), 'cell')}"
        case AreaSeen():
            return f"looked at {counted(len(fact.zones), 'cell')}"
        case WindMeasured():
            return f"wind of {units.speed(fact.wind.speed_ms)} from {bearing(fact.wind.from_deg)}"
        case AirMeasured():
            return f"air of {air_in_words(fact.temperature_c, fact.humidity_percent, units)}"
        case RateSeen():
            return f"the head runs at {units.spread_rate(fact.rate_ms)}"
        case DrillBegun():
            return "a drill: the fire and the reports of it are simulated"
        case Assigned():
            return f"{fact.aircraft} is assigned: {fact.words}"
        case DropMade():
            by = f" by {fact.aircraft}" if fact.aircraft else ""
            return f"a drop{by} at {degrees_minutes(*fact.position)}"
        case LineBuilt():
            by = f" by {fact.crew}" if fact.crew else ""
            return f"{units.length(length_m_of(fact.paths))} of line{by}"
        case AircraftChange():
            news = {
                "join": f"joined as {in_words(fact.profile)}" if fact.profile else "joined",
                "leave": "left",
                "battery": f"has {fact.percent:g}% battery",
            }
            return f"{fact.aircraft} {news[fact.change]}"
