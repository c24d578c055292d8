"""Solves an integer program with the CBC that PuLP bundles."""

import warnings

import pulp

from geofire.errors import GeofireError


def solve_with_cbc(program: pulp.LpProblem) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # PuLP 4 will not bundle CBC.
        try:
            status = program.solve(pulp.PULP_CBC_CMD(msg=False, gapRel=0))
        except (OSError, pulp.PulpSolverError) as error:  # as on Apple Silicon without Rosetta
            raise GeofireError(
                f"PuLP's CBC does not run on this machine ({error}). Use the default solver."
            ) from error
    if status != pulp.LpStatusOptimal:
        raise GeofireError(
            f"CBC ended with the status {pulp.LpStatus[status]}. Use the default solver."
        )
