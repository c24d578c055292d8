import numpy as np

from geofire.fire.growth.first_fire import nearest_fuel
from geofire.grid import Zone


def test_the_first_fire_does_not_straddle_a_barrier():
    burnable = ~np.eye(9, dtype=bool)
    assert not np.triu(nearest_fuel(burnable, Zone(5, 4), 20)).any()
    assert nearest_fuel(burnable, Zone(5, 4), 20).sum() == 20
