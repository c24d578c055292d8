"""Tunes the shipped values of the pairs, on land other than the two benchmark areas.

`tune_defaults.py paper` prints the rows of `TUNED` in geofire/policies/paper/tunings.py, and
`tune_defaults.py field ie-dla+cfa-dla` that of `FIELD_TUNED`.
"""

import sys

from geofire.inputs.settings_file import load_settings
from geofire.mission.intervals import paired_difference
from geofire.policies.paper.pairs import PAIRS
from geofire.policies.registry import policy_for
from geofire.study.checkpoint import open_checkpoint
from geofire.study.runner import Runner
from geofire.study.runs import Study
from geofire.study.tuning import Search, axes_of
from geofire.workers import start_workers
from harness import other_land

PRESET, *NAMES = sys.argv[1:]
SEED = 1000
RUNS = {"paper": 180, "field": 60}[PRESET]
TRIALS_PER_AXIS = 6

settings = load_settings({"tuning": "paper"}, preset=PRESET)
study = Study(other_land(settings))
with start_workers() as workers, open_checkpoint(None) as checkpoint:
    runner = Runner(study, workers, checkpoint)
    for name in NAMES or reversed(PAIRS):
        policy = policy_for(name, settings)
        search = Search(runner, policy, SEED, RUNS)
        best = search.by_bayesian_optimisation(TRIALS_PER_AXIS * len(axes_of(policy)))
        winner = search.policy_at(search.points[best])
        change = paired_difference(*runner.results([winner, policy], SEED + 1, RUNS)).mean_cost
        print(f'"{name}": {winner.theta},  # cost on fresh fires {change:+.1f}', flush=True)
