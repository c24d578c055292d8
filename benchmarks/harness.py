"""What the benchmarks share: the real data, and timing a whole command."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import xarray as xr

import geofire
from geofire.api.ground import Ground
from geofire.api.site import Site
from geofire.api.wind_sources import WeatherInputs
from geofire.cli.evaluate import with_interval
from geofire.mission.scenario import Scenario
from geofire.settings import Settings

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
NAPA = DATA / "landscapes" / "napa"
AREAS = {"grass": "38.6308, -122.4186", "timber": "38.6425, -122.6115"}
WEATHER = {"wind": "6 mph from NW", "moisture": "4,5,6,40,70"}
OTHER_LAND = (
    ("santa-ana-large/fbfm40.tif", "33.70, -117.55", "8 mph from NE"),
    ("santa-ana-large/fbfm40.tif", "33.62, -117.55", "5 mph from W"),
    ("santa-ana-large/fbfm40.tif", "33.80, -117.40", "9 mph from SW"),
    ("tubbs-2017/fbfm40r5.tif", "38.55, -122.70", "7 mph from S"),
    ("tubbs-2017/fbfm40r5.tif", "38.59, -122.74", "6 mph from E"),
    ("napa/fbfm40.tif", "38.55, -122.40", "10 mph from N"),
)


def ingest_napa(folder: Path) -> Path:
    geofire.ingest(
        fuel=NAPA / "fbfm40.tif",
        elevation=NAPA / "dem.tif",
        wind=DATA / "wind" / "isd_lite" / "724957-23213-2017.gz",
        out=folder / "napa.nc",
        overwrite=True,
    )
    return folder / "napa.nc"


def scenario_at(region: xr.Dataset, center: str, wind: str, settings: Settings) -> Scenario:
    weather = WeatherInputs(wind, moisture=WEATHER["moisture"])
    return Site.around(Ground(region, "benchmark"), center, None, weather, settings, False).scenario


def other_land(settings: Settings) -> tuple[Scenario, ...]:
    scenarios = []
    for fuel, center, wind in OTHER_LAND:
        path = DATA / "landscapes" / fuel
        region = geofire.ingest(
            fuel=path, elevation=path.with_name("dem.tif"), center=center, size="8km"
        )
        scenarios.append(scenario_at(region, center, wind, settings))
    return tuple(scenarios)


def run_command(*words: object) -> tuple[float, float]:
    """The seconds that a geofire command takes, and the peak megabytes of its largest process."""
    began = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "geofire", *map(str, words)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"geofire {' '.join(map(str, words))} failed")
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def report(
    name: str, value: float, unit: str, *, most: float | None = None, least: float | None = None
) -> None:
    line = f"{name:<58}{value:>12,.3f} {unit}"
    if most is not None:
        line += f"  (target: at most {most:g}, {'met' if value <= most else 'MISSED'})"
    if least is not None:
        line += f"  (target: at least {least:g}, {'met' if value >= least else 'MISSED'})"
    print(line, flush=True)


def table_row(name: str, figures: dict[str, Any], *more: str) -> None:
    cells = [
        with_interval(figures, key, style)
        for key, style in (("mean_cost", ".1f"), ("mean_acres", ".1f"), ("p_class_c", ".1%"))
    ]
    print(f"| {' | '.join([name, *cells, *more])} |", flush=True)
