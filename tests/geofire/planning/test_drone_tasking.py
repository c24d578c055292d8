from itertools import permutations

import numpy as np

from geofire.planning.drone_tasking import share_out


def test_drones_share_the_work_with_the_least_flying():
    north, south = (np.argwhere(np.ones((2, 2))) + np.array([row, 9.0]) for row in (3, 15))
    shares = share_out(np.concatenate([north, south]), [(19, 10), (0, 10)])
    assert [share.tolist() for share in shares] == [south.tolist(), north.tolist()]


def test_four_drones_need_no_solver_program_and_match_brute_force(monkeypatch):
    monkeypatch.setattr("subprocess.Popen", None)
    rng = np.random.default_rng(0)
    positions = rng.uniform(0, 40, (4, 2))
    firsts = np.array([share[0] for share in share_out(rng.uniform(0, 40, (24, 2)), positions)])
    flown = [np.hypot(*(firsts[list(way)] - positions).T).sum() for way in permutations(range(4))]
    assert flown[0] == min(flown) < max(flown)
