"""Make the synthetic sample region: `python sample_data/make_sample.py [FOLDER]`.

Nothing in it is real. It is only placed in Siskiyou County, in the formats of LANDFIRE and NOAA.
"""

import gzip
import json
import sys
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pyproj
import rasterio
from numpy.typing import NDArray
from rasterio.transform import from_origin
from scipy import ndimage, signal

Grid = NDArray[np.float64]

SEED = 11
SIDE = 200
CENTRE = (-122.53, 41.73)
ALBERS = pyproj.Transformer.from_crs(4326, 5070, always_xy=True)
# LANDFIRE's cell edges lie 15 m off the multiples of 30.
LEFT, TOP = (
    round(v / 30) * 30 + 15 + side * SIDE * 15
    for v, side in zip(ALBERS.transform(*CENTRE), (-1, 1), strict=True)
)
TRANSFORM = from_origin(LEFT, TOP, 30, 30)
ROW, COL = np.mgrid[:SIDE, :SIDE]


def noise(rng: np.random.Generator, scale: float) -> Grid:
    field = ndimage.gaussian_filter(rng.normal(size=(SIDE, SIDE)), scale, mode="wrap")
    return (field - field.mean()) / field.std()


def line_along(columns: Grid) -> NDArray[np.bool_]:
    """An unbroken line that is at `columns[row]` in each row."""
    here = np.round(columns)[:, None]
    below = np.round(np.append(columns[1:], columns[-1]))[:, None]
    return (np.minimum(here, below) <= COL) & (np.maximum(here, below) >= COL)


def road_columns() -> Grid:
    rows = np.arange(SIDE)
    return 82 + 7 * np.sin(rows / 24 + 0.3) + (rows - 100) * 0.16


def degrees(row: float, col: float) -> list[float]:
    """Longitude and latitude."""
    place = ALBERS.transform(*TRANSFORM * (col + 0.5, row + 0.5), direction="INVERSE")
    return [round(each, 6) for each in place]


def roads() -> list[dict[str, object]]:
    """The road of the fuel map, on to the stations at both ends; side roads, and a track."""
    valley = list(enumerate(road_columns().tolist()))
    north, south, ranch = valley[0], valley[-1], valley[76]
    ranch_road = [ranch, (79, 88), (82, 97), (84, 106), (83, 118)]
    lines = (
        ("Valley Road", "secondary", [(-260, 30), (-120, 62), north, *valley[2:-1:2], south]),
        ("Valley Road", "secondary", [south, (330, 118), (520, 90)]),
        ("Ranch Road", "service", ranch_road),
        ("West Road", "unclassified", [valley[160], (166, 62), (150, 30), (96, 12), (20, 8)]),
        ("Mill Road", "unclassified", [valley[16], (12, 120), (28, 172), (110, 192), (188, 186)]),
        ("Ridge Track", "track", [ranch_road[-1], (92, 131), (108, 138), (126, 136)]),
    )
    gate = {"type": "Point", "coordinates": degrees(*ranch_road[-1])}
    return [
        *(
            {
                "type": "Feature",
                "properties": {"name": name, "class": kind},
                "geometry": {"type": "LineString", "coordinates": [degrees(*at) for at in line]},
            }
            for name, kind, line in lines
        ),
        {"type": "Feature", "properties": {"name": "Gate"}, "geometry": gate},
    ]


def stations() -> str:
    rows = (
        ("North Station", (-120, 63), "engine", 2),
        ("Summit Camp", (-260, 31), "engine", 2),
        ("Summit Camp", (-260, 31), "hand-crew", 3),
        ("South Station", (330, 119), "engine", 2),
        ("County Yard", (520, 91), "engine", 2),
        ("County Yard", (520, 91), "dozer", 2),
        ("Valley Helibase", (310, -40), "type-2", 1),
        ("Valley Helibase", (310, -40), "helitack", 1),
        ("County Airfield", (1300, 700), "type-2", 1),
        ("County Airfield", (1300, 700), "helitack", 1),
        ("County Airfield", (1300, 700), "s-2t", 2),
    )
    lines = [
        "{},{},{},{},{}".format(name, *degrees(*place)[::-1], kind, count)
        for name, place, kind, count in rows
    ]
    return "\n".join(["name,latitude,longitude,type,count", *lines]) + "\n"


def landscape(rng: np.random.Generator) -> tuple[dict[str, Grid], list[tuple[int, int]]]:
    """The layers in LANDFIRE's units, and the zones of the houses."""
    rows = np.arange(SIDE)
    stream = 70 + 9 * np.sin(rows / 21) + 3 * np.sin(rows / 6.5) + (rows - 100) * 0.12
    road = road_columns()
    from_stream = np.abs(COL - stream[:, None])
    upland = 1 - np.exp(-((from_stream / 42) ** 2))
    ridges = 1 - np.sqrt(noise(rng, 13) ** 2 + 0.05)
    elevation = 790 + 0.25 * ROW + 0.8 * from_stream
    elevation += upland * (170 + 60 * ridges + 9 * noise(rng, 4)) + 0.6 * noise(rng, 1.5)

    # Higher and north-facing ground is moister, and carries heavier fuel.
    growth = (elevation - 900) / 110 + 2.0 * np.gradient(elevation, 30.0)[0]
    growth += 0.4 * noise(rng, 5) + 0.2 * noise(rng, 1)
    fuel = np.array([101, 102, 122, 142, 145, 165, 183])[
        np.digitize(growth, [-1.3, 0.0, 0.6, 0.9, 1.25, 2.0])
    ]
    fuel[(from_stream < 2.5) & (noise(rng, 2) > -0.6)] = 161
    fuel[line_along(stream)] = 98
    fuel[line_along(road)] = 91
    houses = [
        (int(row), int(road[row]) + int(rng.integers(3, 12)))
        for row in (78, 91, 113, 119, 124, 131)
    ]
    for house in houses:
        fuel[house] = 91

    timber = (fuel >= 161).astype(float)
    vigour = np.clip(0.5 + 0.2 * noise(rng, 3), 0, 1)
    layers = {
        "fbfm40": fuel,
        "dem": elevation,
        "cc": timber * (25 + 10 * np.round(4 * vigour)),
        "ch": timber * (110 + 40 * np.round(4 * vigour)),
        "cbh": timber * (10 + 30 * vigour),
        "cbd": timber * (6 + 12 * vigour),
    }
    return layers, houses


def wind_record(rng: np.random.Generator) -> str:
    """A year of hourly ISD-Lite rows, with a north-west breeze in the afternoons."""
    hours = np.arange(365 * 24)

    def weather(memory: float) -> Grid:
        return signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.normal(size=hours.size))

    afternoon = np.cos((hours - 8 - 16) * 2 * np.pi / 24)
    summer = np.cos((hours / 24 - 205) * 2 * np.pi / 365)
    knots = np.round(np.maximum(4.2 + 3 * afternoon + 2.0 * weather(0.9), 0))
    speed = np.where(knots < 3, 0, np.round(knots * 5.144))
    direction = np.round((315 + (50 - 25 * afternoon) * weather(0.93)) / 10) * 10 % 360
    direction = np.where(speed == 0, 0, np.where(direction == 0, 360, direction))
    temperature = 115 + 110 * summer + (65 + 25 * summer) * afternoon + 30 * weather(0.98)
    dew_point = np.minimum(15 + 35 * summer + 25 * weather(0.97), temperature)
    lines = []
    for hour in hours:
        values = (
            temperature[hour],
            dew_point[hour],
            -9999,
            direction[hour],
            speed[hour],
            *[-9999] * 3,
        )
        time = datetime(2023, 1, 1) + timedelta(hours=int(hour))
        lines.append(f"{time:%Y %m %d %H}" + "".join(f"{round(value):6d}" for value in values))
    return "\n".join(lines) + "\n"


def main(folder: Path) -> None:
    rng = np.random.default_rng(SEED)
    layers, houses = landscape(rng)
    for name, values in layers.items():
        with rasterio.open(
            folder / f"{name}.tif",
            "w",
            driver="GTiff",
            width=SIDE,
            height=SIDE,
            count=1,
            dtype="int16",
            crs="EPSG:5070",
            transform=TRANSFORM,
            nodata=-9999,
            compress="lzw",
            predictor=2,
        ) as file:
            file.write(np.round(values).astype(np.int16), 1)
            file.update_tags(SYNTHETIC="made by make_sample.py; not real ground")
    (folder / "wind-isd-lite.gz").write_bytes(gzip.compress(wind_record(rng).encode(), mtime=0))
    features = []
    for number, (row, col) in enumerate(houses, 1):
        point = {"type": "Point", "coordinates": degrees(row, col)}
        features.append(
            {"type": "Feature", "properties": {"name": f"House {number}"}, "geometry": point}
        )
    collection = {"type": "FeatureCollection", "features": features}
    (folder / "houses.geojson").write_text(json.dumps(collection, indent=1) + "\n")
    (folder / "roads.geojson").write_text(json.dumps(collection | {"features": roads()}) + "\n")
    (folder / "stations.csv").write_text(stations())


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
