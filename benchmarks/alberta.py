"""An Alberta fire as an incident: its ground, its weather, its size-up and the usual response."""

import math
from functools import cache

import numpy as np
import pandas as pd
import pyproj

from geofire.incident.options import WeatherOptions
from geofire.incident.region import RegionGrid
from geofire.position import Position
from geofire.settings.model import FASTEST_SEEN_MS, LARGEST_FIRST_ACRES
from geofire.units import M2_PER_ACRE, ZONE_M
from harness import uniform_region

# What was known at the attack. No other column is read.
KNOWN = [
    "latitude",
    "longitude",
    "attack_time",
    "fuel_type",
    "spread_m_per_min",
    "wind_km_per_h",
    "temperature_c",
    "humidity_pct",
    "attack_size_ha",
]
SIDE_ZONES = 41
# Assumed. Its crews carry a pump and hose, so they work as engines do. Water is never far.
USUAL_RESPONSE = {
    "helicopters": [{"dispatch_minutes": minute, "cycle_minutes": 3} for minute in (0, 20)],
    "tankers": [
        {"profile": "large", "dispatch_minutes": minute, "cycle_minutes": 60} for minute in (10, 20)
    ],
    "crews": [{"profile": "engine", "arrives_minutes": minute} for minute in (0, 20, 40, 60)],
}
# Assumed, for each of Canada's fuel types: the fuel model, and the canopy's cover in percent,
# height, base in metres and kilograms a cubic metre.
_LAYERS = "fuel_model", "canopy_cover", "canopy_height", "canopy_base_height", "canopy_bulk_density"
_GROUND = {
    "C1": (164, 45, 10, 2, 0.1),
    "C2": (164, 70, 10, 3, 0.12),
    "C3 C5 C6": (188, 70, 18, 8, 0.12),
    "C4": (164, 70, 10, 4, 0.2),
    "C7": (161, 35, 20, 10, 0.05),
    "M1": (186, 50, 13, 6, 0.08),
    "M2": (161, 70, 13, 6, 0.08),
    "M3 M4": (165, 50, 14, 6, 0.1),
    "D1": (186, 0, 0, 0, 0),
    "O1a": (102, 0, 0, 0, 0),
    "O1b": (104, 0, 0, 0, 0),
    "S1 S2 S3": (202, 0, 0, 0, 0),
}
_BY_TYPE = {name: ground for names, ground in _GROUND.items() for name in names.split()}
_COMMONEST = "C2"


def read_fires(path):
    fires = pd.read_csv(path, usecols=lambda name: name in KNOWN)
    if missing := [name for name in KNOWN if name not in fires]:
        raise SystemExit(f"{path} lacks the columns {', '.join(missing)}.")
    # Some years are mistyped, and only the day and the hour matter.
    day_and_hour = fires.attack_time.astype(str).str.extract(r"\d(-\d\d-\d\d[ T]\d\d:\d\d)")[0]
    times = pd.to_datetime(fires.attack_time, errors="coerce", format="ISO8601")
    is_sound = times.dt.year.between(1900, 2100)
    fires["attack_time"] = fires.attack_time.where(is_sound, "2024" + day_and_hour)
    return fires.fillna({"attack_time": "2024-07-01 15:00", "latitude": 55.8, "longitude": -115.0})


@cache
def _level_ground():
    return uniform_region(SIDE_ZONES), pyproj.Transformer.from_crs(4326, 32610, always_xy=True)


def region_of(fire):
    """Level ground of one fuel, since the records have no terrain."""
    region, to_grid = _level_ground()
    x, y = map(round, to_grid.transform(fire["longitude"], fire["latitude"]))
    offsets = (np.arange(SIDE_ZONES) - SIDE_ZONES // 2) * ZONE_M
    ground = _BY_TYPE.get(fire["fuel_type"], _BY_TYPE[_COMMONEST])
    layers = {
        name: (("y", "x"), np.full((SIDE_ZONES, SIDE_ZONES), value, np.float32))
        for name, value in zip(_LAYERS, ground, strict=True)
    }
    return RegionGrid(region.assign(layers).assign_coords(x=x + offsets, y=y - offsets), "")


def position_of(fire):
    return Position(fire["latitude"], fire["longitude"])


def weather_of(fire):
    """The wind is taken as Canada's standard one, at 10 m. Air that cannot be right is left out."""
    celsius, humidity = fire["temperature_c"], fire["humidity_pct"]
    return WeatherOptions(
        wind=f"{min(np.nan_to_num(fire['wind_km_per_h']), 100):.0f} km/h from W",
        wind_height="10m",
        time=fire["attack_time"],
        temperature=f"{celsius}C" if -50 <= celsius <= 57 else None,
        humidity=humidity if 1 <= humidity <= 100 else None,
    )


def acres_of(fire):
    return fire["attack_size_ha"] * 10_000 / M2_PER_ACRE


def options_of(fire):
    """For `load_settings`. Those on scene know where the fire is."""
    rate_ms, acres = min(fire["spread_m_per_min"] / 60, FASTEST_SEEN_MS), acres_of(fire)
    return {
        "source": {"scenario": {"report_error_m": 0}, "fire": {"terrain_wind": False}},
        "fleet": USUAL_RESPONSE,
        "acres": None if math.isnan(acres) else np.clip(acres, 0.01, LARGEST_FIRST_ACRES),
        "spread_rate": f"{rate_ms:.6f} m/s" if rate_ms >= 0 else None,
    }
