"""Made-up roads and stations. A place is in metres east and north of the smoke."""

import json

import geopandas as gpd
import numpy as np
import pyproj
import shapely

import geofire
from builders import GRASS, PLACE, QUICK_ENSEMBLE, region

SIDE = 101  # cells, so that the smoke is in the middle of one
SMOKE_XY = np.array(pyproj.Transformer.from_crs(4326, 32610).transform(*PLACE))
_TO_DEGREES = pyproj.Transformer.from_crs(32610, 4326)


def position(east_m, north_m):
    return _TO_DEGREES.transform(*(SMOKE_XY + np.array([east_m, north_m])))


def offsets(layer):
    """Of each point of a layer's shapes."""
    return shapely.get_coordinates(layer.to_crs(32610).geometry) - SMOKE_XY


def write_shapes(path, *features):
    """Each is a shape and its attributes."""
    shapes = [shapely.transform(shape, lambda xy: xy + SMOKE_XY) for shape, _ in features]
    table = gpd.GeoDataFrame([facts for _, facts in features], geometry=shapes, crs=32610)
    path.write_text(json.dumps(table.to_crs(4326).__geo_interface__))
    return path


def road(*places, kind="local", **facts):
    return shapely.LineString(places), {"class": kind, **facts}


def write_stations(path, *rows):
    """Each is a name, a place, a type and a count."""
    lines = [
        "{},{:.7f},{:.7f},{},{}".format(name, *position(*place), kind, count)
        for name, place, kind, count in rows
    ]
    path.write_text("\n".join(["name,latitude,longitude,type,count", *lines]))
    return path


def roaded(folder, roads=(), stations=(), fuel=None, elevation=800.0):
    return region(
        folder,
        np.full((SIDE, SIDE), GRASS) if fuel is None else fuel,
        elevation,
        roads=write_shapes(folder / "roads.geojson", *roads) if roads else None,
        fire_stations=write_stations(folder / "stations.csv", *stations) if stations else None,
    )


def quick_plan(ground, at=PLACE, settings=None, **options):
    """For what is sent and ordered: its one run makes no attack."""
    usual = {"wind": "2 mph from N", "moisture": "6,7,8,60,90", "time": "2025-07-15 13:00"}
    quick = {"ensemble": QUICK_ENSEMBLE, "fire": {"terrain_wind": False}}
    options = usual | {"runs": 1, "policy": "none"} | options
    return geofire.plan(at, region=ground, settings=quick | (settings or {}), **options)


def crews_only(*crews):
    return {"helicopters": [], "drones": [], "crews": list(crews)}
