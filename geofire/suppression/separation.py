"""How far a crew's refuge must be from fire: the larger of two rules, as Behave has them."""

import numpy as np

from geofire.compiled import kernel_apart
from geofire.fire.behaviour.fuel_models import FUEL_MODELS, TABLE_LENGTH
from geofire.fire.growth.landscape import Landscape
from geofire.fire.growth.potential import Front
from geofire.fire.growth.spread_shape import SURFACE_FIRE
from geofire.grid import Floats, Integers
from geofire.units import M_PER_FT, MS_PER_MPH, ZONE_M

_FLAME_HEIGHTS = 4.0  # Butler & Cohen (1998)
_VEGETATION_HEIGHTS = 8.0  # Butler (2014), times a factor by wind, burning conditions and slope
_FACTORS = np.array(
    [
        [[1, 1, 2], [1, 1, 2], [1, 2, 3]],
        [[1.5, 3, 4], [2, 4, 5], [2.5, 5, 5]],
        [[3, 4, 6], [3, 5, 7], [4, 5, 10]],
    ]
)
# Assumed: where each of its three classes ends.
_WINDS_MS = (10 * MS_PER_MPH, 20 * MS_PER_MPH)
_FLAMES_M = (4 * M_PER_FT, 11 * M_PER_FT)
_SLOPES = (0.25, 0.45)
_DEPTH_M = np.zeros(TABLE_LENGTH + 1)
_DEPTH_M[list(FUEL_MODELS)] = [model.depth_ft * M_PER_FT for model in FUEL_MODELS.values()]


def separation_m(landscape: Landscape, front: Front, wind_ms: float) -> Floats:
    """From each zone, as it burns. The vegetation is the trees only where their crowns burn."""
    layers = landscape.layers
    flames_m = front.flame_length_m
    is_crowning = front.fire_type > SURFACE_FIRE
    height_m = np.where(is_crowning, layers.canopy_height, _DEPTH_M[layers.fuel_model])
    slopes = np.tan(np.radians(np.nan_to_num(layers.slope)))
    factor = _FACTORS[
        np.digitize(wind_ms, _WINDS_MS),
        np.digitize(flames_m, _FLAMES_M),
        np.digitize(slopes, _SLOPES),
    ]
    return np.maximum(_FLAME_HEIGHTS * flames_m, _VEGETATION_HEIGHTS * height_m * factor)


@kernel_apart
def first_far_enough(places: Integers, fire: Integers, separations_m: Floats) -> int:
    """The first of these (row, col) that is so far from the side of each burning zone; or -1."""
    last_too_near = 0
    for number in range(len(places)):
        for turn in range(len(fire)):
            each = (last_too_near + turn) % len(fire)
            down = max(abs(places[number, 0] - fire[each, 0]) - 0.5, 0.0)
            across = max(abs(places[number, 1] - fire[each, 1]) - 0.5, 0.0)
            if (down**2 + across**2) * ZONE_M**2 < separations_m[each] ** 2:
                last_too_near = each
                break
        else:
            return number
    return -1
