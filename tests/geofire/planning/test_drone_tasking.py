from itertools import permutations

import numpy as np

from geofire.planning.assignment import assign
from geofire.planning.drone_tasking import share_out


def test_drones_share_the_work_with_the_least_flying():
    north, south = (np.argwhere(np.ones((2, 2))) + np.array([row, 9.0]) for row in (3, 15))
    shares = share_out(np.concatenate([north, south]), [(19, 10), (0, 10)])
    assert [share.tolist() for share in shares] == [south.tolist(), north.tolist()]
    distances = np.random.default_rng(0).random((4, 4))
    best = min(permutations(range(4)), key=lambda tasks: distances[range(4), tasks].sum())
    assert assign(distances.tolist()) == list(best)
