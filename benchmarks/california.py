"""Plans for California's real starts, against how those fires ended. Nothing is fitted to them.

A plan begins with a fire of a quarter acre to two acres, so it is compared with the real fires that
passed a quarter acre. The records have no weather or hour, so each start gets a summer day's.
"""

import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import geofire
from geofire.incident.opening import open_incident
from geofire.incident.options import AirOptions, WeatherOptions
from geofire.incident.settings_file import load_settings
from geofire.simulation.outlook import PlanVariant
from geofire.simulation.policy_registry import policy_for
from geofire.study.intervals import chance_interval, mean_interval
from geofire.workers import start_workers
from harness import DATA, stations_file, summer_air

FUELS = {"santa-ana-large": "fbfm40.tif", "napa": "fbfm40.tif", "tubbs-2017": "fbfm40r5.tif"}
RUNS_A_START = 2
MONTHS, HOURS = (5, 10), (9, 20)


def ingested(name, scratch):
    folder, out = DATA / "landscapes" / name, scratch / f"{name}.nc"
    rasters = [folder / f"{layer}.tif" for layer in ("dem", "cc", "ch", "cbh", "cbd")]
    geofire.ingest(
        *rasters, fuel=folder / FUELS[name], fire_stations=stations_file(scratch), out=out
    )
    return out


def planned(fire):
    """Each run's first size, and how it ended. There are none where nothing can burn."""
    rng = np.random.default_rng(fire["index"])
    time = f"{fire['discovery_date']} {rng.integers(HOURS[0], HOURS[1] + 1):02}:00"
    weather = WeatherOptions(wind=summer_air(rng), time=time)
    place, ground = (fire["latitude"], fire["longitude"]), fire["region"]
    try:
        with open_incident(place, ground, weather, AirOptions(), load_settings(None)) as setup:
            policy = policy_for("ensemble", setup.scenario.settings)
            plan = PlanVariant.from_report(setup.scenario, setup.smoke, policy, fire["index"])
            runs = [(plan.fire(run), plan.outcome(run)) for run in range(RUNS_A_START)]
    except geofire.GeofireError as error:
        if not str(error).startswith(("Nothing can burn", "The region has no data")):
            raise
        return []
    return [
        fire | {"first_acres": truth.first_acres, "ours": outcome.is_held_at_ten_acres}
        for truth, outcome in runs
    ]


def main():
    fires = pd.read_csv(DATA / "outcomes" / "california_hindcast.csv").reset_index()
    is_summer = pd.to_datetime(fires.discovery_date).dt.month.between(*MONTHS)
    fires = fires[is_summer & (fires.size_acres > 0.25) & fires.landscape.isin(FUELS)]
    with TemporaryDirectory() as scratch, start_workers() as workers:
        regions = {name: ingested(name, Path(scratch)) for name in FUELS}
        fires = fires.assign(region=fires.landscape.map(regions))
        results = workers.results(planned, fires.to_dict("records"))
        runs = pd.DataFrame(run for _, own in results for run in own)
    starts = runs.groupby("index")[["ten_acres", "ours"]].mean()
    real = chance_interval(int(starts.ten_acres.sum()), len(starts))
    print(f"{len(starts)} of {len(fires)} starts have fuel near them")
    print("real {:.1%} ({:.1%} to {:.1%})".format(starts.ten_acres.mean(), *real))
    print(
        "geofire {:.1%} ({:.1%} to {:.1%})".format(starts.ours.mean(), *mean_interval(starts.ours))
    )
    for groups in ("landscape", "commonest_fuel_near", pd.cut(runs.first_acres, (0, 0.5, 1, 2))):
        by_group = runs.groupby(groups, observed=True)
        print(by_group[["ten_acres", "ours"]].mean().assign(runs=by_group.size()).round(2))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main()
