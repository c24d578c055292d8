"""Facts and decisions as the journal stores them.

A report that is sent twice is known by this text, so it must stay the same from release to release.
"""

import json
from typing import Any

from geofire.fire.wind import Wind
from geofire.fleet.orders import Decision, Drop, Waypoint
from geofire.grid import Zone
from geofire.mission.reports import (
    AircraftChange,
    AreaSeen,
    DrillBegun,
    DropMade,
    Fact,
    FireSeen,
    WindMeasured,
)
from geofire.position import Position

_KINDS: dict[str, type[Fact]] = {
    "fire": FireSeen,
    "looked": AreaSeen,
    "drop": DropMade,
    "wind": WindMeasured,
    "aircraft": AircraftChange,
    "drill": DrillBegun,
}
_NAMES = {kind: name for name, kind in _KINDS.items()}
# The fields that JSON holds as lists.
_FROM_LIST: dict[str, Any] = {
    "zones": tuple,
    "point": tuple,
    "position": Position._make,
    "wind": Wind._make,
}


def dump_facts(facts: list[Fact]) -> str:
    return json.dumps(
        [{"kind": _NAMES[type(fact)], **vars(fact)} for fact in facts], sort_keys=True
    )


def load_facts(text: str) -> list[Fact]:
    return [_fact(**stored) for stored in json.loads(text)]


def dump_decision(decision: Decision) -> str:
    return json.dumps(decision)


def load_decision(text: str) -> Decision:
    drops, waypoints = json.loads(text)
    return Decision(
        tuple(
            Drop(name, minute, Zone(*centre), heading) for name, minute, centre, heading in drops
        ),
        tuple(
            Waypoint(name, minute, tuple(point), *rest) for name, minute, point, *rest in waypoints
        ),
    )


def _fact(kind: str, **stored: Any) -> Fact:
    typed = {name: convert(stored[name]) for name, convert in _FROM_LIST.items() if name in stored}
    return _KINDS[kind](**stored | typed)
