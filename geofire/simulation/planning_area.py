"""How much ground a plan with real aircraft needs, found by trial fires."""

import math
from collections.abc import Callable

import numpy as np

from geofire.fire.growth.fire import Fire, weathers
from geofire.fire.growth.landscape import Landscape, Terrain
from geofire.fire.growth.spotting import Embers
from geofire.fire.weather.wind import WindModel
from geofire.grid import Window
from geofire.settings.model import Settings
from geofire.suppression.attack.stepping import FASTEST_LINED
from geofire.units import ZONE_M

_TRIAL_FIRES = 8
_TRIAL_SEED = 0  # The area depends on the report alone.
_TRIAL_LONGER = 1.75  # One true fire in ten is this much faster than the model.
_MOST_TRIAL_STEPS = 24  # Each change of wind costs as much as the edge is long.
_SPARE_ZONES = 6
_LEAST_ZONES = 25  # round the start of a fire that runs away
_WIDEST_ZONES = 300


def planning_area(
    cut: Callable[[Window], Landscape],
    region_shape: tuple[int, int],
    area: Window,
    start: Window,
    wind: WindModel,
    settings: Settings,
    most_zones: float,
) -> Window:
    """`area`, widened to hold some trial fires that start from all of `start`.

    Each is followed until it has added `most_zones` to that. The true fire may go on beyond.
    """
    scenario = settings.scenario
    start = start.clipped(region_shape)
    if start == area:
        start = area.widened(-min(int(scenario.edge_margin_m / ZONE_M), min(area.shape) // 2 - 1))
    rng = np.random.default_rng(_TRIAL_SEED)
    stride = math.ceil(scenario.steps / _MOST_TRIAL_STEPS)
    step_minutes = scenario.step_minutes * _TRIAL_LONGER
    widest = area.widened((_WIDEST_ZONES - min(area.shape)) // 2).clipped(region_shape)
    start = start.overlap(widest)
    first = cut(start)
    window = area
    for trial in range(_TRIAL_FIRES):
        if window.overlap(widest) == widest:
            break
        winds = wind.draw(scenario.steps, scenario.step_minutes, rng)
        steps = weathers(winds[::stride], stride * step_minutes, scenario.steps * step_minutes)
        embers = Embers(settings.fire, key=trial)
        fire = Fire.lit(Terrain(cut, widest), start, first, first.burnable, steps, embers)
        if reached := _ground_of_attack(fire, start, most_zones):
            window = window.joined(reached.widened(_SPARE_ZONES))
    return window.overlap(widest)


def _ground_of_attack(fire: Fire, start: Window, most_zones: float) -> Window | None:
    """What it burns until it has added so many zones. If it does, only what attack can follow."""
    count = most_zones + np.count_nonzero(fire.lattice.burned)
    for until, _ in fire.steps:
        fire.advance(until)
        arrival = fire.lattice.arrival
        if np.count_nonzero(arrival < np.inf) > count:
            minute = np.partition(arrival.ravel(), int(count))[int(count)]
            reached = Window.bounding(arrival <= minute).shifted(fire.window.corner)
            return reached.overlap(start.widened(max(round(FASTEST_LINED * minute), _LEAST_ZONES)))
    burned = fire.lattice.burned
    return Window.bounding(burned).shifted(fire.window.corner) if burned.any() else None
