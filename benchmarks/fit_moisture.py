"""Fits `Shade` in dead_moisture.py to Fosberg's tables, and checks it on all of their cases."""

import sys
from itertools import product
from pathlib import Path

import numpy as np

from geofire.fire.weather.dead_moisture import Shade
from geofire.position import Position
from harness import DATA, report

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from fosberg_cases import Reading, Tables

TABLES = Tables(DATA / "ground" / "tables")
FITTED_ON = 200  # of the 9,072 pairs of air and time
READINGS = {
    "mid-class, standard time, 40° N": Reading(),
    "daylight time": Reading(utc_offset=-7),
    "the same, at the start of each two hours": Reading(minutes_in=0, utc_offset=-7),
    "33° N": Reading(Position(33.0, -117.0)),
    "47° N": Reading(Position(47.0, -122.0)),
    "20% and 50% canopy, 10% and 40% slope": Reading(
        slopes_percent=(10, 40), covers_percent=(20, 50)
    ),
    "100% canopy": Reading(covers_percent=(0, 100)),
}


def fit() -> Shade:
    """Least squares."""
    weathers = TABLES.weathers(FITTED_ON, np.random.default_rng(0))
    grid = product((3.5, 3.75, 4.0, 4.25, 4.5, 4.75), (0.7, 0.8, 0.9, 1.0))
    return min(
        map(Shade._make, grid),
        key=lambda each: (TABLES.errors(weathers, Reading(), each) ** 2).mean(),
    )


print(f"Fitted: {fit()}\nShipped: {Shade()}")
for number, (name, reading) in enumerate(READINGS.items()):
    errors = TABLES.errors(
        TABLES.weathers(500 if number else None, np.random.default_rng(1)), reading
    )
    share = 100 * np.mean(np.abs(errors) <= 2)
    report(f"{name}: {len(errors):,} cases within 2 points", share, "%", least=90)
    print(f"  mean {errors.mean():+.2f}; over 2 points wetter in {np.mean(errors > 2):.1%}")
