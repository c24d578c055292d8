"""The paper's integer program for a `PathProblem`."""

from typing import Any

import numpy as np
import pulp

from geofire.drones.disc import Disc
from geofire.grid import Zone
from geofire.paper.policies.path_problem import PathProblem
from geofire.planning.cbc import solve_with_cbc

Choices = dict[Zone, Any]


def solve_by_integer_program(problem: PathProblem) -> list[Zone]:
    program, moves = build_program(problem)
    solve_with_cbc(program)
    return [max(choices, key=lambda zone: choices[zone].value()) for choices in moves]


def build_program(problem: PathProblem) -> tuple[pulp.LpProblem, list[Choices]]:
    """With no repeat loss this is TS-DLA's linear program; with one, IE-DLA's, linearised."""
    program = pulp.LpProblem("drone_path", pulp.LpMaximize)
    shape = problem.gain.shape[1:]

    def any_within(disc: Disc, zone: Zone, choices: Choices) -> Any:
        rows, cols = np.nonzero(disc.around(zone, shape))
        near = zip(rows.tolist(), cols.tolist(), strict=True)
        return pulp.lpSum(choices[Zone(*other)] for other in near if other in choices)

    objective = []
    moves = []
    last = {problem.start: 1}
    for move, (gain, loss) in enumerate(zip(problem.gain, problem.repeat_loss, strict=True)):
        choices = {
            Zone(row, col): program.add_variable(f"x_{move}_{row}_{col}", cat=pulp.LpBinary)
            for row, col in np.argwhere(np.isfinite(gain)).tolist()
        }
        program += pulp.lpSum(choices.values()) == 1
        for zone, chosen in choices.items():
            program += any_within(problem.reach, zone, last) - chosen >= 0
            objective.append(float(gain[zone]) * chosen)
        # A product of two binaries that costs something settles on its lower bound.
        for row, col in np.argwhere(loss > 0).tolist():
            before, now = (
                any_within(problem.sight, Zone(row, col), each) for each in (last, choices)
            )
            twice = program.add_variable(f"twice_{move}_{row}_{col}", lowBound=0)
            program += twice >= before + now - 1
            objective.append(-float(loss[row, col]) * twice)
        moves.append(choices)
        last = choices
    program += pulp.lpSum(objective)
    return program, moves
