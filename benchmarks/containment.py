"""Prints the figures of docs/validation.md on drops and crews."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from contain_cases import attack_as_in_contain
from harness import DATA


def against_contain() -> None:
    cases = pd.read_csv(DATA / "suppression" / "contain.csv").query("outrun == 0")
    is_held = (cases.status == "contained").to_numpy()
    print(f"Behave's Contain: {len(cases)} cases, of which {is_held.sum()} are contained")
    print("| Wind from | Held or not agrees | Size: median, 90th | Line | Time |")
    for from_deg in (0, 13, 22.5, 45, 200):
        fires = [attack_as_in_contain(case, from_deg) for case in cases.itertuples()]
        held = np.array([fire.held_minute is not None for fire in fires])
        ours = np.array([(each.fire.acres, each.line_m, each.held_minute) for each in fires], float)
        theirs = cases[["final_size_acres", "line_length_ch", "time_min"]] * (1, 20.1168, 1)
        errors = np.abs(ours / theirs.to_numpy() - 1)[held & is_held]
        cells = ["{:.1%}, {:.1%}".format(*np.percentile(each, (50, 90))) for each in errors.T]
        print(
            f"| {from_deg}° | {(held == is_held).sum()} of {len(cases)} | {' | '.join(cells)} |",
            "held here alone:",
            cases.case[held & ~is_held].tolist(),
            "lost here alone:",
            cases.case[~held & is_held].tolist(),
        )


if __name__ == "__main__":
    against_contain()
