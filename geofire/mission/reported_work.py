"""What was dropped and built in a step: on the edge or ahead of it, and what is left to do."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import shapely

from geofire.orders import Assignment, Decision, Drop, Line, Path
from geofire.planning.state import MissionState
from geofire.suppression.line_ahead import LineAhead, drawn, width_m

_SAME_LOAD_ZONES = 2.5
_SAME_ZONE = 0.75  # from the line as it was reported


class Work(NamedTuple):
    drops: tuple[Drop, ...]  # These two are on the edge.
    lines: tuple[Line, ...]
    ahead: tuple[LineAhead, ...]
    assignments: dict[str, Assignment]  # as they then stand


def sorted_out(state: MissionState, done: Decision) -> Work:
    """Work counts as ahead of the fire if it lies where that was ordered."""
    standing = {each.name: each for each in done.assignments or state.assignments.values()}
    drops, lines, ahead = [], [], []

    def add(name: str, path: Path) -> None:
        assert state.known.force is not None
        ahead.append(LineAhead(name, path, (0.0,) * len(path), width_m(state.known.force, name)))

    for drop in done.drops:
        given = standing.get(drop.aircraft)
        load, *later = given.ahead if given and given.ahead else [()]
        if given and any(math.dist(zone, drop.centre) <= _SAME_LOAD_ZONES for zone in load):
            add(given.name, load)
            standing[given.name] = (
                given._replace(ahead=tuple(later)) if later else given.on_the_line()
            )
        else:
            # The belief gets no more of a drop than a report of it holds.
            aircraft = state.known.drop_aircraft[drop.aircraft]
            drops.append(aircraft.reported_drop(drop.minute, drop.centre, drop.heading_deg))
    for line in done.lines:
        given = standing.get(line.crew)
        if given and given.ahead and (zones := _along(given.ahead[0], line)):
            add(given.name, zones)
        else:
            lines.append(line)
    names = {*(drop.aircraft for drop in done.drops), *(line.crew for line in lines)}
    return Work(tuple(drops), tuple(lines), tuple(ahead), _once_begun(standing.values(), names))


def _along(stretch: Path, line: Line) -> Path:
    """The zones of the stretch that the line runs through; none if it also runs elsewhere."""
    built = shapely.MultiLineString(line.paths)
    if not shapely.LineString(drawn(stretch)).buffer(_SAME_LOAD_ZONES).contains(built):
        return ()
    return tuple(zone for zone in stretch if built.distance(shapely.Point(zone)) <= _SAME_ZONE)


def _once_begun(assignments: Iterable[Assignment], names: set[str]) -> dict[str, Assignment]:
    """Line that one has begun at an anchor is begun for all that share it."""
    assignments = list(assignments)
    anchors = {each.anchor for each in assignments if each.name in names and each.anchor}
    return {
        each.name: each.once_begun() if each.name in names or each.anchor in anchors else each
        for each in assignments
    }
