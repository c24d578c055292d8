"""The ground that a fire burns on, as plain arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.fire.fuel_models import UNKNOWN_GROUND
from geofire.grid import Floats, Integers, Mask


class Layers(NamedTuple):
    """Grids of one shape, named as in the region: `fuel_model` is int16 and the rest float32."""

    fuel_model: Integers
    slope: Floats  # degrees
    aspect: Floats  # degrees from true north that the ground faces
    canopy_cover: Floats  # percent
    canopy_height: Floats  # m


@dataclass(frozen=True, eq=False)
class Landscape:
    layers: Layers
    beds: NDArray[np.void]  # `fuel_bed_table` at the day's moisture
    grid_north_deg: float = 0.0  # clockwise from true north

    @property
    def shape(self) -> tuple[int, ...]:
        return self.layers.fuel_model.shape

    @cached_property
    def burnable(self) -> Mask:
        """Zones that carry fire at this moisture."""
        return (self.beds["calm_rate_ms"] > 0).take(self.layers.fuel_model)

    @cached_property
    def unknown(self) -> Mask:
        return self.layers.fuel_model == UNKNOWN_GROUND

    @cached_property
    def rim(self) -> Mask:
        """Zones that touch the edge or unknown ground: fire there has left the map."""
        beyond = np.pad(self.unknown, 1, constant_values=True)
        across = beyond[:, :-2] | beyond[:, 1:-1] | beyond[:, 2:]
        return across[:-2] | across[1:-1] | across[2:]
