"""A survey of `napa` beside plans, and its speed. Name parts to run only those.

survey.py [against_plans] [county] [low_card] [workers] [staging]
"""

import sys
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import xarray as xr

import geofire
from geofire.errors import collected_notes
from geofire.incident.opening import open_incident
from geofire.incident.options import AirOptions, WeatherOptions
from geofire.incident.region import RegionGrid
from geofire.incident.settings_file import load_settings
from geofire.simulation.outlook import PlanVariant
from geofire.simulation.policy_registry import policy_for
from geofire.study.intervals import share_held, share_held_at_ten_acres, typical_acres
from geofire.workers import start_workers
from harness import WEATHER, ingest_napa_with_stations, report, run_command
from maps.text.survey_changes import staging_lines

STARTS = 30
RUNS = (100, 100), (30, 30), (8, 100)  # of a survey, and of a plan
SENT = (
    {"dispatch": "high"},
    {"dispatch": "medium"},
    {"fleet": {"helicopters": [{}], "drones": [{}]}},
    {"dispatch": "high"},
    {"dispatch": "low"},
)


def figures_of(fires):
    size = typical_acres([each.acres for each in fires])
    return share_held(fires), share_held_at_ten_acres(fires), np.log(size)


def planned_and_surveyed(job):
    """For each pair of RUNS, the plan's figures and the survey's."""
    region, position, wind, sent = job
    settings, weather = load_settings(None, **sent), WeatherOptions(wind=wind)
    figures = []
    with collected_notes(), TemporaryDirectory() as scratch:
        with open_incident(position, region, weather, AirOptions(), settings) as setup:
            policy = policy_for(settings.policy, settings)
            plan = PlanVariant.from_report(setup.scenario, setup.smoke, policy, 0)
            fires = [plan.outcome(run) for run in range(100)]
        (points := Path(scratch, "start.csv")).write_text("lat,lon\n{},{}".format(*position))
        given = {"region": region, "points": points, "wind": wind, "workers": 1}
        for of_the_survey, of_the_plan in RUNS:
            (row,) = geofire.survey(**given, **sent, runs=of_the_survey)["starts"]
            surveyed = row["p_held"], row["p_ten_acres"], np.log(row["typical_acres"])
            figures.append((figures_of(fires[:of_the_plan]), surveyed))
    return [*figures, (figures_of(fires), figures_of(fires[:8]))]


def against_plans(path):
    """At random starts, each with a summer afternoon of its own."""
    region, rng = xr.load_dataset(path), np.random.default_rng(33)
    zones = rng.choice(np.argwhere(region["fuel_model"].values > 100), STARTS)
    jobs = [
        (
            path,
            RegionGrid(region, "").position(zone),
            f"{rng.integers(2, 16)} mph from {rng.integers(360)}, "
            f"{rng.integers(70, 101)}F, RH {rng.integers(12, 61)}%",
            SENT[number % len(SENT)],
        )
        for number, zone in enumerate(zones)
    ]
    with start_workers() as workers:
        figures = np.array([each for _, each in workers.results(planned_and_surveyed, jobs)])
    held = figures[:, 0, 0, 0]
    print(
        f"The plans hold {held.mean():.0%}; 20 to 80% at {(abs(held - 0.5) <= 0.3).sum()} starts."
    )
    names = [f"A survey of {ours} runs, less a plan of {theirs}" for ours, theirs in RUNS]
    for number, name in enumerate([*names, "A plan of 8 runs, less one of 100"]):
        held, at_ten, log_size = (figures[:, number, 1] - figures[:, number, 0]).T
        print(name)
        report("  held, the mean of the differences' sizes", abs(held).mean(), "", most=0.1)
        report("  the same at ten acres", abs(at_ten).mean(), "", most=0.1)
        report("  held, their mean", held.mean(), "")
        report("  held, the most hopeful", held.max(), "")
        report("  typical size, as a ratio", np.exp(log_size.mean()), "times")


def timed(path, grid, wind=WEATHER["wind"], workers=2, level="high"):
    given = "--region", path, "--grid", grid, "--wind", wind, "--moisture", WEATHER["moisture"]
    more = "--dispatch", level, "--workers", workers, "--out", path.parent / "out", "--overwrite"
    return run_command("survey", *given, *more)


def county(path):
    tenth_s, tenth_mb = timed(path, "1580m")
    seconds, megabytes = timed(path, "500m")
    report("500 m grid (2,304 starts), high card, 6 mph", seconds, "s", most=300)
    report("  its largest process", megabytes, "MB", most=1024)
    report(
        "  time for each start, over that of 225 starts", seconds / 2304 / (tenth_s / 225), "times"
    )
    report("  memory, over that of 225 starts", megabytes / tenth_mb, "times")
    seconds, megabytes = timed(path, "500m", "15 mph from NW")
    report("The same at 15 mph", seconds, "s", most=900)
    report("  its largest process", megabytes, "MB", most=1024)


def low_card(path):
    report("The low card at 6 mph", timed(path, "500m", level="low")[0], "s", most=300)


def workers(path):
    one, two = (timed(path, "1km", workers=count)[0] for count in (1, 2))
    report("Two workers against one, on 576 starts", one / two, "times", least=1.8)


def staging(path):
    given = {"grid": "1km", "dispatch": "medium", "stage": "1 helicopter"}
    made = geofire.survey(region=path, **given, **WEATHER)
    print(*staging_lines(made["staging"], made["runs"]), sep="\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with TemporaryDirectory() as scratch:
        napa = ingest_napa_with_stations(Path(scratch))
        for part in (against_plans, county, low_card, workers, staging):
            if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
                part(napa)
