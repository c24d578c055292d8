"""Facts and decisions as the journal stores them.

A report that is sent twice is known by this text, so it must stay the same from release to release.
"""

import json
from typing import Any

from geofire.fire.weather.wind import Wind
from geofire.grid import Window
from geofire.live.journal.places import MapExtent, moved_fact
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
    Sighting,
    WindMeasured,
)
from geofire.mission.fleet_changes import AircraftChange
from geofire.orders import Assignment, Decision, Drop, Line, Path, Waypoint
from geofire.position import Position


def _paths(stored: list[list[list[float]]]) -> tuple[Path, ...]:
    return tuple(tuple((row, col) for row, col in path) for path in stored)


_KINDS: dict[str, type[Fact]] = {
    "fire": FireSeen,
    "looked": AreaSeen,
    "drop": DropMade,
    "line": LineBuilt,
    "wind": WindMeasured,
    "air": AirMeasured,
    "rate": RateSeen,
    "aircraft": AircraftChange,
    "assign": Assigned,
    "drill": DrillBegun,
}
_NAMES = {kind: name for name, kind in _KINDS.items()}
# The fields that JSON holds as lists.
_FROM_LIST: dict[str, Any] = {
    "zones": tuple,
    "point": tuple,
    "paths": _paths,
    "position": Position._make,
    "wind": Wind._make,
}


def dump_facts(facts: list[Fact], extent: MapExtent | None = None) -> str:
    """With no `extent`, they are written as they stand."""
    return json.dumps([_stored(fact, extent) for fact in facts], sort_keys=True)


def _stored(fact: Fact, extent: MapExtent | None) -> dict[str, Any]:
    kind = {"kind": _NAMES[type(fact)]}
    if not (extent and extent.number):
        return kind | vars(fact)
    if not isinstance(fact, Sighting):
        return kind | vars(moved_fact(fact, extent.outward))
    zones, window = extent.stored_zones(fact.zones)
    return kind | vars(fact) | {"zones": zones} | ({"window": window} if window else {})


def load_facts(text: str, extent: MapExtent) -> list[Fact]:
    facts = []
    for stored in json.loads(text):
        window = Window(*stored.pop("window")) if "window" in stored else None
        if "zones" in stored and (window or extent.number):
            stored["zones"] = extent.zones_on_map(stored["zones"], window)
        fact = _fact(**stored)
        facts.append(moved_fact(fact, extent.inward) if extent.number else fact)
    return facts


def dump_decision(decision: Decision, words: tuple[str, ...]) -> str:
    drops, waypoints, lines, assignments = decision
    stored = [each[:-1] for each in assignments]  # An escape is kept only in the words.
    return json.dumps([drops, waypoints, lines, stored, False, words])  # The fifth is not used.


def load_words(text: str) -> tuple[str, ...]:
    """Of a stored decision. Format version 1 has none."""
    return tuple(line for words in json.loads(text)[5:] for line in words)


def load_decision(text: str) -> Decision:
    """Format version 1 has no lines or assignments, and its drops no length or paths."""
    stored: list[Any] = [*json.loads(text), [], []]
    drops, waypoints, lines, assignments = stored[:4]
    return Decision(
        tuple(_drop(*drop) for drop in drops),
        tuple(
            Waypoint(name, minute, tuple(point), *rest) for name, minute, point, *rest in waypoints
        ),
        tuple(
            Line(crew, minute, until, tuple(anchor), _paths(paths))
            for crew, minute, until, anchor, paths in lines
        ),
        tuple(_assignment(*stored) for stored in assignments),
    )


def _assignment(*stored: Any) -> Assignment:
    """Release 0.2.0 stores no fields after the flank."""
    given: Any = Assignment(*stored)
    anchor, chosen = (each and tuple(each) for each in (given.anchor, given.chosen))
    return Assignment(*given._replace(anchor=anchor, chosen=chosen, ahead=_paths(given.ahead)))


def _drop(
    name: str,
    minute: float,
    centre: Any,
    heading: float | None,
    length_m: float = 0,
    paths: Any = (),
) -> Drop:
    return Drop(name, minute, tuple(centre), heading, length_m, _paths(paths))


def _fact(kind: str, **stored: Any) -> Fact:
    typed = {name: convert(stored[name]) for name, convert in _FROM_LIST.items() if name in stored}
    return _KINDS[kind](**stored | typed)
