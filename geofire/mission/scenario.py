"""The place, the weather and the aircraft of a mission, and where a fire may be found there."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geofire.fire.behaviour.zone_fuel import ZoneFuel
from geofire.fire.edge import outlines
from geofire.fire.edge.rings import Nodes
from geofire.fire.growth.first_fire import nearest_fuel
from geofire.fire.growth.landscape import Landscape
from geofire.fire.growth.road_breaks import RoadTrial
from geofire.fire.weather.wind import Wind, WindModel
from geofire.grid import Floats, Mask, Window, Zone, distance_in_zones
from geofire.mission.surroundings import Surroundings, Tract
from geofire.planning.state import MissionConstants
from geofire.settings.model import Settings
from geofire.suppression.attack.fire_edge import FireEdge
from geofire.suppression.structures import NO_STRUCTURES
from geofire.units import ACRES_PER_ZONE, ZONE_M

# Ground further from the report than this many standard deviations does not fit it.
FARTHEST_ERROR = 3
_LEAST_ERROR_ZONES = 1e-3
_POOR_LUCK = 0.1


@dataclass(frozen=True, eq=False)
class Scenario:
    landscape: Landscape
    wind: WindModel
    constants: MissionConstants
    area: Window  # the part of the landscape in which a study's fires start, less its margin
    perimeter: Mask | None = None  # the first fire, where it has been mapped
    beyond: Surroundings | None = None  # with none, the landscape is all that there is
    corner: Zone = Zone(0, 0)  # of the landscape, counted from that of a live mission's first map

    @cached_property
    def surroundings(self) -> Surroundings:
        whole = Window.whole(self.landscape.shape)
        force = self.constants.force
        structures = force.structures if force else NO_STRUCTURES
        own = Tract(whole, self.landscape, self.constants.cost, structures)
        return self.beyond or Surroundings(whole, own)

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

    def cautious_trial(self, smoke: Zone, reported: Sequence[tuple[float, Wind]] = ()) -> RoadTrial:
        """For the estimate, which counts on a road only if it would hold at the fast end.

        With `reported` winds, it is tried in those and not in the expected ones.
        """
        timing = self.settings.scenario
        ends = [step * timing.step_minutes for step in range(1, timing.steps + 1)]
        steps = reported or [(until, self.wind.walk.expected(until)) for until in ends]
        alight = None if self.perimeter is None else np.argwhere(self.perimeter)
        return RoadTrial(smoke, steps, self.settings.ensemble.fast_end, _POOR_LUCK, alight)

    def study_ignition_zones(self) -> Mask:
        """Where a study's fires may start."""
        margin = math.ceil(self.settings.scenario.edge_margin_m / ZONE_M)
        top, bottom, left, right = self.area.widened(-margin)
        inner = np.zeros(self.landscape.shape, bool)
        inner[top : max(bottom, 0), left : max(right, 0)] = True
        return inner & self.landscape.burnable

    @property
    def size_is_estimated(self) -> bool:
        """Whether one size was given in a size-up, by eye."""
        sizes, size_up = self.settings.scenario, self.settings.size_up
        is_given = sizes.first_fire_min_acres == sizes.first_fire_max_acres
        return is_given and size_up.spread_rate_ms is not None and self.perimeter is None

    def draw_first_acres(self, rng: np.random.Generator) -> float:
        if self.perimeter is not None:
            return int((self.perimeter & self.landscape.burnable).sum()) * ACRES_PER_ZONE
        sizes = self.settings.scenario
        return float(rng.uniform(sizes.first_fire_min_acres, sizes.first_fire_max_acres))

    def first_zones(self, ignition: Zone, acres: float) -> Mask:
        """The first fire in whole zones."""
        if self.perimeter is not None:
            return self.perimeter & self.landscape.burnable
        return nearest_fuel(self.landscape.burnable, ignition, round(acres / ACRES_PER_ZONE))

    def light(self, fire: FireEdge, ignition: Zone, acres: float) -> None:
        """Give it the first fire's edge."""
        if self.mapped_edge is None:
            fire.light_around(ignition, acres)
        else:
            fire.add(self.mapped_edge)

    @cached_property
    def mapped_edge(self) -> Nodes | None:
        if self.perimeter is None:
            return None
        shape = outlines.rounded(self.perimeter & self.landscape.burnable)
        return outlines.as_nodes(
            outlines.rings_of(outlines.on_fuel(shape, self.landscape.burnable))
        )
