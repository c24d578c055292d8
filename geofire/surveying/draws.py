"""Which fires a start meets. They are some of those of a plan with the same seed."""

import math
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from geofire.fire.growth.landscape import Landscape, Terrain
from geofire.grid import Window, Zone
from geofire.mission.scenario import Scenario
from geofire.mission.true_fire import TrueFire, draw_true_fire, spread_and_wind_factors
from geofire.random_streams import Stream, Streams, zone_draws
from geofire.settings.model import TruthSettings

_RUNS_OF_A_PLAN = 100


def runs_at(zone: Zone, runs: int, seed: int, truth: TruthSettings) -> list[int]:
    """Evenly from slow to fast, so that a few stand for them all.

    Each start takes others, or one unlucky draw would shade the whole map.
    """
    ordered = _slow_to_fast(max(runs, _RUNS_OF_A_PLAN), seed, truth)
    (offset,) = zone_draws(seed, 0, np.array([zone.row]), np.array([zone.col]))
    return [ordered[int((each + offset) * len(ordered) / runs)] for each in range(runs)]


@lru_cache(maxsize=8)
def _slow_to_fast(count: int, seed: int, truth: TruthSettings) -> list[int]:
    def pace(run: int) -> float:
        return math.prod(spread_and_wind_factors(truth, Streams(seed, run).generator(Stream.TRUTH)))

    return sorted(range(count), key=pace)


def on_edited_fuel(fire: TrueFire, mapped: Scenario, edited: Scenario) -> TrueFire:
    """The same fire, where the fuel was edited. Drawn afresh, all its luck would change."""
    cut = partial(_edited_ground, fire.terrain, mapped, edited)
    landscape = cut(Window.whole(fire.landscape.shape))
    ignition = fire.ignition
    if not landscape.burnable[ignition]:
        ignition = draw_true_fire(edited, fire.streams, fire.smoke).ignition
        fuel = landscape.layers.fuel_model.copy()  # A road there would have held this fire.
        fuel[ignition] = edited.landscape.layers.fuel_model[ignition]
        landscape = replace(landscape, layers=landscape.layers._replace(fuel_model=fuel))
    return replace(
        fire, ignition=ignition, landscape=landscape, terrain=Terrain(cut, fire.terrain.limits)
    )


def _edited_ground(true: Terrain, mapped: Scenario, edited: Scenario, window: Window) -> Landscape:
    before, after = (
        each.surroundings.landscape(window).layers.fuel_model for each in (mapped, edited)
    )
    ground = true.cut(window)
    fuel = np.where(after != before, after, ground.layers.fuel_model)
    return replace(ground, layers=ground.layers._replace(fuel_model=fuel))
