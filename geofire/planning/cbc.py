"""Solves an integer program with the CBC that PuLP bundles."""

import warnings

import pulp

from geofire.errors import GeofireError


def solve_with_cbc(program: pulp.LpProblem) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # PuLP 4 will not bundle CBC.
        status = program.solve(pulp.PULP_CBC_CMD(msg=False, gapRel=0))
    if status != pulp.LpStatusOptimal:
        raise GeofireError(
            f"CBC ended with the status {pulp.LpStatus[status]}. Use the default solver."
        )
