"""Gives each aircraft a task, by an integer program."""

import numpy as np
import pulp

from geofire.planning.cbc import solve_with_cbc


def assign(distances: list[list[float]]) -> list[int]:
    """A different task for each aircraft, with the least distance in all."""
    program = pulp.LpProblem("assignment", pulp.LpMinimize)
    numbers = range(len(distances))
    takes = [
        [program.add_variable(f"takes_{one}_{task}", cat=pulp.LpBinary) for task in numbers]
        for one in numbers
    ]
    program += pulp.lpSum(
        distances[one][task] * takes[one][task] for one in numbers for task in numbers
    )
    for number in numbers:
        program += pulp.lpSum(takes[number]) == 1
        program += pulp.lpSum(row[number] for row in takes) == 1
    solve_with_cbc(program)
    return [int(np.argmax([choice.value() for choice in row])) for row in takes]
