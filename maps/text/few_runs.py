"""What may be said from so many simulated fires."""

from collections.abc import Mapping
from typing import Any

FEWEST_RUNS = 20  # for an interval, or for "one in ten"


def with_intervals(runs: int) -> str:
    return "with 95% intervals" if runs >= FEWEST_RUNS else "which is too few for intervals"


def as_shown(figures: Mapping[str, Any], runs: int) -> dict[str, Any]:
    """Without their intervals at any depth, if the runs are too few. The JSON keeps them."""
    shown = dict(figures)
    for key, value in figures.items():
        if isinstance(value, Mapping):
            shown[key] = as_shown(value, runs)
        elif key.endswith("_ci95") and runs < FEWEST_RUNS:
            shown[key] = None
    return shown
