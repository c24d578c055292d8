"""Puts real aircraft and crews to work on a fire, and reads back what they did."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from geofire.attack.line_rates import RATES_SHAPE
from geofire.attack.records import AS_ORDERED, DROP, SQUAD, TACTICS, Resources
from geofire.fleet.crew import Crew
from geofire.fleet.field_bomber import FieldBomber
from geofire.fleet.orders import Drop, Line, Path, Point
from geofire.grid import Floats
from geofire.units import ZONE_M

Turn = tuple[float, str]  # the minute of a drop, and its aircraft

_PATH_TOLERANCE = 0.03  # zones
_PATH_DECIMALS = 2


@dataclass(frozen=True, eq=False)
class AttackForce:
    bombers: Mapping[str, FieldBomber]
    crews: Mapping[str, Crew]
    worth: Floats  # of stopping fire in each zone; negative where no drop may fall

    @cached_property
    def _line_rates(self) -> Floats:
        return np.array([crew.line_rates for crew in self.crews.values()]).reshape(-1, *RATES_SHAPE)

    def resources(
        self, drops: Sequence[np.void], squads: NDArray[np.void] | None = None
    ) -> Resources:
        records = np.empty(len(drops), DROP)
        for number, drop in enumerate(drops):
            records[number] = drop
        squads = np.zeros(0, SQUAD) if squads is None else squads
        return Resources(records, squads, self._line_rates, self.worth)

    def as_ordered(
        self, drops: Iterable[Drop], effect: float, rng: np.random.Generator
    ) -> list[np.void]:
        """Each may miss or rekindle."""
        return [
            self.bombers[name].record(minute, centre, AS_ORDERED, effect, rng.random(4))
            for name, minute, centre, *_ in drops
        ]

    def with_full_sight(self, turns: Iterable[Turn], tactic: int, effect: float) -> list[np.void]:
        """Mean drops. `tactic` is for the aircraft that have none of their own."""
        drops = []
        for minute, name in turns:
            bomber = self.bombers[name]
            own_tactic = TACTICS.get(bomber.settings.tactic, tactic)
            drops.append(bomber.record(minute, (0, 0), own_tactic, effect, None))
        return drops

    def squads(self, near: Point, shifts: Mapping[str, tuple[float, float]]) -> NDArray[np.void]:
        """Two for each crew. Those in `shifts` work from one minute to another."""
        squads = np.zeros(2 * len(self.crews), SQUAD)
        for number, (name, pair) in enumerate(self.by_crew(squads).items()):
            pair[:] = self.crews[name].squads(number, near)
            pair["start"], pair["end"] = shifts.get(name, (0, 0))
        return squads

    def by_crew(self, squads: NDArray[np.void]) -> dict[str, NDArray[np.void]]:
        """Each crew's two, as a view."""
        return dict(zip(self.crews, squads.reshape(-1, 2), strict=True))

    def drops_made(
        self, turns: Sequence[Turn], resources: Resources, pieces: NDArray[np.void]
    ) -> list[Drop]:
        """Each where it really fell. One that missed has no length."""
        drops = []
        for number, ((minute, name), record) in enumerate(zip(turns, resources.drops, strict=True)):
            if not record["is_made"]:
                continue
            paths = _paths(pieces[pieces["is_drop"] & (pieces["maker"] == number)])
            if not paths:
                drops.append(Drop(name, minute, (float(record["y"]), float(record["x"])), 0.0))
                continue
            line = shapely.MultiLineString(paths)
            middle = line.interpolate(0.5, normalized=True)
            down, across = np.subtract(paths[-1][-1], paths[0][0])
            heading_deg = math.degrees(math.atan2(across, -down)) % 180
            centre = middle.x, middle.y
            drops.append(Drop(name, minute, centre, heading_deg, line.length * ZONE_M, paths))
        return drops

    def lines_built(self, pieces: NDArray[np.void], until: float) -> list[Line]:
        lines = []
        for number, name in enumerate(self.crews):
            own = pieces[~pieces["is_drop"] & (pieces["maker"] == number)]
            if paths := _paths(own):
                anchor = float(own["y"][0]), float(own["x"][0])
                lines.append(Line(name, float(own["minute"][0]), until, anchor, paths))
        return lines


def length_m(pieces: NDArray[np.void]) -> float:
    lengths = np.hypot(pieces["to_x"] - pieces["x"], pieces["to_y"] - pieces["y"])
    return float(lengths.sum()) * ZONE_M


def rounded_path(points: Floats) -> Path:
    """As exact as a report of it is, so that it is the same after a trip through a file."""
    return tuple(map(tuple, np.round(points, _PATH_DECIMALS).tolist()))


def _paths(pieces: NDArray[np.void]) -> tuple[Path, ...]:
    """The pieces, joined end to end."""
    if not len(pieces):
        return ()
    ends = np.column_stack([pieces[name] for name in ("y", "x", "to_y", "to_x")]).round(6)
    merged = shapely.line_merge(shapely.multilinestrings(ends.reshape(-1, 2, 2)))
    parts = shapely.get_parts(shapely.simplify(merged, _PATH_TOLERANCE))
    paths = (rounded_path(shapely.get_coordinates(part)) for part in parts)
    return tuple(path for path in paths if len(set(path)) > 1)
