"""Takes a report into the journal, and says what was understood."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from geofire.errors import GeofireError, warn
from geofire.incident.values import LARGEST_COUNT, as_count
from geofire.live.folder import finished_notes
from geofire.live.journal.journal_file import open_journal
from geofire.live.readers.report_parser import ReportOptions, parse_report
from geofire.live.readers.roster import Roster, in_words
from geofire.live.reports import (
    AreaSeen,
    DrillBegun,
    DropMade,
    Fact,
    FireSeen,
    LineBuilt,
    Report,
    WindMeasured,
    joiners,
)
from geofire.mission.fleet_changes import AircraftChange
from geofire.orders import length_m_of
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
        start = journal.start()
        earlier = journal.facts()
        roster = Roster(start, joiners(earlier))
        facts, notes = parse_report(options, journal.region(), roster, earlier)
        number, is_news = journal.add_report(facts, source or options.source)
        if options.thermal and is_news:
            notes += _notes_on_other_readings(journal.reports(), number)
    warn(notes + finished_notes(folder))
    words = [FactInWords(fact.minute, describe_fact(fact, Units(start.units))) for fact in facts]
    return Receipt(number, "recorded" if is_news else "already recorded", words)


def withdraw_report(folder: Path, given: int | str, options: ReportOptions) -> Receipt:
    with open_journal(folder) as journal:
        if options.has_news:
            raise GeofireError("--withdraw stands alone. Send the corrected report separately.")
        number = as_count("--withdraw", given, 1, LARGEST_COUNT)
        journal.withdraw(number)
        reports = journal.reports()
    own = set(reports[number - 1].facts)
    if others := [each for each in reports if not each.withdrawn and own & set(each.facts)]:
        warn([f"Some of it still counts, as part of {_listed(others)}. Withdraw that too."])
    return Receipt(number, "withdrawn", [])


def restore_report(folder: Path, number: int) -> None:
    """As if a withdrawn report were sent again."""
    with open_journal(folder) as journal:
        reports = journal.reports()
        report = reports[as_count("The report", number, 1, len(reports)) - 1]
        journal.add_report(report.facts, report.source)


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
        case DrillBegun():
            return "a drill: the fire and the reports of it are simulated"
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
