"""Where a fire could be soonest: the fast end of the simulated fires, with the wind turned."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from geofire.fire.growth.fire import Fire, Weathers
from geofire.fire.growth.landscape import Landscape, Terrain
from geofire.fire.growth.potential import Front
from geofire.fire.growth.seen_rate import never_slower
from geofire.grid import Floats, Mask

TURN_DEG = 30.0  # Assumed: as far as one simulated wind in ten has turned, either way.


class FastEnd(NamedTuple):
    arrival: Floats  # minutes; inf where it does not get
    front: Front  # as it passes


def fast_end(
    landscape: Landscape,
    steps: Weathers,
    spread_multiplier: float,
    zones: Mask,
    outline: Floats | None = None,
) -> FastEnd:
    """The sooner of two fires that start from these zones, and leave these (row, col) at once."""
    landscape = replace(landscape, conditions=never_slower(landscape.conditions))
    terrain = Terrain.of(landscape)
    lattices = []
    for turn in (-TURN_DEG, TURN_DEG):
        turned = [(until, wind._replace(from_deg=wind.from_deg + turn)) for until, wind in steps]
        fire = Fire.lit(
            terrain, terrain.limits, landscape, zones, turned, None, spread_multiplier, outline
        )
        lattices.append(fire.burn_freely().lattice)
    left, right = lattices
    arrival, *front = (
        np.where(left.arrival <= right.arrival, getattr(left, name), getattr(right, name))
        for name in ("arrival", *Front._fields)
    )
    return FastEnd(arrival, Front(*front))
