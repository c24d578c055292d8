from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from builders import GRASS, paper_state, scenario
from geofire.drones.disc import Disc
from geofire.grid import Zone
from geofire.paper.policies.dynamic_programming import solve_by_dynamic_programming
from geofire.paper.policies.helicopter import cfa_dla
from geofire.paper.policies.integer_program import solve_by_integer_program
from geofire.paper.policies.lookahead import interval_estimation_problem, thompson_sampling_problem
from geofire.paper.policies.path_problem import PathProblem


@st.composite
def problems(draw):
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    shape = (draw(st.integers(1, 3)), draw(st.integers(1, 4)), draw(st.integers(2, 4)))
    start = Zone(int(rng.integers(shape[1])), int(rng.integers(shape[2])))
    barred = rng.random(shape) < 0.25
    barred[:, start.row, start.col] = False
    gain = np.where(barred, -np.inf, rng.normal(size=shape))
    loss = rng.random(shape) * draw(st.sampled_from([0, 0.3, 2]))
    reach, sight = (
        Disc.with_radius(draw(st.sampled_from(radii))) for radii in ([30, 45, 70], [0, 30, 45])
    )
    return PathProblem(start, reach, sight, gain, loss)


def brute_force(problem):
    moves, rows, cols = problem.gain.shape
    zones = [Zone(*zone) for zone in np.ndindex(rows, cols)]
    return max(problem.value(list(path)) for path in product(zones, repeat=moves))


@given(problems())
def test_dynamic_programming_pulp_and_brute_force_reach_the_same_optimum(problem):
    paths = [
        solve_by_dynamic_programming(problem),
        solve_by_integer_program(problem),
        solve_by_integer_program(problem.within_reach()),
    ]
    assert [problem.value(path) for path in paths] == pytest.approx([brute_force(problem)] * 3)


@pytest.mark.parametrize("pose", [interval_estimation_problem, thompson_sampling_problem])
def test_both_solvers_agree_on_the_lookaheads_of_a_real_belief(pose):
    place = scenario(np.full((9, 9), GRASS), drone={"reach_m": 90, "sight_radius_m": 45})
    problem = pose(paper_state(place, (5, 5)), cfa_dla, np.random.default_rng(0))
    best = problem.value(solve_by_dynamic_programming(problem))
    assert best > 0.1
    assert problem.value(solve_by_integer_program(problem)) == pytest.approx(best, abs=1e-4)
