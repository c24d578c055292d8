"""The place, the weather and the aircraft of a mission, and where a fire may be found there."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geofire.fire.first_fire import draw_ignition, nearest_fuel
from geofire.fire.landscape import Landscape
from geofire.fire.wind import WindModel
from geofire.fire.zone_fuel import ZoneFuel
from geofire.grid import Floats, Mask, Window, Zone, distance_in_zones
from geofire.policies.state import MissionConstants
from geofire.settings.model import Settings
from geofire.units import ACRES_PER_ZONE, ZONE_M

# Ground further from the report than this many standard deviations does not fit it.
FARTHEST_ERROR = 3
_LEAST_ERROR_ZONES = 1e-3


@dataclass(frozen=True, eq=False)
class Scenario:
    landscape: Landscape
    wind: WindModel
    constants: MissionConstants
    area: Window  # the part of the landscape in which a study's fires start, less its margin
    perimeter: Mask | None = None  # the first fire, where it has been mapped

    @property
    def settings(self) -> Settings:
        return self.constants.settings

    @cached_property
    def fuel(self) -> ZoneFuel:
        return ZoneFuel.from_fuel_models(
            self.landscape.layers.fuel_model,
            self.settings.fire,
            self.settings.scenario.step_minutes,
        )

    def ignition_odds(self, smoke: Zone) -> Floats:
        """How well an ignition in each zone fits the report; all zero if none does."""
        burnable = self.landscape.burnable
        if self.perimeter is not None:
            return (self.perimeter & burnable).astype(float)
        error = max(self.settings.scenario.report_error_m / ZONE_M, _LEAST_ERROR_ZONES)
        deviations = distance_in_zones(burnable.shape, *smoke) / error
        return np.exp(-(deviations**2) / 2) * (deviations <= FARTHEST_ERROR) * burnable

    def study_ignition_zones(self) -> Mask:
        """Where a study's fires may start."""
        margin = math.ceil(self.settings.scenario.edge_margin_m / ZONE_M)
        top, bottom, left, right = self.area.widened(-margin)
        inner = np.zeros(self.landscape.shape, bool)
        inner[top : max(bottom, 0), left : max(right, 0)] = True
        return inner & self.landscape.burnable

    def draw_first_fire(self, odds: Floats, rng: np.random.Generator) -> Mask:
        return self.first_fire_around(draw_ignition(odds, rng), rng)

    def first_fire_around(self, ignition: Zone, rng: np.random.Generator) -> Mask:
        if self.perimeter is not None:
            return self.perimeter & self.landscape.burnable
        sizes = self.settings.scenario
        acres = rng.uniform(sizes.first_fire_min_acres, sizes.first_fire_max_acres)
        return nearest_fuel(self.landscape.burnable, ignition, round(acres / ACRES_PER_ZONE))
