"""The overlap with the Tubbs Fire, by `fire.embers_per_mw_m`.

The overlap rises with the embers for as long as was tried, since they stand in for all that the
model lacks, such as gusts and burning houses. So there is no best value, only a least one.
"""

import statistics
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import geofire
from geofire.units import ACRES_PER_ZONE
from real_fires import WIND_AND_EMBERS, tubbs

TRIED = (0.002, 0.005, 0.01, 0.0125, 0.015, 0.0175, 0.02, 0.05, 0.5)
AIM = 0.42  # a median overlap of 0.40, with room for the luck of ten seeds
SEEDS = range(100, 110)  # not those of docs/validation.md

warnings.simplefilter("ignore", geofire.GeofireWarning)
with TemporaryDirectory() as scratch:
    fire = tubbs(Path(scratch))
    medians = {}
    for embers in TRIED:
        settings = {"fire": {"embers_per_mw_m": embers}}
        arrivals = [fire.arrival(**WIND_AND_EMBERS, settings=settings, seed=seed) for seed in SEEDS]
        overlaps = [fire.overlaps(arrival)[0] for arrival in arrivals]
        acres = statistics.median((arrival >= 0).sum() for arrival in arrivals) * ACRES_PER_ZONE
        medians[embers] = statistics.median(overlaps)
        print(
            f"{embers:<6} overlap {medians[embers]:.3f} ({min(overlaps):.2f} to "
            f"{max(overlaps):.2f}), {acres:,.0f} acres",
            flush=True,
        )
print(f"The fewest that reach {AIM}: {min(each for each in TRIED if medians[each] >= AIM)}")
