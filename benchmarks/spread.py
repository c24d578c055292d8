"""Zones burned per CPU second through `geofire.spread`, beside pyretechnics."""

import statistics
import time
import tracemalloc
import warnings
from typing import Any

import numpy as np
import xarray as xr

import geofire
from geofire.grid import Zone
from geofire.incident.region import RegionGrid
from harness import DATA, NAPA, WEATHER, peer_fire, report, uniform_region
from peer import peer_spread

MPH = 10
FROM_DEG = 315


def our_fire(region: xr.Dataset, zone: Zone, minutes: float, mph: float = MPH) -> dict[str, Any]:
    position = RegionGrid(region, "").position(zone)
    return {
        "coords": position,
        "region": region,
        "wind": f"{mph} mph from {FROM_DEG}",
        "minutes": minutes,
        "moisture": WEATHER["moisture"],  # as the peer has it
    }


def timed(fire: dict[str, Any], *, read: bool) -> tuple[int, float]:
    """With `read`, the time includes filling the region's whole grid of arrival times."""
    seconds = []
    for _ in range(31):
        began = time.process_time()
        result = geofire.spread(**fire)
        if read:
            result["arrival_minutes"].load()
        seconds.append(time.process_time() - began)
    return int(result["arrival_minutes"].count()), statistics.median(seconds)


def side_by_side(
    name: str, region: xr.Dataset, zone: Zone, minutes: float, mph: float = MPH
) -> None:
    zones, seconds = timed(our_fire(region, zone, minutes, mph), read=True)
    fires = peer_spread(region, [peer_fire(region, zone, mph, FROM_DEG, minutes)] * 3)
    arrival = fires[0][0]
    their_seconds = statistics.median(seconds for _, seconds in fires)
    ours = zones / seconds
    theirs = np.isfinite(arrival).sum() / their_seconds
    report(
        f"{name}: {zones:,} zones, {ours:,.0f}/s against {np.isfinite(arrival).sum():,}, "
        f"{theirs:,.0f}/s",
        ours / theirs,
        "x",
        least=30,
    )


def cost(name: str, fire: dict[str, Any]) -> None:
    zones, seconds = timed(fire, read=False)
    tracemalloc.start()
    geofire.spread(**fire)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(f"{name}: {zones:,} zones, {1000 * seconds:.1f} ms, {peak / 2**20:.1f} MB reserved")


warnings.simplefilter("ignore", geofire.GeofireWarning)
small = uniform_region(800)
large = uniform_region(4000)
side_by_side("uniform grass", small, Zone(200, 200), 600)
side_by_side("the same, length-to-width 6", small, Zone(200, 200), 140, mph=46)
side_by_side("napa", geofire.ingest(NAPA), Zone(150, 628), 900)
side_by_side(
    "santa-ana-large",
    geofire.ingest(DATA / "landscapes" / "santa-ana-large"),
    Zone(1150, 600),
    1800,
)
cost("800 x 800 region", our_fire(small, Zone(200, 200), 350))
cost("4000 x 4000 region", our_fire(large, Zone(200, 200), 350))
cost("4000 x 4000 region, ten times the fire", our_fire(large, Zone(200, 200), 350 * 10**0.5))
for name, weather in (
    ("an assumed day", {}),
    ("typed air", {"temperature": "90F", "humidity": 15}),
):
    cost(f"moisture by {name}", our_fire(small, Zone(200, 200), 350) | {"moisture": None} | weather)
