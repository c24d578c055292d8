"""A simulated fire as it really is, which the aircraft are never shown."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from geofire.fire.growth.fire import Fire, weathers
from geofire.fire.growth.first_fire import draw_ignition
from geofire.fire.growth.landscape import Landscape, Terrain
from geofire.fire.growth.road_breaks import EVEN_LUCK, RoadTrial
from geofire.fire.growth.seen_rate import as_it_lasts
from geofire.fire.growth.spotting import Embers
from geofire.fire.weather.wind import Wind
from geofire.grid import Mask, Window, Zone, moved
from geofire.mission.scenario import Scenario
from geofire.random_streams import Stream, Streams, zone_draws
from geofire.settings.model import LARGEST_FIRST_ACRES, TruthSettings
from geofire.suppression.attack.attacked_fire import AttackedFire
from geofire.suppression.attack.fire_edge import FireEdge
from geofire.units import ACRES_PER_ZONE, ZONE_M


@dataclass(frozen=True, eq=False)
class TrueFire:
    streams: Streams
    smoke: Zone  # as reported
    ignition: Zone
    first_acres: float
    first_fire: Mask  # in whole zones, as the paper has it
    winds: list[Wind]  # as measured
    embers: Embers
    # How it differs from the model:
    landscape: Landscape
    spread_multiplier: float
    drop_effect: float  # multiplies the line from every drop; its mean is 1
    true_winds: list[Wind]
    terrain: Terrain  # `landscape`, and all that lies round it
    break_luck: float = EVEN_LUCK  # against roads, and line ahead of it

    def on(self, window: Window) -> "TrueFire":
        """The same fire, on wider ground. Its zones then count from the corner of that."""
        cut, limits = self.terrain
        own = Window.whole(self.landscape.shape)
        return replace(
            self,
            smoke=window.local(self.smoke),
            ignition=window.local(self.ignition),
            first_fire=moved(self.first_fire, own, window, False),
            embers=replace(self.embers, corner=window.corner),
            landscape=cut(window),
            terrain=Terrain(lambda part: cut(part.shifted(window.corner)), limits.within(window)),
        )

    def lit(self, scenario: Scenario, is_coarse: bool = False) -> AttackedFire:
        edge = FireEdge.unlit(self.landscape, self.spread_multiplier, is_coarse=is_coarse)
        scenario.light(edge, self.ignition, self.first_acres)
        window = Window.whole(self.landscape.shape)
        steps = weathers(self.true_winds, scenario.settings.scenario.step_minutes)
        fire = Fire.lit(
            self.terrain,
            window,
            self.landscape,
            edge.burned,
            steps,
            embers=self.embers,
            spread_multiplier=self.spread_multiplier,
            outline=edge.outline,
        )
        return AttackedFire(fire, edge, window)


def draw_true_fire(
    scenario: Scenario, streams: Streams, smoke: Zone | None = None, ignition: Zone | None = None
) -> TrueFire:
    """A fire that fits the reported `smoke`; with none, a fire anywhere and a report of it."""
    settings = scenario.settings
    fire_rng = streams.generator(Stream.FIRE)
    if smoke is None:
        ignition = draw_ignition(scenario.study_ignition_zones().astype(float), fire_rng)
        smoke = _misreported(scenario, ignition, fire_rng)
    ignition = ignition or draw_ignition(scenario.ignition_odds(smoke), fire_rng)
    first_acres = scenario.draw_first_acres(fire_rng)
    lasting, oversize = streams.generator(Stream.SIZE_UP).normal(size=2).clip(-3, 3).tolist()
    if scenario.size_is_estimated:
        first_acres *= math.exp(settings.size_up.size_sigma * oversize)
        first_acres = min(first_acres, LARGEST_FIRST_ACRES)
    first_fire = scenario.first_zones(ignition, first_acres)
    if not scenario.constants.force:
        first_acres = int(first_fire.sum()) * ACRES_PER_ZONE
    embers = Embers.drawn(settings.fire, fire_rng)
    winds = scenario.wind.draw(
        settings.scenario.steps, settings.scenario.step_minutes, streams.generator(Stream.WIND)
    )

    truth_rng = streams.generator(Stream.TRUTH)
    spread_multiplier, speed_factor = spread_and_wind_factors(settings.truth, truth_rng)
    turn_deg = truth_rng.normal(0, settings.truth.wind_direction_sigma_deg)
    landscape = _misclassified(scenario.landscape, settings.truth.misclassified_share, truth_rng)
    conditions = as_it_lasts(landscape.conditions, lasting, settings.size_up)
    landscape = replace(landscape, conditions=conditions)
    drop_sigma = settings.truth.drop_sigma
    drop_effect = float(truth_rng.lognormal(-(drop_sigma**2) / 2, drop_sigma))
    true_winds = [
        Wind(speed_ms * speed_factor, (from_deg + turn_deg) % 360) for speed_ms, from_deg in winds
    ]
    ground = partial(_true_ground, scenario, landscape, int(truth_rng.integers(2**63)))
    break_luck = truth_rng.random()
    if scenario.constants.force:
        steps = weathers(true_winds, settings.scenario.step_minutes)
        alight = np.array([ignition]) if scenario.perimeter is None else np.argwhere(first_fire)
        trial = RoadTrial(ignition, steps, spread_multiplier, break_luck, alight)
        landscape, ground = trial.on(landscape), partial(_with_breaks, trial, ground)
    return TrueFire(
        streams=streams,
        smoke=smoke,
        ignition=ignition,
        first_acres=first_acres,
        first_fire=first_fire,
        winds=winds,
        embers=embers,
        landscape=landscape,
        spread_multiplier=spread_multiplier,
        drop_effect=drop_effect,
        true_winds=true_winds,
        terrain=Terrain(ground, scenario.surroundings.limits),
        break_luck=break_luck,
    )


def spread_and_wind_factors(truth: TruthSettings, rng: np.random.Generator) -> list[float]:
    """By which a true fire's rate and its wind's speed differ. They are its first draws."""
    sigmas = truth.spread_sigma, truth.wind_speed_sigma
    return list(np.exp(rng.normal(0, sigmas)).tolist())


def _with_breaks(trial: RoadTrial, cut: Callable[[Window], Landscape], window: Window) -> Landscape:
    return trial.on(cut(window), window)


def _misreported(scenario: Scenario, ignition: Zone, rng: np.random.Generator) -> Zone:
    reported = np.rint(rng.normal(ignition, scenario.settings.scenario.report_error_m / ZONE_M))
    last = np.subtract(scenario.landscape.shape, 1)
    return Zone(*np.clip(reported, 0, last).astype(int).tolist())


def _misclassified(landscape: Landscape, share: float, rng: np.random.Generator) -> Landscape:
    """Some burnable zones really hold the fuel of another zone of the area."""
    if not share:
        return landscape
    fuel = landscape.layers.fuel_model.copy()
    wrong = landscape.burnable & (rng.random(fuel.shape) < share)
    fuel[wrong] = rng.choice(fuel[landscape.burnable], wrong.sum())
    return replace(landscape, layers=landscape.layers._replace(fuel_model=fuel))


def _true_ground(scenario: Scenario, near: Landscape, key: int, window: Window) -> Landscape:
    """A window that holds `near`. The fuel around that is as often wrong, whatever the window."""
    mapped = scenario.surroundings.landscape(window)
    fuel = mapped.layers.fuel_model.copy()
    if share := scenario.settings.truth.misclassified_share:
        rows, cols = np.ogrid[window.slices]
        draws = zone_draws(key, 0, rows, cols) / share
        wrong = mapped.burnable & (draws < 1)
        others = scenario.landscape.layers.fuel_model[scenario.landscape.burnable]
        fuel[wrong] = others[(draws[wrong] * len(others)).astype(int)]
    fuel[window.place_of(Window.whole(near.shape))] = near.layers.fuel_model
    return Landscape(mapped.layers._replace(fuel_model=fuel), near.conditions, mapped.roads)
