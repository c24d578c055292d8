"""Solves a `PathProblem` exactly, working back from the last move."""

import numpy as np

from geofire.compiled import kernel
from geofire.drones.disc import running_row_sums
from geofire.grid import Floats, Integers, Mask, Zone, distance_in_zones
from geofire.paper.policies.path_problem import PathProblem


def solve_by_dynamic_programming(problem: PathProblem) -> list[Zone]:
    moves, rows, cols = problem.gain.shape
    reach = problem.reach.half_widths
    sight = problem.sight.half_widths
    steps_from_start = distance_in_zones((rows, cols), *problem.start) / (len(reach) // 2 + 1)
    successor = np.zeros((moves, rows, cols, 2), np.int64)
    value = np.zeros((rows, cols))
    for move in reversed(range(moves)):
        score = problem.gain[move] + value
        value = np.full((rows, cols), -np.inf)
        origins = steps_from_start <= move
        loss = running_row_sums(problem.repeat_loss[move])
        _choose_moves(score, score.max(axis=1), loss, origins, reach, sight, value, successor[move])
    path = [problem.start]
    for move in range(moves):
        path.append(Zone(*successor[move][path[-1]].tolist()))
    return path[1:]


@kernel
def _choose_moves(
    score: Floats,
    best_in_row: Floats,
    running_loss: Floats,
    origins: Mask,
    reach: Integers,
    sight: Integers,
    value: Floats,
    successor: Integers,
) -> None:
    """The best move from each origin. `score` bounds a move's worth, so most need no overlap."""
    rows, cols = score.shape
    radius = len(reach) // 2
    best_row = best_col = 0
    for row in range(rows):
        for col in range(cols):
            if not origins[row, col]:
                continue
            # The last origin's choice, or the zone beside it, is a good first guess.
            if abs(best_row - row) > radius:
                best_row = row
            half = reach[best_row - row + radius]
            best_col = min(max(best_col, col - half), col + half)
            best = score[best_row, best_col]
            best -= _overlap(running_loss, sight, row, col, best_row, best_col)
            for to_row in range(max(row - radius, 0), min(row + radius + 1, rows)):
                if best_in_row[to_row] <= best:
                    continue
                half = reach[to_row - row + radius]
                for to_col in range(max(col - half, 0), min(col + half + 1, cols)):
                    if score[to_row, to_col] > best:
                        worth = score[to_row, to_col]
                        worth -= _overlap(running_loss, sight, row, col, to_row, to_col)
                        if worth > best:
                            best = worth
                            best_row = to_row
                            best_col = to_col
            value[row, col] = best
            successor[row, col, 0] = best_row
            successor[row, col, 1] = best_col


@kernel
def _overlap(
    running_loss: Floats, sight: Integers, row: int, col: int, to_row: int, to_col: int
) -> float:
    rows = running_loss.shape[0]
    cols = running_loss.shape[1] - 1
    radius = len(sight) // 2
    total = 0.0
    for shared in range(
        max(max(row, to_row) - radius, 0), min(min(row, to_row) + radius + 1, rows)
    ):
        half = sight[shared - row + radius]
        to_half = sight[shared - to_row + radius]
        first = max(col - half, to_col - to_half, 0)
        last = min(col + half + 1, to_col + to_half + 1, cols)
        if first < last:
            total += running_loss[shared, last] - running_loss[shared, first]
    return total
