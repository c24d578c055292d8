"""Line and retardant ahead of the fire: when each zone of it is made, and whether it holds.

It is tried against the fire as a mapped road is, by its width and the flames that meet it.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, groupby, pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.fire.behaviour.surface import byram_flame_length_m
from geofire.fire.growth.landscape import Landscape
from geofire.fire.growth.road_breaks import WIDTH_PER_FLAME, RoadTrial
from geofire.grid import Mask, Window, Zone
from geofire.orders import Assignment, Drop, Line, Path, Point
from geofire.suppression.attack.drop_rule import rule_line_m
from geofire.suppression.attack.line_rates import GRADES
from geofire.suppression.attack.records import BREAK
from geofire.suppression.attack_force import AttackForce
from geofire.suppression.crew import Crew
from geofire.suppression.drop_aircraft import Turn
from geofire.suppression.field_drop_aircraft import FieldDropAircraft
from geofire.suppression.footing import DOZER_ACROSS, minutes_to_walk_a_zone
from geofire.suppression.line_paths import middle_of
from geofire.units import M_PER_CHAIN, ZONE_M

_INDIRECT_SHARE = 0.57  # of the direct rate; the mean of Broyles's (2011) four fuels
# Assumed.
_ALONG_A_ROAD = 2.0  # times the direct rate, since there is only burning out to do
_LINE_WIDTH_M = {"hand-crew": 1.0, "helitack": 1.0, "engine": 2.0, "dozer": 3.5}
_MINUTES_BACK = 10.0  # to the edge, once a crew has finished


class LineAhead(NamedTuple):
    """One crew's stretch, or one load."""

    name: str
    path: Path  # of whole zones
    minutes: tuple[float, ...]  # at which each is made
    width_m: float
    turn: int | None = None  # the number of its drop

    def between(self, after: float, until: float) -> "LineAhead":
        kept = [each for each, minute in enumerate(self.minutes) if after < minute <= until]
        part = slice(kept[0], kept[-1] + 1) if kept else slice(0)
        return self._replace(path=self.path[part], minutes=self.minutes[part])

    def as_drop(self) -> Drop:
        (row, col), *between, (to_row, to_col) = drawn(self.path)
        heading_deg = math.degrees(math.atan2(to_col - col, row - to_row)) % 180
        beyond = (len(self.path) > 1) / 2 / math.hypot(to_row - row, to_col - col)  # half a zone
        down, across = beyond * (to_row - row), beyond * (to_col - col)
        paths = (((row - down, col - across), *between, (to_row + down, to_col + across)),)
        length_m = ZONE_M * sum(zone_lengths(self.path))
        return Drop(self.name, self.minutes[0], middle_of(paths), heading_deg, length_m, paths)


def drawn(path: Path) -> Path:
    """As a line on a map, even if it is one zone."""
    (row, col), *rest = path
    return path if rest else ((row, col - 0.4), (row, col + 0.4))


def zone_lengths(path: Path) -> list[float]:
    """Along the line that a staircase of zones stands for."""
    between = (math.dist(*ends) / 2 for ends in zip(path, path[2:], strict=False))
    return [1.0, *between, 1.0][: len(path)]


def with_no_corner_gap(chain: list[Zone]) -> list[Zone]:
    """An edge can slip between two zones that touch only at a corner, so a third is put there."""
    zones = chain[:1]
    for last, zone in pairwise(chain):
        if last.row != zone.row and last.col != zone.col:
            zones.append(Zone(last.row, zone.col))
        zones.append(zone)
    return zones


def zone_of(point: Point) -> Zone:
    return Zone(round(point[0]), round(point[1]))


def width_m(force: AttackForce, name: str) -> float:
    """Retardant counts as the break that stops flames at its limit."""
    if crew := force.crews.get(name):
        return _LINE_WIDTH_M[crew.settings.profile] + crew.fleet.burnout_m
    limit_kw_m = force.drop_aircraft[name].fleet.retardant_limit_kw_m
    return float(WIDTH_PER_FLAME * byram_flame_length_m(limit_kw_m))


def crew_minutes(crew: Crew, force: AttackForce, landscape: Landscape, path: Path) -> list[float]:
    """For each zone; inf where it cannot work."""
    minutes = []
    for point, length in zip(path, zone_lengths(path), strict=True):
        zone = zone_of(point)
        footing = force.footing[zone]
        is_too_steep = crew.settings.profile == "dozer" and footing["slope"] > DOZER_ACROSS
        grade = int(np.digitize(footing["slope"], GRADES, right=True))
        fuel_model = landscape.layers.fuel_model[zone]
        chains = crew.line_rates[int(not footing["in_hose_reach"]), fuel_model, 0, grade]
        chains *= _ALONG_A_ROAD if footing["is_road"] else _INDIRECT_SHARE
        if not footing["cover"] or is_too_steep:
            minutes.append(math.inf)
        elif not landscape.burnable[zone]:
            minutes.append(length * minutes_to_walk_a_zone(0.0))
        else:
            minutes.append(60 * length * ZONE_M / (chains * M_PER_CHAIN) if chains else math.inf)
    return minutes


def load_shares(aircraft: FieldDropAircraft, landscape: Landscape, path: Path) -> list[float]:
    """How much of a load each zone takes."""
    shares = []
    for point, length in zip(path, zone_lengths(path), strict=True):
        fuel_model = int(landscape.layers.fuel_model[zone_of(point)])
        line_m = rule_line_m(aircraft.load_gal, aircraft.is_tanker, fuel_model, 0.0)
        shares.append(length * ZONE_M / min(line_m or math.inf, aircraft.pattern_m))
    return shares


def as_assigned(
    force: AttackForce,
    landscape: Landscape,
    assignments: Iterable[Assignment],
    turns: Sequence[Turn],
) -> list[LineAhead]:
    """Each crew's whole stretch, and the loads that these turns drop."""
    lines = []
    for given in (each for each in assignments if each.ahead):
        name, width = given.name, width_m(force, given.name)
        if crew := force.crews.get(name):
            (path,) = given.ahead
            done = accumulate(crew_minutes(crew, force, landscape, path), initial=given.since)
            lines.append(LineAhead(name, path, tuple(done)[1:], width))
            continue
        own = [(number, minute) for number, (minute, each) in enumerate(turns) if each == name]
        for path, (number, minute) in zip(given.ahead, own, strict=False):
            lines.append(LineAhead(name, path, (minute,) * len(path), width, number))
    return lines


def back_at_the_edge(lines: Iterable[LineAhead]) -> Mapping[str, float]:
    """The minute, for each crew."""
    return {each.name: each.minutes[-1] + _MINUTES_BACK for each in lines if each.turn is None}


def as_breaks(
    lines: Sequence[LineAhead],
    force: AttackForce,
    landscape: Landscape,
    trial: RoadTrial,
    drops: NDArray[np.void] | None = None,
) -> NDArray[np.void]:
    """For one fire. A poor drop falls short of its end."""
    breaks = np.zeros(sum(len(line.path) for line in lines), BREAK)
    if not len(breaks):
        return breaks
    breaks["row"], breaks["col"] = np.rint([zone for line in lines for zone in line.path]).T
    breaks["minute"] = [minute for line in lines for minute in line.minutes]
    breaks["is_due"] = True
    breaks["holds"] = _would_hold(lines, breaks, landscape, trial)
    ends = accumulate(len(line.path) for line in lines)
    for line, own in zip(lines, np.split(breaks, list(ends)), strict=False):
        if crew := force.crews.get(line.name):
            own["clear_minutes"] = crew.fleet.escape_margin_minutes * crew.fast_end
        elif drops is not None and line.turn is not None:
            spent = np.cumsum(load_shares(force.drop_aircraft[line.name], landscape, line.path))
            own["holds"] &= spent <= drops[line.turn]["effect"]
    return breaks


def as_made(
    lines: Sequence[LineAhead], breaks: NDArray[np.void], until: float
) -> tuple[list[Drop], list[Line]]:
    """As it is reported. Every load is dropped, but a crew may have left zones unmade."""
    is_made = iter(breaks["is_made"].tolist())
    drops, built = [], []
    for line in lines:
        zones = [(next(is_made), zone) for zone in line.path]
        runs = (
            tuple(zone for _, zone in run) for made, run in groupby(zones, itemgetter(0)) if made
        )
        if line.turn is not None:
            drops.append(line.as_drop())
        elif paths := tuple(map(drawn, runs)):
            built.append(Line(line.name, line.minutes[0], until, paths[0][0], paths))
    return drops, built


def _would_hold(
    lines: Sequence[LineAhead], breaks: NDArray[np.void], landscape: Landscape, trial: RoadTrial
) -> Mask:
    rows, cols = breaks["row"], breaks["col"]
    window = Window(rows.min(), rows.max() + 1, cols.min(), cols.max() + 1)
    window = window.widened(1).clipped(landscape.shape)
    part = landscape.part(window)
    zones = rows - window.top, cols - window.left
    widths_m = np.array([line.width_m for line in lines for _ in line.path])
    if part.roads is not None:
        widths_m += np.abs(part.roads[zones])
    # It is taken to face the fire, which is the worst that it can.
    away = (cols - trial.origin.col) + 1j * (trial.origin.row - rows) + 1e-6
    roads = np.zeros(window.shape, np.complex64)
    roads[zones] = widths_m * away / np.abs(away)
    return np.asarray(trial.holding(replace(part, roads=roads), window)[zones])
