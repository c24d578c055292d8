"""Which of a journal's reports and orders count, and in what order."""

from collections.abc import Mapping, Sequence

from geofire.live.journal.journal_json import dump_facts
from geofire.live.reports import (
    AirMeasured,
    Assigned,
    DropMade,
    Fact,
    IssuedOrders,
    RateSeen,
    Report,
    WindMeasured,
    joiners,
)
from geofire.mission.fleet_changes import AircraftChange
from geofire.orders import Decision
from geofire.settings.fleet import GROUP_OF_PROFILE

DROP_GROUPS = ("helicopters", "tankers")


def standing_facts(reports: Sequence[Report]) -> list[Fact]:
    """Once each, by their minutes. Only rivals at one minute keep the order in which they came."""
    facts = (
        fact for report in reports[::-1] if not report.withdrawn for fact in report.facts[::-1]
    )
    as_they_came = list(dict.fromkeys(facts))[::-1]
    return sorted(as_they_came, key=lambda fact: (fact.minute, _subject(fact)))


def _subject(fact: Fact) -> tuple[str, str]:
    if isinstance(fact, WindMeasured):
        return "wind", ""
    if isinstance(fact, AirMeasured):
        return "air", ""
    if isinstance(fact, RateSeen):
        return "rate", ""
    if isinstance(fact, AircraftChange):
        return "aircraft", fact.aircraft
    if isinstance(fact, Assigned):
        return "assignment", fact.aircraft
    return "itself", dump_facts([fact])


def are_rivals(one: Fact, other: Fact) -> bool:
    """Whether the later of the two takes the place of the earlier."""
    if isinstance(one, AircraftChange) and isinstance(other, AircraftChange):
        is_of_a_kind = (one.change == "battery") == (other.change == "battery")
        news = one.change, one.percent
        return (
            one.aircraft == other.aircraft
            and is_of_a_kind
            and news != (other.change, other.percent)
        )
    if isinstance(one, Assigned) and isinstance(other, Assigned):
        return one.aircraft == other.aircraft and one.words != other.words
    if isinstance(one, AirMeasured) and isinstance(other, AirMeasured):
        pairs = (
            (one.temperature_c, other.temperature_c),
            (one.humidity_percent, other.humidity_percent),
        )
        return any(None not in pair and pair[0] != pair[1] for pair in pairs)
    if isinstance(one, RateSeen) and isinstance(other, RateSeen):
        return one.rate_ms != other.rate_ms
    return (
        isinstance(one, WindMeasured) and isinstance(other, WindMeasured) and one.wind != other.wind
    )


def is_overruled(report: Report, reports: Sequence[Report]) -> bool:
    """Whether a later report says otherwise of the same minute."""
    later = standing_facts(reports[report.number :])
    return any(
        fact.minute == other.minute and are_rivals(fact, other) and other not in report.facts
        for fact in report.facts
        for other in later
    )


def undone_joiners(reports: Sequence[Report]) -> dict[str, str]:
    """The profile of each aircraft whose join was withdrawn, but whose drops still count."""
    facts = standing_facts(reports)
    joined = {name.lower() for name in joiners(facts)}
    have_dropped = {fact.aircraft for fact in facts if isinstance(fact, DropMade)}
    undone = (fact for report in reports if report.withdrawn for fact in report.facts)
    return {
        fact.aircraft: fact.profile
        for fact in undone
        if isinstance(fact, AircraftChange)
        and fact.profile
        and GROUP_OF_PROFILE[fact.profile] in DROP_GROUPS
        and fact.aircraft in have_dropped
        and fact.aircraft.lower() not in joined
    }


def came_into_force(issued: Sequence[IssuedOrders]) -> list[IssuedOrders]:
    """Orders are void if later ones were for an earlier minute, which so had not yet come."""
    kept: list[IssuedOrders] = []
    for orders in issued:
        while kept and kept[-1].minute > orders.minute:
            kept.pop()
        kept.append(orders)
    return kept


def without_strays(decision: Decision, joined: Mapping[str, str], names: set[str]) -> Decision:
    """Less the orders for any of these `names` that has not `joined` as the kind it was then."""
    with_line = {line.crew for line in decision.lines}

    def is_one_of(name: str, *groups: str) -> bool:
        return name not in names or GROUP_OF_PROFILE.get(joined.get(name, "")) in groups

    return decision._replace(
        drops=tuple(each for each in decision.drops if is_one_of(each.aircraft, *DROP_GROUPS)),
        waypoints=tuple(each for each in decision.waypoints if is_one_of(each.aircraft, "drones")),
        lines=tuple(each for each in decision.lines if is_one_of(each.crew, "crews")),
        assignments=tuple(
            each
            for each in decision.assignments
            if is_one_of(each.name, *(["crews"] if each.name in with_line else DROP_GROUPS))
        ),
    )
