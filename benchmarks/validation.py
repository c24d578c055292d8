"""The figures of docs/validation.md. Name ellipse, flammap, peer or tubbs to run only that."""

import math
import sys
import warnings
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import geopandas as gpd
import numpy as np
import pyproj
import rasterio
import rioxarray
from scipy.optimize import brentq

import geofire
from geofire.grid import Zone
from geofire.inputs.region import RegionGrid
from geofire.inputs.values import as_position
from geofire.units import ACRES_PER_ZONE, MS_PER_MPH
from harness import DATA, NAPA, peer_fire, report, uniform_region
from peer import peer_spread

LANDSCAPES = DATA / "landscapes"
NAPA_IGNITIONS = (
    "38.6308, -122.4186",
    "38.6425, -122.6115",
    "38.60, -122.45",
    "38.55, -122.40",
    "38.50, -122.56",
)


def jaccard(one: np.ndarray, other: np.ndarray) -> float:
    return float((one & other).sum() / (one | other).sum())


def ellipse() -> None:
    region = uniform_region(600)
    start = Zone(200, 200)
    position = RegionGrid(region, "").position(start)
    midflame_share = 1.83 / math.log(20.36 / 0.13)

    def behave(wind_ms: float) -> tuple[float, ...]:
        return geofire.surface_fire(
            fuel_model=102, moisture="4,5,6,40,70", midflame_wind_ms=wind_ms
        )

    south, east = np.mgrid[:600, :600] - 200
    for ratio, zones, target in (
        (1.4, 400, 0.9),
        (1.4, 10_000, 0.97),
        (3, 400, 0.9),
        (3, 10_000, 0.94),
        (6, 10_000, None),
    ):
        wind_ms = brentq(lambda speed, ratio=ratio: behave(speed)[1] - ratio, 0, 12)
        stretch = math.sqrt(1 - ratio**-2)
        head = math.sqrt(zones * ratio / math.pi) * (1 + stretch)
        overlaps = []
        for angle in (0, 13, 22.5, 45):
            along = east * math.cos(math.radians(angle)) + south * math.sin(math.radians(angle))
            exact = np.hypot(south, east) - stretch * along <= head * (1 - stretch)
            wind = (
                f"{wind_ms / midflame_share} m/s from "
                f"{270 + angle + RegionGrid(region, '').grid_north_deg(position)}"
            )
            fire = geofire.spread(
                position, region=region, wind=wind, minutes=head / (2 * behave(wind_ms)[0])
            )
            overlaps.append(jaccard(exact, fire["arrival_minutes"].notnull().values))
        report(
            f"length-to-width {ratio}, {zones:,} zones, worst angle",
            min(overlaps),
            "",
            least=target,
        )


def flammap() -> None:
    """Our grid is turned against FlamMap's, so like is paired with like where centres meet."""
    region = geofire.ingest(LANDSCAPES / "vermont-viewer")
    with rasterio.open(next((LANDSCAPES / "vermont-viewer").glob("*FBFM40*/*.tif"))) as source:
        to_source = pyproj.Transformer.from_crs(
            region["spatial_ref"].crs_wkt, source.crs.to_wkt(), always_xy=True
        )
        cols, rows = ~source.transform * to_source.transform(*np.meshgrid(region["x"], region["y"]))
    known = region["fuel_model"].notnull().values
    cells = np.floor(rows[known]).astype(int), np.floor(cols[known]).astype(int)
    with (
        rasterio.open(LANDSCAPES / "vermont-flammap" / "ROS_ch_hr.tif") as rate,
        rasterio.open(LANDSCAPES / "vermont-flammap" / "fire_type.tif") as kind,
    ):
        cells = tuple(
            np.clip(index, 0, length - 1) for index, length in zip(cells, rate.shape, strict=True)
        )
        theirs = rate.read(1)[cells] * 0.33528 / 60
        surface = kind.read(1)[cells] == 1
    fuels, slopes = (region[name].values[known][surface] for name in ("fuel_model", "slope"))
    ours = [
        geofire.surface_fire(
            fuel_model=int(fuel),
            moisture="6,8,10,75,60",
            slope_percent=100 * math.tan(math.radians(slope)),
        ).head_rate_ms
        for fuel, slope in zip(fuels, slopes, strict=True)
    ]
    difference = 100 * np.abs(ours / theirs[surface] - 1)
    apart_m = 30 * np.hypot(rows % 1 - 0.5, cols % 1 - 0.5)[known][surface]
    for within_m, targets in ((5, (3, 8)), (22, (None, None))):
        paired = difference[apart_m <= within_m]
        report(
            f"FlamMap, {len(paired):,} centres within {within_m} m: median difference",
            np.median(paired),
            "%",
            most=targets[0],
        )
        report("90th percentile", np.percentile(paired, 90), "%", most=targets[1])


def peer() -> None:
    for name, region in (
        ("surface only", geofire.ingest(fuel=NAPA / "fbfm40.tif", elevation=NAPA / "dem.tif")),
        ("with canopy", geofire.ingest(NAPA)),
    ):
        zones = [RegionGrid(region, "").locate(as_position(place), "") for place in NAPA_IGNITIONS]
        fires = peer_spread(region, [peer_fire(region, zone, 10, 315, 240) for zone in zones])
        for place, (arrival, _) in zip(NAPA_IGNITIONS, fires, strict=True):
            fire = geofire.spread(place, region=region, wind="10 mph from NW", minutes=240)
            ours = fire["arrival_minutes"].notnull().values
            theirs = np.isfinite(arrival)
            print(
                f"| {place} | {name} | {ours.sum():,} | {theirs.sum():,} | "
                f"{jaccard(ours, theirs):.2f} |"
            )


def tubbs() -> None:
    """From ignition at 04:45 UTC, half an hour after the first band, to the pass at 10:15."""
    folder = LANDSCAPES / "tubbs-2017"
    ignition = "38.5929, -122.6201"
    minutes = 330
    region = geofire.ingest(folder, fuel=folder / "fbfm40r5.tif")
    grid = RegionGrid(region, "")
    speed, bearing, *dead = (
        rioxarray.open_rasterio(folder / "weather" / f"{name}.tif", masked=True)[:7]
        for name in ("ws", "wd", "m1", "m10", "m100")
    )
    east, north = (turn(np.radians(bearing)).mean(("x", "y")).values for turn in (np.sin, np.cos))
    mph = speed.mean(("x", "y")).values
    moisture = [*(round(float(each.mean()), 1) for each in dead), 30, 60]
    mean_from = math.degrees(math.atan2(east.mean(), north.mean())) % 360
    print(
        f"wind {mph.min():.0f} to {mph.max():.0f} mph, mean {mph.mean():.1f} from {mean_from:.0f}; "
        f"moisture {moisture}"
    )

    detections = gpd.read_file(folder / "viirs_tubbs.shp").to_crs(grid.crs_wkt)
    passes = detections["ACQ_DATE"].astype(str) + detections["ACQ_TIME"].astype(str).str.zfill(4)
    first = detections[passes == passes.min()]
    observed = (
        grid.zones_under([first.buffer(375 / 2).union_all().convex_hull])
        & region["fuel_model"].notnull().values
    )
    detected = grid.zones_under(first.geometry)
    start = grid.locate(as_position(ignition), "")

    def row(name: str, burned: np.ndarray) -> None:
        run_km = np.hypot(*(np.argwhere(burned) - start).T).max() * 0.03
        print(
            f"| {name} | {burned.sum() * ACRES_PER_ZONE:,.0f} | {run_km:.1f} | "
            f"{burned[detected].mean():.0%} | {jaccard(burned, observed):.2f} |"
        )

    row(f"hull of the {len(first)} detections of {passes.min()}", observed)
    with TemporaryDirectory() as scratch:
        hours = (datetime(2017, 10, 9, 4, 15) + timedelta(hours=hour) for hour in range(7))
        rows = (
            f"{hour}Z,{each},{math.degrees(math.atan2(x, y)) % 360}\n"
            for hour, each, x, y in zip(hours, mph, east, north, strict=True)
        )
        Path(scratch, "wind.csv").write_text(f"time,speed 20 ft (mph),direction\n{''.join(rows)}")
        hourly = {"wind": Path(scratch, "wind.csv"), "time": "2017-10-09T04:45Z"}
        for name, options in (
            ("geofire, hourly wind", hourly),
            (
                "the same, with spotting by intensity",
                hourly | {"spotting": True, "settings": {"fire": {"spotting": "intensity"}}},
            ),
            ("geofire, mean wind", {"wind": f"{mph.mean() * MS_PER_MPH} m/s from {mean_from}"}),
        ):
            fire = geofire.spread(
                ignition, region=region, minutes=minutes, moisture=moisture, **options
            )
            row(name, fire["arrival_minutes"].notnull().values)
    theirs = peer_fire(
        region, start, float(mph.mean()), mean_from, minutes, tuple(part / 100 for part in moisture)
    )
    row("pyretechnics, mean wind", np.isfinite(peer_spread(region, [theirs])[0][0]))


warnings.simplefilter("ignore", geofire.GeofireWarning)
for check in (ellipse, flammap, peer, tubbs):
    if check.__name__ in sys.argv[1:] or not sys.argv[1:]:
        check()
