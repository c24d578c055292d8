"""Two real fires, as `geofire.spread` runs them and as they were observed."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import rioxarray
import xarray as xr

import geofire
from geofire.incident.region import RegionGrid
from harness import DATA

LANDSCAPES = DATA / "landscapes"
WIND_AND_EMBERS = {"spotting": True, "terrain_wind": True}
SEEDS = range(10)
_VIIRS_PIXEL_M = 375


def jaccard(one: np.ndarray, other: np.ndarray) -> float:
    return float((one & other).sum() / (one | other).sum())


@dataclass
class RealFire:
    region: xr.Dataset
    options: dict[str, Any]  # of `geofire.spread`
    observed: dict[float, np.ndarray]  # burned zones, by minute

    def arrival(self, **more: Any) -> np.ndarray:
        options = self.options | {"minutes": max(self.observed)} | more
        return geofire.spread(region=self.region, **options)["arrival_minutes"].values

    def overlaps(self, arrival: np.ndarray) -> list[float]:
        return [jaccard(arrival <= minute, zones) for minute, zones in self.observed.items()]


@dataclass
class Tubbs(RealFire):
    detected: np.ndarray
    hourly_mph: np.ndarray
    mean_from_deg: float


def tubbs(scratch: Path) -> Tubbs:
    """From ignition at 04:45 UTC, half an hour after the first band, to the pass at 10:15."""
    folder = LANDSCAPES / "tubbs-2017"
    region = geofire.ingest(folder, fuel=folder / "fbfm40r5.tif")
    grid = RegionGrid(region, "")
    speed, bearing, *dead = (
        rioxarray.open_rasterio(folder / "weather" / f"{name}.tif", masked=True)[:7]
        for name in ("ws", "wd", "m1", "m10", "m100")
    )
    east, north = (turn(np.radians(bearing)).mean(("x", "y")).values for turn in (np.sin, np.cos))
    mph = speed.mean(("x", "y")).values
    hours = (datetime(2017, 10, 9, 4, 15) + timedelta(hours=hour) for hour in range(7))
    rows = (
        f"{hour}Z,{each},{math.degrees(math.atan2(x, y)) % 360}\n"
        for hour, each, x, y in zip(hours, mph, east, north, strict=True)
    )
    (scratch / "wind.csv").write_text(f"time,speed 20 ft (mph),direction\n{''.join(rows)}")
    options = {
        "coords": "38.5929, -122.6201",
        "wind": scratch / "wind.csv",
        "time": "2017-10-09T04:45Z",
        "moisture": [*(round(float(each.mean()), 1) for each in dead), 30, 60],
    }
    detections = gpd.read_file(folder / "viirs_tubbs.shp").to_crs(grid.crs_wkt)
    passes = detections["ACQ_DATE"].astype(str) + detections["ACQ_TIME"].astype(str).str.zfill(4)
    first = detections[passes == passes.min()]
    hull = first.buffer(_VIIRS_PIXEL_M / 2).union_all().convex_hull
    observed = grid.zones_under([hull]) & region["fuel_model"].notnull().values
    from_deg = math.degrees(math.atan2(east.mean(), north.mean())) % 360
    return Tubbs(region, options, {330: observed}, grid.zones_under(first.geometry), mph, from_deg)


def maria() -> RealFire:
    """From the first perimeter that an aircraft mapped, to three later ones."""
    folder = LANDSCAPES / "maria-2019"
    region = geofire.ingest(LANDSCAPES / "ventura-lfps")
    grid = RegionGrid(region, "")
    start = "2019-11-01T02:37:11Z"
    perimeters = gpd.read_file(folder / "perimeters.geojson").to_crs(grid.crs_wkt)
    minutes = (pd.to_datetime(perimeters["time"]) - pd.Timestamp(start)).dt.total_seconds() / 60
    options = {
        "perimeter": folder / "start_0237Z.geojson",
        "wind": folder / "wind.csv",
        "time": start,
        "moisture": "3,4,6,30,60",
    }
    observed = {
        minute: grid.zones_under(perimeters.geometry[minutes.round() == minute])
        for minute in (21, 105, 234)
    }
    return RealFire(region, options, observed)
