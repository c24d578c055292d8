"""Inferred roads and routes against Vermont's TIGER roads, and the speed of a dispatch."""

import json
import os
import statistics
import time
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import geopandas as gpd
import numpy as np
import pyproj
import shapely
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

import geofire
from data_ingest.roads.inferred import LONGEST_GAP, SHORTEST_NETWORK, infer_roads
from geofire.settings.dispatch import DispatchSettings
from harness import (
    AREAS,
    DATA,
    NAPA,
    WEATHER,
    ingest_napa_with_stations,
    report,
    run_command,
)

GROUND = DATA / "ground"
TIGER = GROUND / "roads" / "vermont_tiger.geojson"
SAME_ROAD_M = 45
NO_ATTACK = {"runs": 1, "policy": "none", **WEATHER}
GRID_SIDE = 225  # streets each way, which makes 100,800 segments


def inferred_against_tiger(region):
    """On the ground that has both a fuel map and TIGER's roads."""
    tiger = gpd.read_file(TIGER).to_crs(region.spatial_ref.attrs["crs_wkt"])
    tiger = tiger[tiger["MTFCC"] != "S1820"]
    corner, fuel = np.array([region.x[0], region.y[0]]), region.fuel_model.values
    roads = tiger.union_all()
    county = shapely.concave_hull(roads, 0.2)

    def samples(lines):
        """About one in each 10 m."""
        points = shapely.get_coordinates(shapely.segmentize(lines, 5))
        points = np.unique(np.rint(points / 10), axis=0) * 10  # so that bends count no more
        cols, rows = np.rint((points - corner) / (30, -30)).astype(int).T
        is_in = (rows >= 0) & (rows < fuel.shape[0]) & (cols >= 0) & (cols < fuel.shape[1])
        points, is_mapped = points[is_in], np.isfinite(fuel[rows[is_in], cols[is_in]])
        return points[is_mapped & shapely.contains_xy(county, *points.T)]

    def share_near(these, those):
        return f"{(KDTree(those).query(these)[0] <= SAME_ROAD_M).mean():.0%}"

    every, main = samples(roads), samples(tiger[tiger["MTFCC"] == "S1200"].union_all())
    print(f"{len(every) / 100:.0f} km of road, of which {len(main) / 100:.0f} are main roads")
    print("| Gap, cells | Least piece | Inferred that is road | Main roads found | All found |")
    chosen = LONGEST_GAP, SHORTEST_NETWORK
    for gap, least in ((1.5, 0), (1.5, 25), (4, 25), chosen, (12, 25), (8, 10), (8, 60)):
        ends = corner + infer_roads(fuel, gap, least).ends * (30, -30)
        ours = samples(shapely.multilinestrings(shapely.linestrings(ends)))
        shares = share_near(ours, every), share_near(main, ours), share_near(every, ours)
        print(f"| {gap:g} | {least:g} | {' | '.join(shares)} |")


def detours(region):
    points = np.column_stack([region.road_x, region.road_y])
    is_driven = region.road_class.values < 6
    ends = region.road_start.values[is_driven], region.road_end.values[is_driven]
    lengths = np.hypot(*(points[ends[0]] - points[ends[1]]).T)
    graph = sparse.csr_array((lengths, ends), (len(points),) * 2)
    gaps, stations = KDTree(points).query(np.column_stack([region.station_x, region.station_y]))
    stations = stations[gaps < 500]
    by_road = dijkstra(graph, directed=False, indices=stations)
    straight = np.linalg.norm(points[stations, None] - points, axis=2)
    is_taken = np.isfinite(by_road) & (straight > 3000)
    factors = by_road[is_taken] / straight[is_taken]
    report("road over straight line, beyond 3 km: median", np.median(factors), "x")
    is_covered = factors <= DispatchSettings().detour_factor
    report("routes within the detour factor", 100 * is_covered.mean(), "%")


def routes(region):
    errors = []
    expected = json.loads((GROUND / "expected.json").read_text())["roads/vermont_tiger.geojson"]
    for route in expected["routes"]:
        crews = [{"profile": "engine", "station": name} for name in route["from_station"]]
        fleet = {"crews": crews, "helicopters": []}
        plan = geofire.plan(route["fire_lon_lat"][::-1], region=region, fleet=fleet, **NO_ATTACK)
        for crew, theirs in zip(
            plan["inputs"]["crews"], route["from_station"].values(), strict=True
        ):
            print(f"  {crew['station']}: {crew['road_m']:,} m against {theirs['road_m']:,}")
            errors.append(100 * abs(crew["road_m"] / theirs["road_m"] - 1))
    report("road lengths against the reference, at worst", max(errors), "%", most=3)


def street_grid(path):
    """Over Napa and its nearest stations."""
    x, y = pyproj.Transformer.from_crs(4326, 32610).transform(38.58, -122.49)
    steps = 95.0 * (np.arange(GRID_SIDE) - GRID_SIDE // 2)
    lines = [shapely.LineString([(x + at, y + to) for to in steps]) for at in steps]
    lines += [shapely.LineString([(x + to, y + at) for to in steps]) for at in steps]
    gpd.GeoDataFrame({"class": ["local"] * len(lines)}, geometry=lines, crs=32610).to_file(path)
    return path


def seconds_to_first_orders(region, **options):
    marks = []
    for _ in range(4):
        began = time.perf_counter()
        geofire.plan(
            AREAS["grass"],
            region=region,
            on_first_orders=lambda _, began=began: marks.append(time.perf_counter() - began),
            **NO_ATTACK | options,
        )
    return statistics.median(marks[1:])


def speeds(folder):
    region = ingest_napa_with_stations(folder)
    streets = "--roads", street_grid(folder / "streets.gpkg")
    seconds, megabytes = run_command("ingest", region, *streets, "--out", folder / "streets.nc")
    report("ingest of 100,000 segments", seconds, "s", most=30)
    report("its memory", megabytes, "MB", most=1000)
    routed = seconds_to_first_orders(folder / "streets.nc", dispatch="high")
    typed = seconds_to_first_orders(folder / "whole.nc")
    report("a high dispatch over them adds", routed - typed, "s", most=1)
    weather = [word for key, value in WEATHER.items() for word in (f"--{key}", value)]
    plan = "plan", AREAS["grass"], "--region", region, *weather, "--out", "plan", "--overwrite"
    run_command(*plan, "--runs", 1)  # compiles the kernels
    for level, most in {"low": None, "medium": None, "high": 15, "auto": 30}.items():
        seconds = statistics.median(run_command(*plan, "--dispatch", level)[0] for _ in range(3))
        report(f"{level} dispatch in grass", seconds, "s", most=most)


with TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore"):
    os.chdir(scratch)
    vermont = geofire.ingest(
        NAPA.with_name("vermont-viewer"),
        roads=TIGER,
        fire_stations=GROUND / "stations" / "vermont_e911.geojson",
    )
    inferred_against_tiger(vermont)
    detours(vermont)
    routes(vermont)
    speeds(Path(scratch))
