"""The paper's study on both benchmark areas. It prints the tables of docs/results.md."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import geofire
from geofire.cli.evaluate import with_interval
from geofire.paper.policies.pairs import PAIRS
from harness import AREAS, WEATHER, ingest_napa, table_row

BEST = "ie-dla+cfa-dla"

with TemporaryDirectory() as scratch:
    study: dict[str, Any] = {
        "region": ingest_napa(Path(scratch)),
        "preset": "paper",
        "runs": 500,
        **WEATHER,
    }
    for area, center in AREAS.items():
        results = geofire.evaluate(
            **study, center=center, policy=["none", *PAIRS, "ensemble", "perfect-sight"]
        )
        print(f"\n{area}")
        for name, figures in results["policies"].items():
            skill = figures["belief"]["skill"]
            table_row(name, figures, "" if skill is None else f"{skill:.2f}")
        for each in results["differences"]:
            if {BEST, "ensemble"} & {each["policy"], each["baseline"]}:
                print(
                    f"cost of {each['policy']} less {each['baseline']}: "
                    f"{with_interval(each, 'mean_cost', '+.1f')}"
                )
        theirs = geofire.evaluate(**study, center=center, policy=BEST, settings={"tuning": "paper"})
        table_row(f"{BEST}, the paper's values", theirs["policies"][BEST])
        for acres in (1, 2.5, 5, 7.5, 9.5):
            sized = geofire.evaluate(
                **study | {"runs": 200}, center=center, policy=["none", BEST], acres=acres
            )
            chances = [
                with_interval(figures, "p_class_c", ".0%") for figures in sized["policies"].values()
            ]
            print(f"first fire of {acres} acres, class C: {' | '.join(chances)}", flush=True)
