"""The planner against standard practice, with the same eyes and safety rules, on the same fires.

    planner.py [cards] [houses] [eyes] [errors] [auto]

It prints the tables of docs/results.md. Brackets hold 95% intervals.
"""

import sys
import warnings
from functools import cache
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import xarray as xr

from geofire.grid import Zone
from geofire.incident.opening import open_incident
from geofire.incident.options import AirOptions, WeatherOptions
from geofire.incident.region import RegionGrid
from geofire.incident.settings_file import load_settings
from geofire.simulation.outlook import PlanVariant
from geofire.simulation.policy_registry import policy_for
from geofire.study.intervals import mean_interval, paired_difference, summarise
from geofire.study.runs import Job, Study
from geofire.workers import start_workers
from harness import AREAS, HOUSES, WEATHER, ingest_napa_with_stations, summer_air

RUNS, RUNS_AT_HOUSES = 200, 80
STARTS, RUNS_A_START = 60, 5
PRACTICE, PLANNER = "anchor-and-flank", "ensemble"
NO_DRONE = {"fleet": {"drones": []}}
SIGHT = {
    "by day": ({}, None),
    "in smoke that hides all beyond 100 m": ({"sight": {"smoke_m": 100}}, None),
    "at night, with night flying": ({"dispatch": {"night_flying": True}}, "2025-08-15 23:00"),
}
HOUSES_MPH = dict(zip(HOUSES, (12, 15), strict=True))
AT_HOUSES = {
    "as it is": {},
    "with no embers": {"fire": {"embers_per_mw_m": 0.0}},
    "with no margin for crews": {"fleet": {"escape_margin_minutes": 0}},
}
# The planner goes on assuming the usual errors.
OTHER_ERRORS = {
    "truth": {
        "spread_sigma": 0.7,
        "wind_speed_sigma": 0.35,
        "wind_direction_sigma_deg": 35,
        "drop_sigma": 0.7,
        "misclassified_share": 0.3,
    },
    "sight": {"report_error_m": 30},
}


@cache
def region():
    with TemporaryDirectory() as scratch:
        return xr.load_dataset(ingest_napa_with_stations(Path(scratch)))


def study_of(center, level, changes=None, wind=WEATHER["wind"], time=None):
    settings = load_settings({"format_version": 1} | (changes or {}), dispatch=level)
    weather = WeatherOptions(wind=wind, moisture=WEATHER["moisture"], time=time)
    with open_incident(center, region(), weather, AirOptions(), settings, for_study=True) as setup:
        return Study((setup.scenario,))


def flown(job):
    study, name, run = job
    return study.fly(Job(policy_for(name, study.scenarios[0].settings), 0, run)).outcome


def outcomes(study, name, runs=RUNS):
    with start_workers() as workers:
        done = workers.results(flown, ((study, name, run) for run in range(runs)))
        return [outcome for _, outcome in sorted(done, key=lambda each: each[0][2])]


def size_and_held(own):
    return f"{summarise(own).typical_acres:.1f}; {np.mean([each.held for each in own]):.0%}"


def change(ours, theirs):
    paired = paired_difference(ours, theirs)
    low, high = (end - 1 for end in paired.typical_ratio_ci95)
    return f"{paired.typical_ratio - 1:+.1%} ({low:+.1%} to {high:+.1%})"


def change_of_mean(ours, theirs):
    """As a share of their mean."""
    differences = np.subtract(ours, theirs) / np.mean(theirs)
    low, high = mean_interval(differences)
    return f"{differences.mean():+.0%} ({low:+.0%} to {high:+.0%})"


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


@cache
def on_a_card(area, level, has_drone, name):
    return outcomes(study_of(AREAS[area], level, None if has_drone else NO_DRONE), name)


def cards():
    for area, level in product(AREAS, ("low", "medium", "high")):
        cells = []
        for has_drone in (True, False):
            theirs, ours = (on_a_card(area, level, has_drone, each) for each in (PRACTICE, PLANNER))
            cells += [size_and_held(theirs), size_and_held(ours), change(ours, theirs)]
        row(f"{area}, {level}", *cells)


def reached_before_any_work(study, outcome):
    scenario = study.scenarios[0]
    units = scenario.constants
    first = min(
        *(each.dispatch_minutes for each in units.drop_aircraft.values()),
        *(each.shift[0] for each in units.crews.values()),
    )
    structures = scenario.surroundings.structures(outcome.window)
    return int((structures.first_minutes(outcome.arrival) <= first).sum())


def houses():
    for (words, changes), (center, mph) in product(AT_HOUSES.items(), HOUSES_MPH.items()):
        study = study_of(center, "high", changes, wind=f"{mph} mph from N")
        free, theirs, ours = (
            outcomes(study, name, RUNS_AT_HOUSES) for name in ("none", PRACTICE, PLANNER)
        )
        early = np.mean([reached_before_any_work(study, each) for each in free])
        reached = [[each.structures for each in own] for own in (free, theirs, ours)]
        means = (f"{each:.1f}" for each in (early, *np.mean(reached, axis=1)))
        row(f"{center}, {mph} mph, {words}", *means, change_of_mean(*reached[:0:-1]))
        if not changes:
            lost = [each.structures for each in theirs if not each.held]
            print(f"  practice loses {len(lost)} fires, with {sum(lost) / sum(reached[1]):.0%}")
            print(f"  the better of the two in each: {np.minimum(*reached[1:]).mean():.1f}")


def eyes():
    for (words, (changes, time)), area in product(SIGHT.items(), AREAS):
        if changes:
            theirs = outcomes(
                study_of(AREAS[area], "medium", changes | NO_DRONE, time=time), PRACTICE
            )
            ours = outcomes(study_of(AREAS[area], "medium", changes, time=time), PLANNER)
        else:
            theirs = on_a_card(area, "medium", False, PRACTICE)
            ours = on_a_card(area, "medium", True, PLANNER)
        row(f"{area}, {words}", size_and_held(theirs), size_and_held(ours), change(ours, theirs))


def errors():
    for area, center in AREAS.items():
        study = study_of(center, "medium", OTHER_ERRORS)
        theirs, ours = (outcomes(study, name) for name in (PRACTICE, PLANNER))
        row(area, size_and_held(theirs), size_and_held(ours), change(ours, theirs))


def start_and_day(ground, number):
    """On fuel 3 km or more inside the region, on a summer afternoon."""
    rng, fuel = np.random.default_rng(number), ground["fuel_model"].values
    while fuel[zone := Zone(*rng.integers(100, np.subtract(fuel.shape, 100)).tolist())] < 100:
        pass
    return RegionGrid(ground, "").position(zone), WeatherOptions(wind=summer_air(rng))


def met_both_ways(job):
    """Dollars an hour, the share that escapes, log acres and structures: by card and by auto."""
    ground, number = job
    position, weather = start_and_day(ground, number)
    figures = []
    for level in (None, "auto"):
        settings = load_settings(None, dispatch=level)
        with open_incident(position, ground, weather, AirOptions(), settings) as setup:
            settings = setup.scenario.settings
            plan = PlanVariant.from_report(
                setup.scenario, setup.smoke, policy_for(PLANNER, settings), number
            )
            own = [plan.outcome(run) for run in range(RUNS_A_START)]
        units = (*settings.fleet.helicopters, *settings.fleet.tankers, *settings.fleet.crews)
        dollars = sum(settings.dispatch.dollars_an_hour.of(each.profile) for each in units)
        means = np.mean([(not each.held, np.log(each.acres), each.structures) for each in own], 0)
        figures.append((dollars, *means))
    return figures


def auto():
    jobs = ((region(), number) for number in range(STARTS))
    with start_workers() as workers:
        results = [each for _, each in workers.results(met_both_ways, jobs)]
    dollars, escapes, logs, structures = np.transpose(results, (2, 1, 0))
    for name, own in zip(("the day's card", "auto"), np.mean(results, axis=0), strict=True):
        row(name, f"{own[0]:,.0f}", f"{own[1]:.1%}", f"{np.exp(own[2]):.1f}", f"{own[3]:.1f}")
    low, high = mean_interval(escapes[1] - escapes[0])
    print(f"cost {change_of_mean(*dollars[::-1])}; structures {change_of_mean(*structures[::-1])}")
    print(f"escapes {np.mean(escapes[1] - escapes[0]):+.1%} ({low:+.1%} to {high:+.1%})")
    print("typical size {:+.0%} to {:+.0%}".format(*np.expm1(mean_interval(logs[1] - logs[0]))))
    print(f"cheaper at {np.mean(dollars[1] < dollars[0]):.0%} of the starts,", end=" ")
    print(f"dearer at {np.mean(dollars[1] > dollars[0]):.0%}")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    parts = {each.__name__: each for each in (cards, houses, eyes, errors, auto)}
    for part in sys.argv[1:] or parts:
        print(f"\n{part}", flush=True)
        parts[part]()
