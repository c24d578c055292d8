"""The integer program that places units: each start is served by its few nearest."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pulp

from geofire.errors import GeofireError

_FOR_A_MOVE = 1e-6  # of the most that a unit is worth at a start, so that none moves for nothing


class Demand(NamedTuple):
    """Of one start."""

    worth: Mapping[int, float]  # of a unit that comes from each site
    sent: int  # so many units


def worth_of(demands: Sequence[Demand], units: Mapping[int, int]) -> float:
    """With so many units at each site."""
    total = 0.0
    for worth, sent in demands:
        values = [value for site, value in worth.items() for _ in range(units.get(site, 0))]
        total += sum(sorted(values, reverse=True)[:sent])
    return total


def best_changes(
    demands: Sequence[Demand],
    units: Mapping[int, int],
    count: int,
    movable: Mapping[int, int] | None = None,
) -> dict[int, int]:
    """To the `units` at each site: `count` more, or at most so many of the `movable` ones moved."""
    most = max((value for each in demands for value in each.worth.values()), default=0)
    if not most:
        return {}
    program = pulp.LpProblem("staging", pulp.LpMaximize)
    sites = sorted({site for each in demands for site in each.worth})
    added = {site: program.add_variable(f"add_{site}", 0, count, "Integer") for site in sites}
    taken = {
        site: program.add_variable(f"take_{site}", 0, number, "Integer")
        for site, number in sorted((movable or {}).items())
    }
    worths = []
    for start, (worth, sent) in enumerate(demands):
        goes = {site: program.add_variable(f"send_{start}_{site}", 0) for site in worth}
        program += pulp.lpSum(goes.values()) <= sent
        for site, variable in goes.items():
            program += variable <= units.get(site, 0) + added[site] - taken.get(site, 0)
            worths.append((variable, worth[site] / most))
    program += pulp.lpSum(added.values()) <= count
    program += pulp.lpSum(added.values()) == (
        count if movable is None else pulp.lpSum(taken.values())
    )
    program.setObjective(pulp.LpAffineExpression(worths) - _FOR_A_MOVE * pulp.lpSum(taken.values()))
    # HiGHS has wheels for Apple Silicon, which the CBC that comes with PuLP has not.
    if (
        status := program.solve(pulp.HiGHS(msg=False, threads=1, gapRel=0))
    ) != pulp.LpStatusOptimal:
        raise GeofireError(
            f"The solver ended with the status {pulp.LpStatus[status]}. Try fewer starts."
        )
    changes = Counter({site: round(each.value()) for site, each in added.items()})
    changes.subtract({site: round(each.value()) for site, each in taken.items()})
    return {site: number for site, number in sorted(changes.items()) if number}
