"""Small made-up landscapes and files for the tests."""

import numpy as np
import pyproj
import rasterio
import shapely
from rasterio.transform import from_origin

import geofire
from geofire.fire.landscape import Conditions, Landscape, Layers
from geofire.fire.rothermel import Moisture
from geofire.fire.wind import Wind, WindSeries, WindWalk
from geofire.fleet.airspace import Airspace
from geofire.grid import Window, Zone
from geofire.inputs.settings_file import read_settings
from geofire.mission.fleet_setup import Surroundings, field_aircraft, paper_aircraft
from geofire.mission.scenario import Scenario
from geofire.policies.registry import Team
from geofire.settings.model import FireSettings, Theta

DRY = Moisture(0.04, 0.05, 0.06, 0.40, 0.70)
PLACE = (41.73, -122.53)
ODD_NAME = "=</script><img src=x onerror=hacked=1> & {{7*7}} $x^$"
GRASS, LITTER, WATER = 102, 183, 98


def landscape(fuel, *, grid_north_deg=0.0, **layers):
    fuel = np.asarray(fuel, np.int16)
    others = [
        np.array(np.broadcast_to(layers.get(name, 0), fuel.shape), np.float32, order="C")
        for name in Layers._fields[1:]
    ]
    return Landscape(
        Layers(fuel, *others), Conditions.of(DRY, False, FireSettings(), grid_north_deg)
    )


def only(shape, *zones):
    mask = np.zeros(shape, bool)
    for zone in zones:
        mask[zone] = True
    return mask


def scenario(
    fuel=None,
    *,
    wind=(2.5, 315.0),
    base=(0, 0),
    cost=None,
    preset="paper",
    no_fly=None,
    dip_m=1500,
    **settings,
):
    fuel = np.full((40, 40), GRASS) if fuel is None else fuel
    walk, settings = (
        WindWalk(WindSeries.steady(Wind(*wind)), 0.3, 10.0),
        read_settings(settings, preset),
    )
    cost = np.ones(fuel.shape) if cost is None else cost
    if preset == "paper":
        known = paper_aircraft(settings, cost, walk, Zone(*base))
    else:
        closed = shapely.intersects_xy(no_fly or shapely.Polygon(), *np.indices(fuel.shape))
        known, _ = field_aircraft(
            settings,
            cost,
            walk,
            Surroundings(base, Zone(22, 22), dip_m, Airspace(no_fly), closed, closed),
        )
    return Scenario.of(landscape(fuel), walk, known, Window(0, fuel.shape[0], 0, fuel.shape[1]))


def first_state(place, smoke, theta=None):
    return place.first_state(Zone(*smoke), Team("pair", theta=theta or Theta()))


def write_raster(
    path, values, *, crs="EPSG:32610", cell=30.0, centre=PLACE, corner=None, names=None, **profile
):
    """A GeoTIFF whose middle is at `centre`, or whose north-west corner is `corner`."""
    bands = np.asarray(values).reshape(-1, *np.shape(values)[-2:])
    bands = bands.astype(np.int16 if bands.dtype.kind == "i" else np.float32)
    count, rows, cols = bands.shape
    if corner is None:
        x, y = pyproj.Transformer.from_crs(4326, crs).transform(*centre)
        x, y = (y, x) if pyproj.CRS(crs).is_geographic else (x, y)
        corner = x - cols * cell / 2, y + rows * cell / 2
    with rasterio.open(
        path,
        "w",
        width=cols,
        height=rows,
        count=count,
        dtype=bands.dtype,
        crs=crs,
        transform=from_origin(*corner, cell, cell),
        **({"driver": "GTiff"} | profile),
    ) as file:
        file.write(bands)
        if names:
            file.descriptions = names
    return path


def region(folder, fuel, elevation=800.0, *, raster=None, **options):
    raster = raster or {}
    return geofire.ingest(
        fuel=write_raster(folder / "fuel.tif", fuel, **raster),
        elevation=write_raster(
            folder / "dem.tif", np.broadcast_to(elevation, fuel.shape), **raster
        ),
        **options,
    )


def degrees(dataset, x, y):
    """The latitude and longitude of a point of a Dataset's grid."""
    return pyproj.Transformer.from_crs(dataset.spatial_ref.attrs["crs_wkt"], 4326).transform(x, y)


def bearing_and_distance(start, end):
    bearing, _, metres = pyproj.Geod(ellps="WGS84").inv(start[1], start[0], end[1], end[0])
    return bearing % 360, metres
