"""What the benchmarks share: the real data, and timing a whole command."""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import rasterio
import xarray as xr

import geofire
from geofire.cli.evaluate import with_interval
from geofire.grid import Zone
from geofire.incident.opening import open_incident
from geofire.incident.options import AirOptions, WeatherOptions
from geofire.incident.region import RegionGrid
from geofire.incident.values import DEFAULT_MOISTURE
from geofire.mission.scenario import Scenario
from geofire.settings.model import Settings

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
NAPA = DATA / "landscapes" / "napa"
AREAS = {"grass": "38.6308, -122.4186", "timber": "38.6425, -122.6115"}
WEATHER = {"wind": "6 mph from NW", "moisture": "4,5,6,40,70"}
DISPATCH = {
    "helicopters": [{}],
    "drones": [{}],
    "crews": [
        {"profile": "engine", "arrives_minutes": 25},
        {"profile": "hand-crew", "arrives_minutes": 45},
    ],
}
HOUSES = ("38.4797, -122.6069", "38.5260, -122.5555")
FIVE_CREWS = DISPATCH | {
    "crews": [
        *({"profile": "engine", "arrives_minutes": minute} for minute in (15, 20, 25)),
        {"profile": "hand-crew", "arrives_minutes": 35},
        {"profile": "dozer", "arrives_minutes": 45},
    ]
}
OTHER_LAND = (
    ("santa-ana-large/fbfm40.tif", "33.70, -117.55", "8 mph from NE"),
    ("santa-ana-large/fbfm40.tif", "33.62, -117.55", "5 mph from W"),
    ("santa-ana-large/fbfm40.tif", "33.80, -117.40", "9 mph from SW"),
    ("tubbs-2017/fbfm40r5.tif", "38.55, -122.70", "7 mph from S"),
    ("tubbs-2017/fbfm40r5.tif", "38.59, -122.74", "6 mph from E"),
    ("napa/fbfm40.tif", "38.55, -122.40", "10 mph from N"),
)
# Grass, and then timber, in weather in which a dispatch holds some fires and loses others. Each is
# 4 km or more from the benchmark areas.
ATTACKED_LAND = (
    ("napa/fbfm40.tif", "38.586, -122.401", "6 mph from SW"),
    ("napa/fbfm40.tif", "38.483, -122.604", "6 mph from N"),
    ("tubbs-2017/fbfm40r5.tif", "38.597, -122.747", "5 mph from W"),
    ("tubbs-2017/fbfm40r5.tif", "38.409, -122.778", "7 mph from S"),
    ("napa/fbfm40.tif", "38.56, -122.56", "6 mph from NE"),
    ("napa/fbfm40.tif", "38.547, -122.481", "7 mph from W"),
    ("tubbs-2017/fbfm40r5.tif", "38.416, -122.618", "6 mph from NW"),
    ("napa/fbfm40.tif", "38.55, -122.40", "5 mph from N"),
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


def stations_file(folder: Path) -> Path:
    """California's. The list has no tanker in reach, so two of CAL FIRE's bases are added."""
    listed = (DATA / "outcomes" / "stations_california.csv").read_text("utf-8").rstrip()
    bases = ("Sonoma airport,38.509,-122.813", "Hemet-Ryan airport,33.734,-117.022")
    rows = "".join(f"\n,{base},,S-2T,1,2" for base in bases)
    (folder / "stations.csv").write_text(f"{listed}{rows}\n", "utf-8")
    return folder / "stations.csv"


def summer_air(rng: np.random.Generator) -> str:
    return (
        f"{rng.integers(2, 13)} mph from {rng.integers(360)}, "
        f"{rng.integers(70, 101)}F, RH {rng.integers(12, 61)}%"
    )


def ingest_napa_with_stations(folder: Path) -> Path:
    """With its canopy, its buildings and California's stations. Its roads are inferred."""
    stations, out = stations_file(folder), folder / "stations.nc"
    geofire.ingest(ingest_napa_whole(folder), fire_stations=stations, out=out, overwrite=True)
    return out


def ingest_napa_whole(folder: Path) -> Path:
    """With its canopy and buildings."""
    buildings = DATA / "landscapes" / "sonoma-buildings" / "buildings.geojson"
    geofire.ingest(NAPA, assets=buildings, out=folder / "whole.nc", overwrite=True)
    return folder / "whole.nc"


def scenario_at(region: xr.Dataset, center: str, wind: str, settings: Settings) -> Scenario:
    weather = WeatherOptions(wind=wind, moisture=WEATHER["moisture"])
    with open_incident(center, region, weather, AirOptions(), settings, for_study=True) as setup:
        return setup.scenario


def other_land(
    settings: Settings, sites: tuple[tuple[str, str, str], ...] = OTHER_LAND
) -> tuple[Scenario, ...]:
    scenarios = []
    for fuel, center, wind in sites:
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


def uniform_region(side: int, fuel: int = 102) -> xr.Dataset:
    """Flat ground of one fuel model, on the central meridian of its UTM zone."""
    with TemporaryDirectory() as scratch:
        for name, value in (("fuel", fuel), ("dem", 100)):
            with rasterio.open(
                Path(scratch, f"{name}.tif"),
                "w",
                driver="GTiff",
                width=side,
                height=side,
                count=1,
                dtype="int16",
                crs="EPSG:32610",
                transform=rasterio.transform.from_origin(494_000, 4_600_000, 30, 30),
            ) as file:
                file.write(np.full((side, side), value, np.int16), 1)
        return geofire.ingest(scratch)


def peer_fire(
    region: xr.Dataset,
    zone: Zone,
    mph: float,
    from_deg: float,
    minutes: float,
    moisture: tuple[float, ...] = DEFAULT_MOISTURE,
) -> dict[str, Any]:
    """A fire in pyretechnics' terms: the wind at 10 m, from the grid's north, with no limit."""
    grid = RegionGrid(region, "")
    return {
        "wind_10m_km_h": mph * 1.609344 * 1.15,
        "wind_from_deg": from_deg - grid.grid_north_deg(grid.position(zone)),
        "ignition": zone,
        "duration_min": minutes,
        "moisture": moisture,
        "wind_limit": False,
    }
