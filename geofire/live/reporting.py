"""Takes a report into the journal, and says what was understood."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from geofire.errors import GeofireError, warn
from geofire.fleet.orders import length_m_of
from geofire.inputs.values import LARGEST_COUNT, as_count
from geofire.live.folder import finished_notes
from geofire.live.journal import open_journal
from geofire.live.report_parser import ReportOptions, parse_report
from geofire.live.roster import Roster, in_words
from geofire.mission.reports import (
    AircraftChange,
    AreaSeen,
    DrillBegun,
    DropMade,
    Fact,
    FireSeen,
    LineBuilt,
    WindMeasured,
    joiners,
)
from maps.words import Units, bearing, counted, degrees_minutes


@dataclass(frozen=True)
class FactInWords:
    minute: float
    what: str


@dataclass(frozen=True)
class Receipt:
    report: int
    status: Literal["recorded", "already recorded", "withdrawn"]
    facts: list[FactInWords]


def record_report(folder: Path, options: ReportOptions) -> Receipt:
    with open_journal(folder) as journal:
        start = journal.start()
        facts, notes = parse_report(
            options, journal.region(), Roster(start, joiners(journal.facts()))
        )
        number, is_news = journal.add_report(facts, options.source)
    warn(notes + finished_notes(folder))
    words = [FactInWords(fact.minute, describe_fact(fact, Units(start.units))) for fact in facts]
    return Receipt(number, "recorded" if is_news else "already recorded", words)


def withdraw_report(folder: Path, given: int | str, options: ReportOptions) -> Receipt:
    with open_journal(folder) as journal:
        if options.has_news:
            raise GeofireError("--withdraw stands alone. Send the corrected report separately.")
        number = as_count("--withdraw", given, 1, LARGEST_COUNT)
        journal.withdraw(number)
    return Receipt(number, "withdrawn", [])


def describe_fact(fact: Fact, units: Units) -> str:
    match fact:
        case FireSeen():
            return f"fire in {counted(len(fact.zones), 'zone')}"
        case AreaSeen():
            return f"looked at {counted(len(fact.zones), 'zone')}"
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
