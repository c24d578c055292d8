"""The figures of docs/validation.md. Name some of the checks to run only those."""

import math
import sys
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
import pyproj
import rasterio
from scipy.optimize import brentq

import geofire
import real_fires
from geofire.fire.growth.potential import potential
from geofire.fire.weather.wind import Wind
from geofire.grid import Window, Zone
from geofire.incident.fireground import Fireground
from geofire.incident.options import WeatherOptions
from geofire.incident.region import RegionGrid
from geofire.incident.settings_file import read_settings
from geofire.incident.validated_range import run_ms
from geofire.incident.values import as_position
from geofire.units import ACRES_PER_ZONE
from harness import NAPA, peer_fire, report, uniform_region
from peer import peer_spread
from real_fires import LANDSCAPES, SEEDS, WIND_AND_EMBERS, jaccard

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from spotting_cases import share_that_spot

WAYS = {
    "neither": {},
    "terrain wind": {"terrain_wind": True},
    "embers": {"spotting": True},
    "both": WIND_AND_EMBERS,
}
NAPA_IGNITIONS = (
    "38.6308, -122.4186",
    "38.6425, -122.6115",
    "38.60, -122.45",
    "38.55, -122.40",
    "38.50, -122.56",
)

MOISTURE = "4,5,6,40,70"  # It is fixed, as in the references.


def ellipse() -> None:
    region = uniform_region(600)
    start = Zone(300, 300)
    position = RegionGrid(region, "").position(start)
    midflame_share = 1.83 / math.log(20.36 / 0.13)

    def behave(wind_ms: float) -> tuple[float, ...]:
        return geofire.surface_fire(fuel_model=102, moisture=MOISTURE, midflame_wind_ms=wind_ms)

    south, east = np.mgrid[:600, :600] - 300
    for ratio, zones, target in (
        (1.4, 400, 0.99),
        (1.4, 10_000, 0.99),
        (3, 400, 0.98),
        (3, 10_000, 0.967),
        (6, 400, 0.93),
        (6, 2000, 0.93),
        (6, 10_000, 0.93),
    ):
        wind_ms = brentq(lambda speed, ratio=ratio: behave(speed)[1] - ratio, 0, 12)
        stretch = math.sqrt(1 - ratio**-2)
        head = math.sqrt(zones * ratio / math.pi) * (1 + stretch)
        overlaps = []
        for angle in np.arange(0, 360, 0.5):
            along = east * math.cos(math.radians(angle)) + south * math.sin(math.radians(angle))
            exact = np.hypot(south, east) - stretch * along <= head * (1 - stretch)
            wind = (
                f"{wind_ms / midflame_share} m/s from "
                f"{(270 + angle + RegionGrid(region, '').grid_north_deg(position)) % 360}"
            )
            fire = geofire.spread(
                position,
                region=region,
                wind=wind,
                moisture=MOISTURE,
                minutes=head / (2 * behave(wind_ms)[0]),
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
    theirs = {}
    for name in ("ROS_ch_hr", "FL_ft", "fire_type"):
        with rasterio.open(LANDSCAPES / "vermont-flammap" / f"{name}.tif") as file:
            theirs[name] = file.read(1)[tuple(map(np.clip, cells, (0, 0), np.add(file.shape, -1)))]
    grid = RegionGrid(region, "")
    whole = Window.whole(grid.shape)
    fireground = Fireground.at(
        grid.position(Zone(*(count // 2 for count in grid.shape))),
        grid,
        WeatherOptions(wind="calm", moisture="6,8,10,75,60"),
        read_settings({"fire": {"foliar_moisture_percent": 120}}),
    )
    fire = potential(fireground.landscape(whole), Wind(0.0, 0.0), 0.0)  # as a plan's rasters are
    kind, their_kind = fire.head.fire_type[known], theirs["fire_type"]
    ratios = {
        "rate of spread": (fire.head.rate_ms[known], theirs["ROS_ch_hr"] * 0.33528 / 60),
        "flame length": (fire.head.flame_length_m[known], theirs["FL_ft"] * 0.3048),
    }
    apart_m = 30 * np.hypot(rows % 1 - 0.5, cols % 1 - 0.5)[known]
    for within_m, targets in ((5, (3, 8)), (22, (None, None))):
        is_near = apart_m <= within_m
        paired = is_near & (their_kind == 1)
        print(f"FlamMap, {paired.sum():,} surface fire cells with centres within {within_m} m")
        for name, (ours, reference) in ratios.items():
            difference = 100 * np.abs(ours[paired] / reference[paired] - 1)
            report(f"{name}: median difference", np.median(difference), "%", most=targets[0])
            report("90th percentile", np.percentile(difference, 90), "%", most=targets[1])
        print(pd.crosstab(their_kind[is_near], kind[is_near], rownames=["its"], colnames=["ours"]))
        missed = region["canopy_cover"].values[known][is_near & (their_kind > 1) & (kind == 1)]
        print(f"Of the crown fire missed, {(missed <= 40).sum()} cells have 40% cover or less.")


def peer() -> None:
    for name, region in (
        ("surface only", geofire.ingest(fuel=NAPA / "fbfm40.tif", elevation=NAPA / "dem.tif")),
        ("with canopy", geofire.ingest(NAPA)),
    ):
        zones = [RegionGrid(region, "").locate(as_position(place), "") for place in NAPA_IGNITIONS]
        fires = peer_spread(region, [peer_fire(region, zone, 10, 315, 240) for zone in zones])
        for place, (arrival, _) in zip(NAPA_IGNITIONS, fires, strict=True):
            fire = geofire.spread(
                place, region=region, wind="10 mph from NW", moisture=MOISTURE, minutes=240
            )
            ours = fire["arrival_minutes"].notnull().values
            theirs = np.isfinite(arrival)
            print(
                f"| {place} | {name} | {ours.sum():,} | {theirs.sum():,} | "
                f"{jaccard(ours, theirs):.2f} |"
            )


def tubbs() -> None:
    with TemporaryDirectory() as scratch:
        fire = real_fires.tubbs(Path(scratch))
        (minutes, observed), *_ = fire.observed.items()
        start = RegionGrid(fire.region, "").locate(as_position(fire.options["coords"]), "")

        def row(name: str, fires: list[np.ndarray]) -> None:
            figures = [
                (
                    burned.sum() * ACRES_PER_ZONE,
                    np.hypot(*(np.argwhere(burned) - start).T).max() * 0.03,
                    burned[fire.detected].mean(),
                    jaccard(burned, observed),
                )
                for burned in fires
            ]
            overlaps = [each[-1] for each in figures]
            cells = "{:,.0f} | {:.1f} km | {:.0%} | {:.3f}".format(*np.median(figures, axis=0))
            print(f"| {name} | {cells} ({min(overlaps):.2f} to {max(overlaps):.2f}) |", flush=True)

        mph = fire.hourly_mph
        print(f"wind {mph.min():.0f} to {mph.max():.0f} mph; moisture {fire.options['moisture']}")
        row("observed", [observed])
        for name, options in WAYS.items():
            row(name, [fire.arrival(**options, seed=seed) >= 0 for seed in _seeds(options)])
        steady = f"{mph.mean()} mph from {fire.mean_from_deg}"
        row("one steady wind", [fire.arrival(wind=steady) >= 0])
    moisture = tuple(part / 100 for part in fire.options["moisture"])
    theirs = peer_fire(fire.region, start, float(mph.mean()), fire.mean_from_deg, minutes, moisture)
    row("pyretechnics, the same", [np.isfinite(peer_spread(fire.region, [theirs])[0][0])])


def maria() -> None:
    fire = real_fires.maria()
    observed = np.where(fire.arrival(minutes=0.01) == 0, 0, np.inf)
    for minute, zones in fire.observed.items():
        observed[zones & (observed == np.inf)] = minute
        print(
            f"minute {minute}: {zones.sum() * ACRES_PER_ZONE:,.0f} acres observed, "
            f"after a run of {60 * run_ms(observed):.0f} m a minute"
        )
    record = pd.read_csv(fire.options["wind"], parse_dates=["time"])
    since = (record["time"] - pd.Timestamp(fire.options["time"])).dt.total_seconds() / 60
    print(
        f"mean wind {np.interp(range(max(fire.observed)), since, record.iloc[:, 1]).mean():.1f} mph"
    )
    for name, options in WAYS.items():
        arrivals = [fire.arrival(**options, seed=seed) for seed in _seeds(options)]
        overlaps = np.array([fire.overlaps(arrival) for arrival in arrivals])
        cells = [
            f"{np.median([(each <= minute).sum() for each in arrivals]) * ACRES_PER_ZONE:,.0f}; "
            f"{np.median(seeds):.3f} ({seeds.min():.2f} to {seeds.max():.2f})"
            for minute, seeds in zip(fire.observed, overlaps.T, strict=True)
        ]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def _seeds(options: dict[str, Any]) -> range:
    return SEEDS if "spotting" in options else SEEDS[:1]


def small_fires() -> None:
    for mph in (6, 12, 20):
        shares = (share_that_spot(mph, minutes, fires=500) for minutes in (10, 30, 60))
        print(f"| {mph} mph | {' | '.join(f'{share:.0%}' for share in shares)} |")


warnings.simplefilter("ignore", geofire.GeofireWarning)
for check in (ellipse, flammap, peer, tubbs, maria, small_fires):
    if check.__name__ in sys.argv[1:] or not sys.argv[1:]:
        check()
