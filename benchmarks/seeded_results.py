"""Prints a digest of each of many seeded results, to show that a change alters none of them.

It uses public names only. Run it with the geofire of each commit installed, and diff the output.
"""

import contextlib
import hashlib
import json
import sqlite3
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr

import geofire

SAMPLE = Path(__file__).resolve().parents[1] / "sample_data"
SMOKE = "41.73, -122.53"
PLACE = {"region": "region.nc", "time": "2025-08-15 15:00"}
SHORT = {"scenario": {"steps": 6}}
PAIRS = [
    f"{drone}+{helicopter}"
    for drone in ("explore", "pfa-cfa", "ts-dla", "ie-dla")
    for helicopter in ("dla-1", "cfa-dla")
]
POLICIES = ["none", *PAIRS, "ensemble", "helicopter-only", "perfect-sight"]
LARGE_FLEET = {
    "fleet": {
        "helicopters": [{"profile": "type-1", "agent": "retardant"}, {"dispatch_minutes": 4.0}],
        "drones": [{}, {"endurance_minutes": 15.0}],
    },
    "base": "41.735, -122.536",
    "no_fly": "no_fly.geojson",
    "no_drop": "no_drop.geojson",
}


def show(name: str, content: Any) -> None:
    if not isinstance(content, bytes):
        content = json.dumps(content, default=str).encode()
    content = content.replace(geofire.__version__.encode(), b"")
    print(f"{hashlib.sha256(content).hexdigest()[:16]}  {name}", flush=True)


def show_grids(name: str, grids: xr.Dataset) -> None:
    values = [np.asarray(grid).tolist() for grid in grids.variables.values()]
    show(name, [list(grids.variables), grids.attrs, values])


def show_files(folder: str) -> None:
    """Of those that hold no time of writing."""
    for path in sorted(Path(folder).rglob("*.*")):
        if path.suffix in (".json", ".csv", ".geojson", ".toml", ".tif", ".waypoints", ".gpx"):
            show(str(path), path.read_bytes())
        elif path.suffix == ".nc":
            show_grids(str(path), xr.load_dataset(path))
        elif path.suffix == ".sqlite":
            with contextlib.closing(sqlite3.connect(path)) as checkpoint:
                for query in ("start FROM mission", "* FROM reports", "* FROM orders"):
                    show(f"{path}: {query}", checkpoint.execute(f"SELECT {query}").fetchall())


def fires() -> None:
    for number, options in enumerate(
        (
            {"coords": SMOKE, "runs": 3},
            {"coords": SMOKE, "wind": "18 mph from SW", "spotting": True, "seed": 4},
            {"perimeter": "fire.geojson", "time": "2023-08-15 02:00", "wind_limit": True},
        )
    ):
        show_grids(f"spread {number}", geofire.spread(**PLACE | options, minutes=45))
    show("wind", geofire.wind(SAMPLE / "wind-isd-lite.gz"))
    show("surface fire", geofire.surface_fire(fuel_model="SH5", moisture="4,5,6,40,70"))


def studies() -> None:
    study = PLACE | {"center": SMOKE, "workers": 1, "settings": SHORT}
    for preset in ("paper", "field"):
        for policy in POLICIES:
            results = geofire.evaluate(**study, preset=preset, policy=policy, runs=3, seed=1)
            show(f"evaluate {preset} {policy}", results)
    geofire.evaluate(**study, preset="paper", policy=PAIRS[:3], runs=2, out="study")
    geofire.tune(**study, preset="paper", trials=4, runs=2, out="tuned")
    show_files("study")
    show_files("tuned")


def plans() -> None:
    for folder, options in {
        "plan-ensemble": {"runs": 3},
        "plan-ensemble-fleets": LARGE_FLEET | {"compare_fleets": True, "settings": SHORT},
        "plan-pair": LARGE_FLEET | {"policy": PAIRS[-1], "wind": "9 mph from N", "seed": 5},
        "plan-paper": {"preset": "paper", "units": "metric", "acres": 4},
    }.items():
        geofire.plan(SMOKE, **PLACE | {"runs": 2} | options, out=folder)
        geofire.export(folder, format="geojson,gpx,csv,waypoints")
        show_files(folder)


def missions() -> None:
    place = PLACE | {"wind": SAMPLE / "wind-isd-lite.gz"}
    for folder, options in {
        "drill-ensemble": LARGE_FLEET | {"at": SMOKE},
        "drill-pair": {"perimeter": "fire.geojson", "policy": PAIRS[-1], "seed": 3},
        "drill-paper": {"at": SMOKE, "preset": "paper", "wind": "5 mph from E"},
    }.items():
        show(f"{folder}: start", geofire.mission_start(folder, **place | options, settings=SHORT))
        show(f"{folder}: drill", geofire.mission_drill(folder, seed=2, offset="90m", auto=True))
        finish(folder)
    for policy in ("ensemble", PAIRS[-1]):
        folder = f"live-{policy}"
        geofire.mission_start(folder, at=SMOKE, policy=policy, **place)
        for report in (
            {"minute": 3, "looked": SMOKE, "battery": 50},
            {"minute": 7.5, "fire": "fire.geojson", "wind": "9 mph from W"},
            {"minute": 11, "drop": "41.731, -122.5293", "join": "H-2", "profile": "type-1"},
            {"minute": 14, "drop": SMOKE, "heading": 20, "leave": "helicopter 1"},
            {"minute": 31, "join": "drone 2"},
            {"withdraw": 1},
        ):
            show(f"{folder}: {report}", geofire.mission_report(folder, **report))
            show(f"{folder}: orders", geofire.mission_orders(folder))
        finish(folder)


def finish(folder: str) -> None:
    geofire.mission_finish(folder)
    geofire.export(folder, format="geojson,gpx,csv")
    show_files(folder)


with (
    TemporaryDirectory() as scratch,
    contextlib.chdir(scratch),
    warnings.catch_warnings(record=True) as warned,
):
    warnings.simplefilter("always", geofire.GeofireWarning)
    for name, shape in (
        ("no_fly", shapely.box(-122.535, 41.731, -122.532, 41.733)),
        ("no_drop", shapely.box(-122.528, 41.727, -122.527, 41.729)),
        ("fire", shapely.Point(-122.53, 41.73).buffer(0.0007)),
    ):
        gpd.GeoSeries([shape], crs=4326).to_file(f"{name}.geojson")
    wind = SAMPLE / "wind-isd-lite.gz"
    assets = SAMPLE / "houses.geojson"
    show_grids("region", geofire.ingest(SAMPLE, wind=wind, assets=assets, out="region.nc"))
    for part in (fires, studies, plans, missions):
        part()
    show(
        "warnings",
        [str(each.message) for each in warned if each.category is geofire.GeofireWarning],
    )
