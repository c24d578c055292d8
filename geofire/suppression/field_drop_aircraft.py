"""A real helicopter or air tanker: when it can drop, and what its load is."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geofire.grid import Floats, Zone, is_inside
from geofire.orders import Drop, Point
from geofire.settings.fleet import USUAL_MISS_CHANCE, FieldHelicopter, FieldTanker, FleetSettings
from geofire.suppression.attack.drop_rule import rule_line_m
from geofire.suppression.attack.records import DROP
from geofire.suppression.daylight import Daylight
from geofire.units import M2_PER_GALLON_AT_LEVEL_1, MS_PER_KNOT, ZONE_M

_PLACE_DECIMALS = 1  # of a zone; a drop's report is no more exact


@dataclass(frozen=True, eq=False)
class FieldDropAircraft:
    settings: FieldHelicopter | FieldTanker
    fleet: FleetSettings
    dip_distance_m: float
    fuel_model: int  # the usual one at the fire
    daylight: Daylight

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
        return self.settings.dispatch_minutes

    @cached_property
    def cycle_minutes(self) -> float:
        own = self.settings
        if own.cycle_minutes:
            return own.cycle_minutes
        m_per_minute = own.speed_kt * MS_PER_KNOT * 60
        if isinstance(own, FieldTanker):
            return 2 * own.base_distance_m / m_per_minute + own.reload_minutes
        return 2 * self.dip_distance_m / m_per_minute + own.fill_and_drop_minutes

    @property
    def pattern_m(self) -> float:
        """How far the load goes at its coverage and width. It only ever shortens the line."""
        own = self.settings
        return own.load_gal * M2_PER_GALLON_AT_LEVEL_1 / own.coverage_level / own.strip_width_m

    @cached_property
    def length_m(self) -> float:
        """On a slow edge in the usual fuel."""
        by_rule = rule_line_m(self.settings.load_gal, self.is_tanker, self.fuel_model, 0.0)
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
        if not self.daylight.at(minute):
            return "darkness"
        return "wind" if wind_ms > self.settings.wind_limit_ms else None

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
        record["gallons"] = own.load_gal
        record["pattern_m"] = self.pattern_m
        record["limit_kw_m"] = (
            self.fleet.retardant_limit_kw_m if is_retardant else self.fleet.water_limit_kw_m
        )
        # The rule already allows for the usual misses, so the hits make up for them.
        record["effect"] = 1 / (1 - min(own.miss_chance, USUAL_MISS_CHANCE))
        record["rekindles_after"] = math.inf
        record["is_tanker"] = self.is_tanker
        record["is_retardant"] = is_retardant
        record["is_due"] = True
        return record.tobytes()
