from itertools import permutations

import numpy as np

from geofire.policies.assignment import assign
from geofire.policies.drone_tasking import share_out


def test_drones_share_the_work_with_the_least_flying():
    worth = np.zeros((20, 20))
    worth[2:6, 8:12] = worth[14:18, 8:12] = 1
    shares = share_out(worth, [(19, 10), (0, 10)])
    assert np.array_equal(sum(shares), worth)
    assert [share.sum() for share in shares] == [16, 16]
    distances = np.random.default_rng(0).random((4, 4))
    best = min(permutations(range(4)), key=lambda tasks: distances[range(4), tasks].sum())
    assert assign(distances.tolist()) == list(best)
