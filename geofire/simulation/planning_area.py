"""How much ground a plan with real aircraft needs, found by trial fires."""

import math
from collections.abc import Callable

import numpy as np

from geofire.fire.growth.landscape import Landscape
from geofire.fire.growth.spotting import Embers
from geofire.fire.growth.widening_front import WideningFront
from geofire.fire.weather.wind import WindModel
from geofire.grid import Window, Zone
from geofire.settings.model import Settings
from geofire.units import ZONE_M

_TRIAL_FIRES = 8
_TRIAL_SEED = 0  # The area depends on the report alone.
_TRIAL_LONGER = 1.75  # One true fire in ten is this much faster than the model.
_MOST_TRIAL_STEPS = 24  # Each change of wind costs as much as the edge is long.
_SPARE_ZONES = 6
_WIDEST_ZONES = 300


def planning_area(
    cut: Callable[[Window], Landscape],
    region_shape: tuple[int, int],
    area: Window,
    start: Window,
    wind: WindModel,
    settings: Settings,
) -> Window:
    """`area`, widened to hold some trial fires that start from all of `start`."""
    scenario = settings.scenario
    start = start.clipped(region_shape)
    if start == area:
        start = area.widened(-min(int(scenario.edge_margin_m / ZONE_M), min(area.shape) // 2 - 1))
    rng = np.random.default_rng(_TRIAL_SEED)
    stride = math.ceil(scenario.steps / _MOST_TRIAL_STEPS)
    step_minutes = scenario.step_minutes * _TRIAL_LONGER
    widest = area.widened((_WIDEST_ZONES - min(area.shape)) // 2).clipped(region_shape)
    start = start.overlap(widest)
    window = area
    for trial in range(_TRIAL_FIRES):
        if window.overlap(widest) == widest:
            break
        fire = WideningFront.start(cut, widest, start, np.ones(start.shape, bool))
        winds = wind.draw(scenario.steps, scenario.step_minutes, rng)
        fire.run(
            scenario.steps * step_minutes,
            stride * step_minutes,
            winds[::stride],
            Embers(settings.fire, key=trial),
        )
        if (burned := np.argwhere(fire.front.burned)).size:
            for corner in (burned.min(axis=0) - _SPARE_ZONES, burned.max(axis=0) + _SPARE_ZONES):
                window = window.including(fire.window.outer(Zone(*corner.tolist())))
    return window.overlap(widest)
