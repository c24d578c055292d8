"""Tunes the shipped values of the pairs, on land other than the two benchmark areas.

`tune_defaults.py paper` prints rows for `TUNED` in geofire/paper/policies/tunings.py, and
`tune_defaults.py field ie-dla+cfa-dla` one for `FIELD_TUNED`. That one is tuned as the
planner is fitted: for the least typical size, with the same fleet on the same land.

Many values cost about the same, so a small change in the simulator can end the search elsewhere
than at the shipped row. Replace a row only with one that beats it on fresh fires.
"""

import sys

from geofire.incident.settings_file import load_settings
from geofire.paper.policies.pairs import PAIRS
from geofire.simulation.policy_registry import policy_for
from geofire.study.checkpoint import open_checkpoint
from geofire.study.intervals import paired_difference
from geofire.study.runner import Runner, StudyRunner
from geofire.study.runs import Study
from geofire.study.tuning import Search, axes_of
from geofire.workers import start_workers
from harness import ATTACKED_LAND, DISPATCH, OTHER_LAND, other_land

PRESET, *NAMES = sys.argv[1:]
SEED = 1000
RUNS = {"paper": 180, "field": 96}[PRESET]
TRIALS_PER_AXIS = 6

IS_FIELD = PRESET == "field"

settings = load_settings({"tuning": "paper"}, preset=PRESET, fleet=DISPATCH if IS_FIELD else None)
study = Study(other_land(settings, ATTACKED_LAND if IS_FIELD else OTHER_LAND))
with start_workers() as workers, open_checkpoint(None) as checkpoint:
    runner = StudyRunner(study, Runner(workers, checkpoint))
    for name in NAMES or reversed(PAIRS):
        policy = policy_for(name, settings)
        search = Search(runner, policy, SEED, RUNS, "typical_acres" if IS_FIELD else "mean_cost")
        best = search.by_bayesian_optimisation(TRIALS_PER_AXIS * len(axes_of(policy)))
        winner = search.policy_at(search.points[best])
        change = paired_difference(*runner.results([winner, policy], SEED + 1, RUNS))
        print(
            f'"{name}": {winner.theta},  # on fresh fires: cost {change.mean_cost:+.1f}, '
            f"typical size x {change.typical_ratio:.2f}",
            flush=True,
        )
