"""Plans for California's real starts, against how those fires ended. Nothing is fitted to them.

Half of real fires never pass a quarter acre, and only those that did are taken. Each is planned
from that size, and from a plan's default. The records have no weather, so each gets a summer day's.
"""

import warnings
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

import geofire
from geofire.incident.opening import open_incident
from geofire.incident.options import AirOptions, WeatherOptions
from geofire.incident.settings_file import load_settings
from geofire.simulation.outlook import PlanVariant
from geofire.simulation.policy_registry import policy_for
from geofire.study.intervals import chance_interval, mean_interval, share_held_at_ten_acres
from geofire.workers import start_workers
from harness import DATA, stations_file, summer_air

FUELS = {"santa-ana-large": "fbfm40.tif", "napa": "fbfm40.tif", "tubbs-2017": "fbfm40r5.tif"}
SIZES = {"a quarter acre": {"first_fire_max_acres": 0.25}, "the default": {}}
RUNS_A_START = 2
MONTHS, HOURS = (5, 10), (9, 20)


def ingested(name, scratch):
    folder, out = DATA / "landscapes" / name, scratch / f"{name}.nc"
    rasters = [folder / f"{layer}.tif" for layer in ("dem", "cc", "ch", "cbh", "cbd")]
    geofire.ingest(
        *rasters, fuel=folder / FUELS[name], fire_stations=stations_file(scratch), out=out
    )
    return out


def from_first_size(setup, changes, seed):
    scenario = setup.scenario
    settings = scenario.settings.with_scenario(**changes)
    scenario = replace(scenario, constants=replace(scenario.constants, settings=settings))
    plan = PlanVariant.from_report(scenario, setup.smoke, policy_for("ensemble", settings), seed)
    return share_held_at_ten_acres([plan.outcome(run) for run in range(RUNS_A_START)])


def planned(fire):
    """The share of its runs that are held at ten acres, by first size. None if nothing can burn."""
    warnings.simplefilter("ignore")
    rng = np.random.default_rng(fire["index"])
    time = f"{fire['discovery_date']} {rng.integers(HOURS[0], HOURS[1] + 1):02}:00"
    weather = WeatherOptions(wind=summer_air(rng), time=time)
    place, ground = (fire["latitude"], fire["longitude"]), fire["region"]
    try:
        with open_incident(place, ground, weather, AirOptions(), load_settings(None)) as setup:
            crews = setup.scenario.constants.crews.values()
            return {
                "first crew": min((each.shift[0] for each in crews), default=np.nan),
                **{
                    name: from_first_size(setup, each, fire["index"])
                    for name, each in SIZES.items()
                },
            }
    except geofire.GeofireError as error:
        if not str(error).startswith(("Nothing can burn", "The region has no data")):
            raise
        return None


def main():
    fires = pd.read_csv(DATA / "outcomes" / "california_hindcast.csv").reset_index()
    is_summer = pd.to_datetime(fires.discovery_date).dt.month.between(*MONTHS)
    fires = fires[is_summer & (fires.size_acres > 0.25) & fires.landscape.isin(FUELS)]
    with TemporaryDirectory() as scratch, start_workers() as workers:
        regions = {name: ingested(name, Path(scratch)) for name in FUELS}
        fires = fires.assign(region=fires.landscape.map(regions))
        results = workers.results(planned, fires.to_dict("records"))
        starts = pd.DataFrame(fire | ours for fire, ours in results if ours)
    print(f"{len(starts)} of {len(fires)} starts have fuel near them")
    print(f"{(starts.size_acres <= 1).mean():.0%} ended at an acre or less")
    print(f"The first crew takes {starts['first crew'].median():.0f} minutes at the median")
    real = chance_interval(int(starts.ten_acres.sum()), len(starts))
    print("real {:.1%} ({:.1%} to {:.1%})".format(starts.ten_acres.mean(), *real))
    for name in SIZES:
        figures = starts[name].mean(), *mean_interval(starts[name])
        auc = roc_auc_score(starts.ten_acres, starts[name])
        print(name, "{:.1%} ({:.1%} to {:.1%})".format(*figures), f"AUC {auc:.2f}")
    for groups in ("landscape", "commonest_fuel_near"):
        by_group = starts.groupby(groups)
        print(by_group[["ten_acres", *SIZES]].mean().assign(starts=by_group.size()).round(2))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main()
