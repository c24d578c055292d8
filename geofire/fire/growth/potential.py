"""How a fire would burn in each zone in one weather, by the rule that spreads every fire."""

import inspect
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel_apart
from geofire.fire.behaviour.crown import thomas_flame_length_m
from geofire.fire.behaviour.surface import byram_flame_length_m
from geofire.fire.growth.landscape import Conditions, Landscape, Layers
from geofire.fire.growth.spread_ellipse import (
    CROWN_ELLIPSE,
    SURFACE_ELLIPSE,
    fill_ellipses,
    wind_periods,
)
from geofire.fire.growth.spread_shape import SURFACE_FIRE, edge_flames, head_run
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Integers

_FLAMES = np.dtype(
    [("intensity", np.float32), ("rate_ms", np.float32), ("fire_type", np.int8)], align=True
)


class Front(NamedTuple):
    """Grids, which are 0 where nothing burns."""

    intensity: Floats  # kW/m
    rate_ms: Floats
    fire_type: Integers

    @property
    def flame_length_m(self) -> Floats:
        # The plain functions behind the kernels take arrays too.
        crown = inspect.unwrap(thomas_flame_length_m)(self.intensity)
        surface = inspect.unwrap(byram_flame_length_m)(self.intensity)
        return np.where(self.fire_type > SURFACE_FIRE, crown, surface)


class Potential(NamedTuple):
    head: Front
    flank: Front  # the hotter of the two
    toward_deg: Floats  # of the head, from true north; NaN if fire spreads alike every way


def potential(landscape: Landscape, wind: Wind, minute: float) -> Potential:
    spell = landscape.conditions.moisture.spell_at(minute)
    (period,) = wind_periods(((0.0, wind, spell),), landscape.grid_north_deg)
    flames = np.zeros((2, *landscape.shape), _FLAMES)
    toward = np.full(landscape.shape, np.nan, np.float32)
    ellipses = np.zeros(1, SURFACE_ELLIPSE)[0], np.zeros(1, CROWN_ELLIPSE)[0]
    grids = flames.reshape(2, -1), toward.reshape(-1)
    _fill(landscape.layers, landscape.conditions, period, *ellipses, *grids)
    head, flank = (Front(*(each[name] for name in Front._fields)) for each in flames)
    return Potential(head, flank, (toward + landscape.grid_north_deg) % 360)


@kernel_apart
def _fill(
    layers: Layers,
    conditions: Conditions,
    wind: np.record,
    surface: np.record,
    crown: np.record,
    flames: NDArray[np.void],
    toward_deg: Floats,
) -> None:
    for zone in range(len(toward_deg)):
        if not conditions.can_burn[layers.fuel_model.flat[zone]]:
            continue
        fill_ellipses(surface, crown, layers, conditions, zone, wind)
        east, north = head_run(surface, crown)
        if surface.eccentricity > 0:
            toward_deg[zone] = math.degrees(math.atan2(east, north))
        run = complex(np.float64(east), np.float64(north))
        rise = complex(np.float64(surface.gradient_east), np.float64(surface.gradient_north))
        # On a slope, the edge that is square to the run on the ground is not so on the map.
        for side, normal in enumerate(
            (run + rise * (run * rise.conjugate()).real, run * 1j, run * -1j)
        ):
            normal /= abs(normal)
            found = edge_flames(surface, crown, normal.real, normal.imag)
            kept = flames[min(side, 1), zone]
            if found.intensity_kw_m > kept.intensity:
                kept.intensity, kept.rate_ms, kept.fire_type = found
