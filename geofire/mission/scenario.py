"""The place, the weather and the aircraft of a mission, and the fires that may be found there."""

import heapq
import math
from dataclasses import dataclass
from enum import IntEnum
from itertools import product

import numpy as np

from geofire.belief.ensemble.ensemble_belief import EnsembleBelief
from geofire.belief.paper.zone_belief import ZoneBelief
from geofire.errors import GeofireError
from geofire.fire.landscape import Landscape
from geofire.fire.spotting import Embers
from geofire.fire.wind import Wind, WindModel
from geofire.fire.zone_fuel import ZoneFuel
from geofire.fleet.orders import Waypoint
from geofire.fleet.sensor import Frame
from geofire.grid import Floats, Mask, Window, Zone, distance_in_zones
from geofire.policies.registry import Team
from geofire.policies.state import MissionConstants, State
from geofire.settings.model import Settings
from geofire.units import ACRES_PER_ZONE, ZONE_M

# Ground further from the report than this many standard deviations does not fit it.
_FARTHEST_ERROR = 3
_LOST_DISTANCE_M = 150.0


class Stream(IntEnum):
    FIRE = 0
    WIND = 1
    SENSOR = 2
    POLICY = 3
    DROPS = 4
    TRUTH = 5


def generator(seed: int, run: int, stream: Stream, step: int = 0) -> np.random.Generator:
    return np.random.default_rng([seed, run, int(stream), step])


@dataclass(frozen=True, eq=False)
class TrueFire:
    """One true fire. Every policy that is given the same seed and run meets the same one."""

    seed: int
    run: int
    smoke: Zone  # as reported
    ignition: Zone
    first_fire: Mask
    winds: list[Wind]  # as measured
    embers: Embers
    # What the aircraft are not told:
    landscape: Landscape
    spread_multiplier: float
    true_winds: list[Wind]


@dataclass(frozen=True, eq=False)
class Scenario:
    landscape: Landscape
    fuel: ZoneFuel
    wind: WindModel
    known: MissionConstants
    area: Window  # the part of the landscape in which a study's fires start, less its margin
    perimeter: Mask | None = None  # the first fire, where it has been mapped

    @classmethod
    def of(
        cls, landscape: Landscape, wind: WindModel, known: MissionConstants, area: Window
    ) -> "Scenario":
        settings = known.settings
        fuel = ZoneFuel.of(
            landscape.layers.fuel_model, settings.fire, settings.scenario.step_minutes
        )
        return cls(landscape, fuel, wind, known, area)

    @property
    def settings(self) -> Settings:
        return self.known.settings

    def first_state(self, smoke: Zone, team: Team) -> State:
        known, sizes = self.known, self.settings.scenario
        belief: ZoneBelief | EnsembleBelief
        if team.uses_ensemble:
            odds = self.ignition_odds(smoke)
            # The report may be far more wrong than usual.
            lost = (
                np.exp(-distance_in_zones(odds.shape, *smoke) * ZONE_M / _LOST_DISTANCE_M)
                * self.landscape.burnable
            )
            share = self.settings.ensemble.lost_share
            odds = (1 - share) * odds / (odds.sum() or 1) + share * lost / lost.sum()
            belief = EnsembleBelief.from_report(
                self.landscape, self.settings.ensemble, known.helicopters, odds, self._first_fire
            )
        else:
            expected_acres = (sizes.first_fire_min_acres + sizes.first_fire_max_acres) / 2
            within_acres = max(self.settings.belief.first_acres, 3 * expected_acres)
            belief = ZoneBelief.from_report(
                self.landscape,
                self.fuel,
                team.theta,
                smoke,
                within_acres=within_acres,
                expected_acres=expected_acres,
            )
        if self.perimeter is not None:
            belief = belief.with_readings(
                Frame(self.perimeter, self.perimeter, self.fuel.first_lit_share * self.perimeter)
            )
        drones = {
            name: Waypoint(name, 0.0, drone.base, "land") for name, drone in known.drones.items()
        }
        ready = {
            name: helicopter.dispatch_minutes for name, helicopter in known.helicopters.items()
        }
        moments = [step * sizes.step_minutes for step in range(sizes.steps + 1)]
        return State(known, 0, known.wind.expected(), belief, drones, ready, moments)

    def ignition_odds(self, smoke: Zone) -> Floats:
        """How well an ignition in each zone fits the report; all zero if none does."""
        if self.perimeter is not None:
            return (self.perimeter & self.landscape.burnable) * 1.0
        error = max(self.settings.scenario.report_error_m / ZONE_M, 1e-3)
        deviations = distance_in_zones(self.landscape.shape, *smoke) / error
        return (
            np.exp(-(deviations**2) / 2) * (deviations <= _FARTHEST_ERROR) * self.landscape.burnable
        )

    def ignition_ground(self) -> Mask:
        """Where a study's fires may start."""
        margin, (top, bottom, left, right) = (
            math.ceil(self.settings.scenario.edge_margin_m / ZONE_M),
            self.area,
        )
        inner = np.zeros(self.landscape.shape, bool)
        inner[top + margin : max(bottom - margin, 0), left + margin : max(right - margin, 0)] = True
        return inner & self.landscape.burnable

    def incident(
        self, seed: int, run: int, smoke: Zone | None = None, ignition: Zone | None = None
    ) -> TrueFire:
        """A fire that fits the reported `smoke`; with none, a fire anywhere and a report of it."""
        settings, rng = self.settings.scenario, generator(seed, run, Stream.FIRE)
        if smoke is None:
            ignition = _choose(self.ignition_ground() * 1.0, rng)
            reported = np.rint(rng.normal(ignition, settings.report_error_m / ZONE_M))
            smoke = Zone(
                *np.clip(reported, 0, np.subtract(self.landscape.shape, 1)).astype(int).tolist()
            )
        ignition = ignition or _choose(self.ignition_odds(smoke), rng)
        first_fire = self._fire_around(ignition, rng)
        winds = self.wind.draw(
            settings.steps, settings.step_minutes, generator(seed, run, Stream.WIND)
        )
        embers = Embers.drawn(self.settings.fire, rng)

        truth, rng = self.settings.truth, generator(seed, run, Stream.TRUTH)
        multiplier, speed_factor = np.exp(
            rng.normal(0, (truth.spread_sigma, truth.wind_speed_sigma))
        ).tolist()
        turn = rng.normal(0, truth.wind_direction_sigma_deg)
        felt = [Wind(speed * speed_factor, (from_deg + turn) % 360) for speed, from_deg in winds]
        return TrueFire(
            seed,
            run,
            smoke,
            ignition,
            first_fire,
            winds,
            embers,
            self._misclassified(rng),
            multiplier,
            felt,
        )

    def _first_fire(self, odds: Floats, rng: np.random.Generator) -> Mask:
        return self._fire_around(_choose(odds, rng), rng)

    def _fire_around(self, ignition: Zone, rng: np.random.Generator) -> Mask:
        if self.perimeter is not None:
            return self.perimeter & self.landscape.burnable
        acres = rng.uniform(
            self.settings.scenario.first_fire_min_acres, self.settings.scenario.first_fire_max_acres
        )
        return nearest_fuel(self.landscape.burnable, ignition, round(acres / ACRES_PER_ZONE))

    def _misclassified(self, rng: np.random.Generator) -> Landscape:
        """Some burnable zones really hold the fuel of another zone of the area."""
        share, burnable = self.settings.truth.misclassified_share, self.landscape.burnable
        if not share:
            return self.landscape
        fuel, wrong = (
            self.landscape.layers.fuel_model.copy(),
            burnable & (rng.random(burnable.shape) < share),
        )
        fuel[wrong] = rng.choice(fuel[burnable], wrong.sum())
        return Landscape(self.landscape.layers._replace(fuel_model=fuel), self.landscape.conditions)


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
    running = np.cumsum(odds)
    return Zone(
        *divmod(int(np.searchsorted(running, rng.random() * running[-1], "right")), odds.shape[1])
    )
