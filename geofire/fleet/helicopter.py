"""A helicopter: when it can drop, what a drop covers, and whether it holds."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geofire.fire.front import Front
from geofire.fire.wind import Wind
from geofire.fleet.disc import Disc
from geofire.fleet.orders import Drop, Point
from geofire.fleet.suppression import chance_to_hold
from geofire.grid import Integers, Mask, Zone, is_inside
from geofire.settings.fleet import FieldHelicopter, FleetSettings
from geofire.units import M_PER_FT, MS_PER_KNOT, ZONE_M

_M2_PER_GALLON_AT_LEVEL_1 = 100 * M_PER_FT**2
# Time to pass an order on, and for the drones to get clear.
_LEAD_MINUTES = 1.0
# A longer strip covers different zones at headings half as far apart.
_LONG_STRIP_M = 4 * ZONE_M
_HEADING_STEP_DEG = 45

PAPER_NAME = "helicopter"


@dataclass(frozen=True, eq=False)
class Helicopter:
    name: str
    patterns: Mapping[float | None, Integers]  # by heading: rows of (row, col) from the centre
    cycle_minutes: float
    length_m: float
    width_m: float
    dispatch_minutes: float = 0.0
    lead_minutes: float = 0.0
    lasts_minutes: float = math.inf
    limit_kw_m: float = math.inf  # where half the drops fail
    miss_chance: float = 0.0

    @classmethod
    def of_the_paper(cls, radius_m: float, step_minutes: float) -> "Helicopter":
        radius = int(radius_m / ZONE_M)
        disc = (
            np.argwhere(
                Disc.with_radius(radius_m).around(Zone(radius, radius), (2 * radius + 1,) * 2)
            )
            - radius
        )
        return cls(PAPER_NAME, {None: disc}, step_minutes, 2 * radius_m, 2 * radius_m)

    @classmethod
    def in_the_field(
        cls, own: FieldHelicopter, fleet: FleetSettings, dip_distance_m: float
    ) -> "Helicopter":
        length_m = own.load_gal * _M2_PER_GALLON_AT_LEVEL_1 / own.coverage_level / own.strip_width_m
        step_deg = _HEADING_STEP_DEG if length_m < _LONG_STRIP_M else _HEADING_STEP_DEG / 2
        headings = np.arange(0, 180, step_deg).tolist()
        is_water = own.agent == "water"
        return cls(
            own.name,
            {heading: strip(length_m, heading) for heading in headings},
            cycle_minutes=2 * dip_distance_m / (own.speed_kt * MS_PER_KNOT) / 60
            + own.fill_and_drop_minutes,
            length_m=length_m,
            width_m=own.strip_width_m,
            dispatch_minutes=own.dispatch_minutes,
            lead_minutes=_LEAD_MINUTES,
            lasts_minutes=fleet.water_lasts_minutes if is_water else math.inf,
            limit_kw_m=fleet.water_limit_kw_m if is_water else fleet.retardant_limit_kw_m,
            miss_chance=own.miss_chance,
        )

    @cached_property
    def reach_zones(self) -> int:
        return int(max(np.abs(offsets).max() for offsets in self.patterns.values()))

    @property
    def drops_strips(self) -> bool:
        """The paper's drop is a disc, which has no heading."""
        return None not in self.patterns

    @property
    def can_fail(self) -> bool:
        return self.limit_kw_m < math.inf

    def first_drop_minute(self, step_minutes: float) -> float:
        ordered = self.dispatch_minutes // step_minutes * step_minutes
        return max(self.dispatch_minutes, ordered + self.lead_minutes)

    def drop_minutes(self, ready: float, start: float, end: float) -> list[float]:
        first = max(ready, start + self.lead_minutes)
        return [
            first + turn * self.cycle_minutes
            for turn in range(math.ceil((end - first) / self.cycle_minutes - 1e-9))
        ]

    def offsets(self, heading_deg: float | None) -> Integers:
        if not self.drops_strips:
            return self.patterns[None]
        pattern = self.patterns.get(heading_deg)
        return strip(self.length_m, heading_deg or 0) if pattern is None else pattern

    def middle(self, drop: Drop) -> Point:
        """A strip of an even number of zones has its middle between two of them."""
        row, col = drop.centre + self.offsets(drop.heading_deg).mean(axis=0)
        return float(row), float(col)

    def drop_around(self, middle: Point, minute: float, heading_deg: float | None) -> Drop:
        centre = np.rint(middle - self.offsets(heading_deg).mean(axis=0)).astype(int)
        return Drop(self.name, minute, Zone(*centre.tolist()), heading_deg)

    def zones_under(self, drop: Drop, shape: tuple[int, ...]) -> list[Zone]:
        offsets = self.offsets(drop.heading_deg).tolist()
        zones = (Zone(drop.centre.row + down, drop.centre.col + across) for down, across in offsets)
        return [zone for zone in zones if is_inside(zone, shape)]

    def covers(self, drop: Drop, shape: tuple[int, ...]) -> Mask:
        mask = np.zeros(shape, bool)
        for zone in self.zones_under(drop, shape):
            mask[zone] = True
        return mask

    def release(self, drop: Drop, front: Front, rng: np.random.Generator) -> None:
        """A miss lands a zone to one side. Each zone holds or fails by the fire in or beside it."""
        aim, luck = rng.random(2)
        if aim < self.miss_chance:
            side = math.radians(
                (drop.heading_deg or 0) + (90 if aim < self.miss_chance / 2 else -90)
            )
            drop = drop._replace(
                centre=Zone(
                    drop.centre.row - round(math.cos(side)), drop.centre.col + round(math.sin(side))
                )
            )
        zones = self.zones_under(drop, front.landscape.shape)
        if self.can_fail:
            zones = [
                zone
                for zone in zones
                if luck < chance_to_hold(_hottest(front, zone), self.limit_kw_m)
            ]
        if zones:
            front.block(tuple(np.array(zones).T), self.lasts_minutes)


def _hottest(front: Front, zone: Zone) -> float:
    near = slice(max(zone.row - 1, 0), zone.row + 2), slice(max(zone.col - 1, 0), zone.col + 2)
    return float(
        front.intensity[zone]
        or (front.intensity[near] * (front.blocked_until_min[near] < np.inf)).max()
    )


def strip(length_m: float, heading_deg: float) -> Integers:
    """An unbroken line of zones. It is narrower than they are, but is laid on the fire's edge."""
    direction = np.array(
        [-math.cos(math.radians(heading_deg)), math.sin(math.radians(heading_deg))]
    )
    major = np.abs(direction).max()
    count = max(round(length_m * major / ZONE_M), 1)
    return np.rint(np.outer(np.arange(count) - (count - 1) // 2, direction / major)).astype(
        np.int64
    )


def wetted_by(
    drops: Iterable[Drop], helicopters: Mapping[str, Helicopter], shape: tuple[int, ...]
) -> Mask:
    """The zones under the drops, if each lands where it is aimed."""
    zones = np.zeros(shape, bool)
    for drop in drops:
        zones |= helicopters[drop.aircraft].covers(drop, shape)
    return zones


def release_in_turn(
    drops: Iterable[Drop],
    helicopters: Mapping[str, Helicopter],
    front: Front,
    wind: Wind,
    rng: np.random.Generator,
) -> None:
    """Grow the fire up to each drop, and make it."""
    for drop in drops:
        if drop.minute > front.minute:
            front.advance(drop.minute, wind)
        helicopters[drop.aircraft].release(drop, front, rng)
