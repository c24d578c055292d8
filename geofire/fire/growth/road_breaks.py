"""A mapped road is a break that holds some fires and not others.

For one fire it is settled once, by the worst of its weather, which stretches hold. Those become
ground that cannot burn, so the cells, the edge and the crews all meet the same barrier.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel, kernel_apart
from geofire.fire.behaviour.crown import thomas_flame_length_m
from geofire.fire.behaviour.surface import byram_flame_length_m
from geofire.fire.growth.fire import Weathers, periods_of
from geofire.fire.growth.landscape import Conditions, Landscape, Layers
from geofire.fire.growth.spread_ellipse import CROWN_ELLIPSE, SURFACE_ELLIPSE, fill_ellipses
from geofire.fire.growth.spread_shape import SURFACE_FIRE, edge_flames
from geofire.grid import Integers, Mask, Window, Zone, near

ROAD = 91  # LANDFIRE's fuel model for a wide one
EVEN_LUCK = 0.5

WIDTH_PER_FLAME = 1.5  # as in Prometheus and ELMFIRE
_TREES_COVER_PERCENT = 10.0
_TIMBER = np.isin(np.arange(256), [8, 9, 10, *range(161, 190)])


class RoadTrial(NamedTuple):
    """One fire against the roads."""

    origin: Zone  # The side of a road that it comes from decides the flames there.
    steps: Weathers
    spread_multiplier: float = 1.0
    luck: float = EVEN_LUCK  # A road fails where the chance of a breach is above this.
    alight: Integers | None = None  # the rows and columns of zones that burn, road or not

    def on(self, landscape: Landscape, window: Window | None = None) -> Landscape:
        """With the roads that hold as barriers. `window` is its place, if it has another corner."""
        if landscape.roads is None:
            return landscape
        holds = self.holding(landscape, window or Window.whole(landscape.shape))
        fuel = np.where(holds, np.int16(ROAD), landscape.layers.fuel_model)
        return replace(landscape, layers=landscape.layers._replace(fuel_model=fuel))

    def holding(self, landscape: Landscape, window: Window) -> Mask:
        assert landscape.roads is not None
        holds = (landscape.roads != 0) & landscape.burnable
        if self.alight is not None:
            zones = self.alight - window.corner
            holds[*zones[((zones >= 0) & (zones < window.shape)).all(axis=1)].T] = False
        layers = landscape.layers
        _try_each(
            layers,
            landscape.conditions,
            periods_of(self.steps, landscape),
            landscape.roads,
            near((layers.canopy_cover >= _TREES_COVER_PERCENT) | _TIMBER[layers.fuel_model]),
            (
                *map(float, window.local(self.origin)),
                float(self.spread_multiplier),
                float(self.luck),
            ),
            np.zeros(1, SURFACE_ELLIPSE)[0],
            np.zeros(1, CROWN_ELLIPSE)[0],
            holds,
        )
        return holds


@kernel
def breach_chance(intensity_kw_m: float, width_m: float, has_trees: bool) -> float:
    """Wilson (1988), from grass fires against breaks of 1.5 to 15 m."""
    odds = 1.36 + 0.00036 * intensity_kw_m - (0.38 if has_trees else 0.99) * width_m
    return 1 / (1 + math.exp(-odds))


@kernel_apart
def _try_each(
    layers: Layers,
    conditions: Conditions,
    periods: NDArray[np.void],
    roads: NDArray[np.complex64],
    has_trees: Mask,
    fire: tuple[float, ...],
    surface: np.record,
    crown: np.record,
    holds: Mask,
) -> None:
    """Against the fuel of a road's own zone, and that of the zone on the fire's side of it."""
    origin_row, origin_col, multiplier, luck = fire
    rows, cols = holds.shape
    for row in range(rows):
        for col in range(cols):
            if not holds[row, col]:
                continue
            width_m = abs(complex(roads[row, col]))
            across = roads[row, col] / width_m
            if across.real * (col - origin_col) + across.imag * (origin_row - row) < 0:
                across = -across
            before_row = min(max(row + round(across.imag), 0), rows - 1)
            before_col = min(max(col - round(across.real), 0), cols - 1)
            for zone in (row * cols + col, before_row * cols + before_col):
                for period in periods:
                    if not (holds[row, col] and conditions.can_burn[layers.fuel_model.flat[zone]]):
                        break
                    fill_ellipses(surface, crown, layers, conditions, zone, period)
                    flames = edge_flames(surface, crown, across.real, across.imag)
                    intensity = np.float64(multiplier * flames.intensity_kw_m)
                    is_crowning = flames.fire_type > SURFACE_FIRE
                    flame_m = (
                        thomas_flame_length_m(intensity)
                        if is_crowning
                        else byram_flame_length_m(intensity)
                    )
                    holds[row, col] = (
                        width_m > WIDTH_PER_FLAME * flame_m
                        and breach_chance(intensity, width_m, has_trees[row, col]) < luck
                    )
