"""A real helicopter or air tanker: when it can drop, and what its load is."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geofire.fire.weather.wind import WindWalk
from geofire.grid import Floats, Zone, is_inside
from geofire.orders import Drop, Point
from geofire.settings.fleet import USUAL_MISS_CHANCE, FieldHelicopter, FieldTanker, FleetSettings
from geofire.suppression.attack.drop_rule import rule_line_m
from geofire.suppression.attack.records import DROP
from geofire.suppression.worksite import Worksite
from geofire.units import M2_PER_GALLON_AT_LEVEL_1, M_PER_FT, MS_PER_KNOT, ZONE_M

_PLACE_DECIMALS = 1  # of a zone; a drop's report is no more exact
# A helicopter's gallons in WFIPS (firelab/wfips, 21f33ba): below the first height, and from each.
_HEIGHTS_FT = (5000, 6000, 7000, 8000, 9000, 10_000)
_GALLONS_BY_HEIGHT = {
    "type-1": (2012, 1384, 1207, 1142, 1000, 898, 707),
    "type-2": (404, 299, 254, 251, 211, 202, 151),
    "type-3": (247, 154, 131, 123, 111, 102, 81),
}
# Assumed.
_RESERVE_MINUTES = 20.0
_MINUTES_TO_FUEL = 5.0  # from the fire; and from its take-off, for one that has no station
REFUELLING = "refuelling"


@dataclass(frozen=True, eq=False)
class FieldDropAircraft:
    settings: FieldHelicopter | FieldTanker
    fleet: FleetSettings
    site: Worksite

    lead_minutes = 1.0  # to pass an order on, and for the drones to get clear

    @property
    def name(self) -> str:
        return self.settings.name

    @property
    def is_tanker(self) -> bool:
        return isinstance(self.settings, FieldTanker)

    @property
    def kind(self) -> str:
        return "tanker" if self.is_tanker else "helicopter"

    @property
    def dispatch_minutes(self) -> float:
        return self.settings.dispatch_minutes or 0.0

    @cached_property
    def load_gal(self) -> float:
        """In the thinner air of this fire."""
        gallons = _GALLONS_BY_HEIGHT.get(self.settings.profile)
        band = bisect_right(_HEIGHTS_FT, self.site.elevation_m / M_PER_FT)
        return self.settings.load_gal * (gallons[band] / gallons[0] if gallons else 1)

    @cached_property
    def cycle_minutes(self) -> float:
        own = self.settings
        if own.cycle_minutes:
            return own.cycle_minutes
        m_per_minute = own.speed_kt * MS_PER_KNOT * 60
        if isinstance(own, FieldTanker):
            return 2 * own.base_distance_m / m_per_minute + own.reload_minutes
        return 2 * self.site.dip_distance_m / m_per_minute + own.fill_and_drop_minutes

    @property
    def pattern_m(self) -> float:
        """How far the load goes at its coverage and width. It only ever shortens the line."""
        own = self.settings
        return self.load_gal * M2_PER_GALLON_AT_LEVEL_1 / own.coverage_level / own.strip_width_m

    @cached_property
    def length_m(self) -> float:
        """On a slow edge in the usual fuel."""
        by_rule = rule_line_m(self.load_gal, self.is_tanker, self.site.fuel_model, 0.0)
        return min(by_rule, self.pattern_m)

    @property
    def edge_m(self) -> float:
        return self.length_m

    @property
    def width_m(self) -> float:
        return self.settings.strip_width_m

    @property
    def lasts_minutes(self) -> float:
        return self.fleet.water_lasts_minutes if self.settings.agent == "water" else math.inf

    def grounded_by(self, minute: float, wind_ms: float) -> str | None:
        weather = self.kept_down_by(minute, wind_ms)
        leaves, returns = self.refuelling(minute)
        return weather or (REFUELLING if leaves <= minute < returns else None)

    def kept_down_by(self, minute: float, wind_ms: float) -> str | None:
        """darkness or wind"""
        if not (self.settings.night_flying or self.site.daylight.at(minute)):
            return "darkness"
        return "wind" if wind_ms > self.settings.wind_limit_ms else None

    def kept_down_throughout(self, wind: WindWalk, last_minute: float) -> str | None:
        """By what at first, if it can never drop once it is there, in the expected wind."""
        first = min(self.dispatch_minutes, last_minute)
        minutes = np.linspace(first, last_minute, math.ceil((last_minute - first) / 5) + 1).tolist()
        causes = [self.kept_down_by(each, wind.expected(each).speed_ms) for each in minutes]
        return causes[0] if all(causes) else None

    def refuelling(self, minute: float) -> tuple[float, float]:
        """When it leaves for fuel and is back: this time if it is away, or else the next."""
        own = self.settings
        if isinstance(own, FieldTanker):  # It takes fuel as it reloads.
            return math.inf, math.inf
        took_off = own.getaway_minutes if own.station else self.dispatch_minutes - _MINUTES_TO_FUEL
        if joins := [each for each in self.site.joined_at.get(own.name, ()) if each <= minute]:
            took_off = max(joins) - _MINUTES_TO_FUEL
        aloft = own.endurance_minutes - _RESERVE_MINUTES - _MINUTES_TO_FUEL
        period = aloft - _MINUTES_TO_FUEL + own.refuel_minutes
        turns = max((minute - took_off - aloft - own.refuel_minutes) // period + 1, 0)
        leaves = took_off + aloft + turns * period
        return leaves, leaves + own.refuel_minutes

    def reported_drop(self, minute: float, middle: Point, heading_deg: float | None) -> Drop:
        row, col = (round(part, _PLACE_DECIMALS) for part in middle)
        return Drop(self.name, minute, (row, col), round(heading_deg or 0) % 180, self.length_m)

    def cover(self, drop: Drop, shape: tuple[int, ...]) -> Floats:
        length = self.length_m / ZONE_M
        count = max(round(length), 1)
        heading = math.radians(drop.heading_deg or 0)
        cover = np.zeros(shape, np.float32)
        for number in range(count):
            along = (number - (count - 1) / 2) * length / count
            row = round(drop.centre[0] - along * math.cos(heading))
            col = round(drop.centre[1] + along * math.sin(heading))
            if is_inside(Zone(row, col), shape):
                cover[row, col] += length / count
        return cover

    @cached_property
    def load(self) -> bytes:
        """A DROP record of one that does not miss, with no time or place."""
        own = self.settings
        is_retardant = own.agent == "retardant"
        record = np.zeros(1, DROP)
        record["gallons"] = self.load_gal
        record["pattern_m"] = self.pattern_m
        record["limit_kw_m"] = (
            self.fleet.retardant_limit_kw_m if is_retardant else self.fleet.water_limit_kw_m
        )
        # The rule already allows for the usual misses, so the hits make up for them.
        record["effect"] = 1 / (1 - min(own.miss_chance, USUAL_MISS_CHANCE))
        record["rekindles_after"] = math.inf
        record["from_heel"] = math.nan
        record["is_tanker"] = self.is_tanker
        record["is_retardant"] = is_retardant
        record["is_due"] = True
        return record.tobytes()
