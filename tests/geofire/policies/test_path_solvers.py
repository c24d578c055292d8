from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geofire.fleet.disc import Disc
from geofire.grid import Zone
from geofire.policies.dynamic_programming import solve_by_dynamic_programming
from geofire.policies.path_problem import PathProblem


@st.composite
def problems(draw):
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    shape = (draw(st.integers(1, 3)), draw(st.integers(1, 4)), draw(st.integers(2, 4)))
    start = Zone(int(rng.integers(shape[1])), int(rng.integers(shape[2])))
    barred = rng.random(shape) < 0.25
    barred[:, start.row, start.col] = False
    gain = np.where(barred, -np.inf, rng.normal(size=shape))
    loss = rng.random(shape) * draw(st.sampled_from([0, 0.3, 2]))
    reach, sight = (Disc.of(draw(st.sampled_from(radii))) for radii in ([30, 45, 70], [0, 30, 45]))
    return PathProblem(start, reach, sight, gain, loss)


def brute_force(problem):
    moves, rows, cols = problem.gain.shape
    zones = [Zone(*zone) for zone in np.ndindex(rows, cols)]
    return max(problem.value(list(path)) for path in product(zones, repeat=moves))


@given(problems())
def test_dynamic_programming_finds_the_best_path(problem):
    assert problem.value(solve_by_dynamic_programming(problem)) == pytest.approx(
        brute_force(problem)
    )
