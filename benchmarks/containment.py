"""Prints the figures of docs/validation.md on drops and crews. Name parts to run only those."""

import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import geofire
from geofire.fire.weather.wind import Wind
from geofire.grid import Zone
from geofire.incident.region import RegionGrid
from geofire.incident.settings_file import load_settings
from geofire.suppression.attack.fire_edge import FireEdge
from geofire.units import M_PER_CHAIN
from harness import (
    DATA,
    WEATHER,
    report,
    scenario_at,
    uniform_region,
)

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))

from contain_cases import attack_as_in_contain, attacked, force_of

ONE_ACRE_ROWS = (
    ("SH5", 145, 2),
    ("SH7", 147, 2),
    ("GS2", 122, 10),
    ("GR2", 102, 4),
    ("TL6", 186, 4),
)


def against_contain() -> None:
    cases = pd.read_csv(DATA / "suppression" / "contain.csv").query("outrun == 0")
    is_held = (cases.status == "contained").to_numpy()
    print(f"Behave's Contain: {len(cases)} cases, of which {is_held.sum()} are contained")
    print("| Wind from | Held or not agrees | Size: median, 90th | Line | Time |")
    for from_deg in (0, 13, 22.5, 45, 200):
        fires = [attack_as_in_contain(case, from_deg) for case in cases.itertuples()]
        held = np.array([fire.held_minute is not None for fire in fires])
        ours = np.array([(each.acres, each.line_m, each.held_minute) for each in fires], float)
        theirs = cases[["final_size_acres", "line_length_ch", "time_min"]].to_numpy()
        errors = np.abs(ours / theirs / (1, M_PER_CHAIN, 1) - 1)[held & is_held]
        cells = ["{:.1%}, {:.1%}".format(*np.percentile(each, (50, 90))) for each in errors.T]
        print(
            f"| {from_deg}° | {(held == is_held).sum()} of {len(cases)} | {' | '.join(cells)} |",
            "held here alone:",
            cases.case[held & ~is_held].tolist(),
            "lost here alone:",
            cases.case[~held & is_held].tolist(),
        )


def middle_of(region) -> tuple[float, float]:
    grid = RegionGrid(region, "")
    return grid.position(Zone(grid.shape[0] // 2, grid.shape[1] // 2))


def one_acre() -> None:
    print("| Fuel, wind | Held | Typical acres |")
    fleet = {"helicopters": [{"cycle_minutes": 2.9}], "drones": [{}]}
    for name, fuel, mph in ONE_ACRE_ROWS:
        region = uniform_region(400, fuel)
        weather = WEATHER | {"wind": f"{mph} mph from NW"}
        made = geofire.plan(middle_of(region), region=region, acres=1, fleet=fleet, **weather)
        figures = made["outlook"]["planned"]
        print(f"| {name}, {mph} mph | {figures['p_held']:.0%} | {figures['typical_acres']:.3g} |")


def speed() -> None:
    region = uniform_region(200)
    scenario = scenario_at(
        region, "{}, {}".format(*middle_of(region)), "4 mph from NW", load_settings(None)
    )
    landscape = scenario.landscape
    crews = [{"profile": "engine", "arrives_minutes": 25}]
    for name, tactic in (("one tactic", "rear"), ("the best of three tactics", "auto")):
        helicopter = {"cycle_minutes": 2.9, "dispatch_minutes": 17, "tactic": tactic}
        force = force_of(landscape, helicopters=[helicopter], crews=crews)
        seconds = []
        for _ in range(30):
            began = time.perf_counter()
            fire = FireEdge.unlit(landscape)
            fire.light_around(Zone(*np.floor_divide(landscape.shape, 2)), 1.0)
            winds = [(minute, Wind(1.788, 315)) for minute in range(10, 121, 10)]
            attack = attacked(fire, force, winds)
            seconds.append(time.perf_counter() - began)
        title = f"An attacked fire of {attack.acres:.1f} acres, {name}"
        report(title, 1000 * float(np.median(seconds)), "ms", most=20)


if __name__ == "__main__":
    warnings.simplefilter("ignore", geofire.GeofireWarning)
    for part in (against_contain, one_acre, speed):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
