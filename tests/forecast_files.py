"""Made-up forecasts on HRRR's projection, in GRIB2 (WMO FM 92) and NetCDF."""

import math
import struct
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import numpy as np
import pyproj
import xarray as xr

from builders import PLACE

RUN = datetime(2025, 8, 15, 22, tzinfo=UTC)  # 15:00 at PLACE
PARALLEL, MERIDIAN, RADIUS_M, CELL_M = 38.5, -97.5, 6371229, 3000
LAMBERT = pyproj.Proj(
    proj="lcc", lat_0=PARALLEL, lat_1=PARALLEL, lat_2=PARALLEL, lon_0=MERIDIAN, R=RADIUS_M
)
# As an index names them: the category and number, the type of level, and the level.
FIELDS = {
    "TMP:925 mb": (0, 0, 100, 92500),
    "HGT:surface": (3, 5, 1, 0),
    "TMP:surface": (0, 0, 1, 0),
    "UGRD:80 m above ground": (2, 2, 103, 80),
    "TMP:2 m above ground": (0, 0, 103, 2),
    "RH:2 m above ground": (1, 1, 103, 2),
    "UGRD:10 m above ground": (2, 2, 103, 10),
    "TCDC:entire atmosphere": (6, 1, 10, 0),
    "VGRD:10 m above ground": (2, 3, 103, 10),
}


class Hour(NamedTuple):
    """It is the same all over the grid, and the direction is true at `place`."""

    speed_ms: float = 4.0
    from_deg: float = 270.0
    temperature_c: float = 32.0
    humidity: float | None = 15.0
    ground_m: float = 800.0
    place: tuple[float, float] = PLACE

    def values(self, follows_grid=True):
        turn = math.sin(math.radians(PARALLEL)) * (self.place[1] - MERIDIAN) * follows_grid
        angle = math.radians(self.from_deg - turn)
        u, v = -self.speed_ms * math.sin(angle), -self.speed_ms * math.cos(angle)
        values = (270, self.ground_m, 330, 30, self.temperature_c + 273.15, self.humidity, u, 0, v)
        return {name: each for name, each in zip(FIELDS, values, strict=True) if each is not None}


def axes(place, shape):
    """In metres. The place is at a node near the middle."""
    middle = LAMBERT(*place[::-1])
    return [
        at + CELL_M * (np.arange(count) - count // 2)
        for at, count in zip(middle, shape[::-1], strict=True)
    ]


def grib_messages(hour, lead=0, run=RUN, shape=(6, 7), follows_grid=True):
    return {
        name: grib_message(name, np.full(shape, value), hour.place, lead, run, follows_grid)
        for name, value in hour.values(follows_grid).items()
    }


def grib_message(name, values, place, lead=0, run=RUN, follows_grid=True):
    """Rows run from the south."""
    x, y = axes(place, values.shape)
    longitude, latitude = LAMBERT(x[0], y[0], inverse=True)
    first = [round(1e6 * (each % 360)) for each in (latitude, longitude)]
    parallel, meridian = round(1e6 * PARALLEL), round(1e6 * (MERIDIAN % 360))
    category, number, surface, level = FIELDS[name]
    least = np.floor(100 * values.min())
    grid = struct.pack(">BIBBHB15x4I", 0, values.size, 0, 0, 30, 6, len(x), len(y), *first)
    grid += struct.pack(">B4I", 8 * follows_grid, parallel, meridian, *[1000 * CELL_M] * 2)
    sections = {
        1: struct.pack(">HHBBBHBBBBBBB", 7, 0, 2, 1, 1, *run.timetuple()[:6], 0, 1),
        3: grid + struct.pack(">BB4I", 0, 64, parallel, parallel, 0, 0),
        4: struct.pack(">HH5BHBBI", 0, 0, category, number, 2, 0, 83, 0, 0, 1, lead)
        + struct.pack(">BBIBBI", surface, 0, level, 255, 0, 0),
        5: struct.pack(">IHfHHBB", values.size, 0, least, 0, 2, 16, 0),
        6: b"\xff",
        7: np.round(100 * values - least).astype(">u2").tobytes(),
    }
    body = b"".join(struct.pack(">IB", len(each) + 5, key) + each for key, each in sections.items())
    return b"GRIB\0\0\0\2" + struct.pack(">Q", len(body) + 20) + body + b"7777"


def write_grib(folder, hours, run=RUN, **options):
    """A file for each hour, whose names are not in their order."""
    folder.mkdir(exist_ok=True)
    for lead, hour in enumerate(hours):
        content = b"".join(grib_messages(hour, lead, run, **options).values())
        (folder / f"{run:%H}z-{99 - lead}.grib2").write_bytes(content)
    return folder


def netcdf_dataset(hours, names, shape=(6, 7)):
    """With a latitude and longitude for each node, and no projection. `names` are its variables."""
    longitude, latitude = LAMBERT(*np.meshgrid(*axes(hours[0].place, shape)), inverse=True)
    units = {"UGRD": "m s**-1", "VGRD": "m/s", "TMP": "K", "RH": "%"}
    variables = {
        name: (
            ("time", "y", "x"),
            [np.full(shape, hour.values()[field]) for hour in hours],
            {"units": units[field.partition(":")[0]]},
        )
        for name, field in names.items()
    }
    times = [RUN.replace(tzinfo=None) + timedelta(hours=lead) for lead in range(len(hours))]
    places = {"latitude": (("y", "x"), latitude), "longitude": (("y", "x"), longitude % 360)}
    return xr.Dataset(variables, {"time": times, **places})
