"""The place, the weather and the aircraft of a mission, and the fires that may be found there."""

import heapq
import math
from dataclasses import dataclass
from enum import IntEnum
from itertools import product

import numpy as np

from geofire.belief.zone_belief import ZoneBelief
from geofire.errors import GeofireError
from geofire.fire.landscape import Landscape
from geofire.fire.spotting import Embers
from geofire.fire.wind import Wind, WindModel
from geofire.fire.zone_fuel import ZoneFuel
from geofire.fleet.aircraft import Drone, Helicopter
from geofire.grid import Floats, Mask, Zone, distance_in_zones
from geofire.policies.state import Known, State
from geofire.settings import Settings, Theta
from geofire.units import ACRES_PER_ZONE, ZONE_M

# Ground further from the report than this many standard deviations does not fit it.
_FARTHEST_ERROR = 3


class Stream(IntEnum):
    FIRE = 0
    WIND = 1
    SENSOR = 2
    POLICY = 3


def generator(seed: int, run: int, stream: Stream) -> np.random.Generator:
    return np.random.default_rng([seed, run, int(stream)])


@dataclass(frozen=True, eq=False)
class Incident:
    """One true fire. Every policy that is given the same seed and run meets the same one."""

    seed: int
    run: int
    smoke: Zone  # as reported
    ignition: Zone
    first_fire: Mask
    winds: list[Wind]
    embers: Embers


@dataclass(frozen=True, eq=False)
class Scenario:
    landscape: Landscape
    fuel: ZoneFuel
    wind: WindModel
    known: Known

    @classmethod
    def of(
        cls, landscape: Landscape, cost: Floats, wind: WindModel, base: Zone, settings: Settings
    ) -> "Scenario":
        fuel = ZoneFuel.of(
            landscape.layers.fuel_model, settings.fire, settings.scenario.step_minutes
        )
        drone = Drone.based_at(base, landscape.shape, settings.drone)
        known = Known(settings, cost, drone, Helicopter.of(settings.helicopter), wind.walk)
        return cls(landscape, fuel, wind, known)

    @property
    def settings(self) -> Settings:
        return self.known.settings

    def first_state(self, smoke: Zone, theta: Theta) -> State:
        sizes = self.settings.scenario
        expected_acres = (sizes.first_fire_min_acres + sizes.first_fire_max_acres) / 2
        belief = ZoneBelief.from_report(
            self.landscape,
            self.fuel,
            theta,
            smoke,
            within_acres=max(self.settings.belief.first_acres, 3 * expected_acres),
            expected_acres=expected_acres,
        )
        return State(self.known, 0, self.known.drone.base, self.known.wind.expected(), belief)

    def ignition_odds(self, smoke: Zone) -> Floats:
        """How well an ignition in each zone fits the report; all zero if none does."""
        error = max(self.settings.scenario.report_error_m / ZONE_M, 1e-3)
        deviations = distance_in_zones(self.landscape.shape, *smoke) / error
        return (
            np.exp(-(deviations**2) / 2) * (deviations <= _FARTHEST_ERROR) * self.landscape.burnable
        )

    def ignition_ground(self) -> Mask:
        """Where a study's fires may start."""
        margin = math.ceil(self.settings.scenario.edge_margin_m / ZONE_M)
        rows, cols = self.landscape.shape
        inner = np.zeros((rows, cols), bool)
        inner[margin : max(rows - margin, 0), margin : max(cols - margin, 0)] = True
        return inner & self.landscape.burnable

    def incident(self, seed: int, run: int, smoke: Zone | None = None) -> Incident:
        """A fire that fits the reported `smoke`; with none, a fire anywhere and a report of it."""
        settings, rng = self.settings.scenario, generator(seed, run, Stream.FIRE)
        if smoke is None:
            ignition = _choose(self.ignition_ground() * 1.0, rng)
            reported = np.rint(rng.normal(ignition, settings.report_error_m / ZONE_M))
            smoke = Zone(
                *np.clip(reported, 0, np.subtract(self.landscape.shape, 1)).astype(int).tolist()
            )
        else:
            ignition = _choose(self.ignition_odds(smoke), rng)
        acres = rng.uniform(settings.first_fire_min_acres, settings.first_fire_max_acres)
        first_fire = nearest_fuel(self.landscape.burnable, ignition, round(acres / ACRES_PER_ZONE))
        winds = self.wind.draw(
            settings.steps, settings.step_minutes, generator(seed, run, Stream.WIND)
        )
        embers = Embers.drawn(self.settings.fire, rng)
        return Incident(seed, run, smoke, ignition, first_fire, winds, embers)


def nearest_fuel(burnable: Mask, ignition: Zone, zones: int) -> Mask:
    """The `zones` burnable zones nearest the ignition that no barrier cuts off, and at least it."""
    rows, cols = burnable.shape
    fire, queue, count = np.zeros((rows, cols), bool), [(0.0, ignition)], 0
    while queue and count < max(zones, 1):
        _, zone = heapq.heappop(queue)
        if fire[zone]:
            continue
        fire[zone], count = True, count + 1
        for row, col in product(
            range(zone.row - 1, zone.row + 2), range(zone.col - 1, zone.col + 2)
        ):
            inside = 0 <= row < rows and 0 <= col < cols
            if (
                inside
                and burnable[row, col]
                and (burnable[zone.row, col] or burnable[row, zone.col])
            ):
                heapq.heappush(queue, (math.dist(ignition, (row, col)), Zone(row, col)))
    return fire


def _choose(odds: Floats, rng: np.random.Generator) -> Zone:
    if not odds.any():
        raise GeofireError("No zone here can burn. Choose another place, or drier fuel moisture.")
    return Zone(*divmod(int(rng.choice(odds.size, p=odds.ravel() / odds.sum())), odds.shape[1]))
