"""Small made-up landscapes and files for the tests."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np
import pyproj
import rasterio
import shapely
from rasterio.transform import from_origin

import geofire
from geofire.drones.airspace import Airspace
from geofire.fire.behaviour.rothermel import Moisture
from geofire.fire.growth.fire import Fire
from geofire.fire.growth.landscape import REGION_LAYERS, Conditions, Landscape, Layers, Terrain
from geofire.fire.weather.terrain_wind import TerrainWind
from geofire.fire.weather.wind import Wind, WindSeries, WindWalk
from geofire.grid import Window, Zone
from geofire.incident.settings_file import read_settings
from geofire.mission.scenario import Scenario
from geofire.mission.true_fire import draw_true_fire
from geofire.paper.drone import PaperDrone
from geofire.paper.policies.state import State
from geofire.paper.start import paper_fleet
from geofire.position import Position
from geofire.random_streams import FIRST_ORDERS, Streams
from geofire.settings.model import FireSettings, Theta
from geofire.simulation.first_state import first_state
from geofire.simulation.fleet_setup import OperatingArea, field_fleet
from geofire.simulation.flight import simulate
from geofire.simulation.policy_registry import NO_ACTION, policy_for
from geofire.suppression.daylight import Daylight
from geofire.suppression.footing import footing_of
from geofire.suppression.worksite import Worksite

ROOT = Path(__file__).resolve().parents[1]
SAMPLE = ROOT / "sample_data"
DRY = Moisture(0.04, 0.05, 0.06, 0.40, 0.70)
PLACE = (41.73, -122.53)
SMOKE_ZONE = Zone(22, 22)
QUICK_ENSEMBLE = {"members": 8, "candidates": 2, "rollouts": 2}
SHARP_CAMERA = {"smoke_miss_chance": 0, "canopy_miss_chance": 0, "position_error_m": 0}
ENGINE = {"name": "E-1", "profile": "engine", "arrives_minutes": 15}
USUAL_AIRCRAFT = {"helicopters": [{}], "drones": [{}]}
EVERY_KIND = {"helicopters": [{}], "tankers": [{}], "crews": [ENGINE], "drones": [{}]}
ODD_NAME = "=</script><img src=x onerror=hacked=1> & {{7*7}} $x^$"
CANOPY = {"canopy_cover": 60, "canopy_height": 20, "canopy_bulk_density": 0.2}
GRASS, LITTER, WATER = 102, 183, 98


def landscape(fuel, *, grid_north_deg=0.0, terrain_wind=None, moisture=DRY, dead=None, **layers):
    fuel = np.asarray(fuel, np.int16)
    others = [
        np.array(np.broadcast_to(layers.get(name, 0), fuel.shape), np.float32, order="C")
        for name in (*REGION_LAYERS[1:], "rise_m")
    ]
    return Landscape(
        Layers(fuel, *others, *(terrain_wind or TerrainWind.plain(fuel.shape))),
        Conditions.from_settings(moisture, False, FireSettings(), grid_north_deg, dead),
    )


def only(shape, *zones):
    mask = np.zeros(shape, bool)
    for zone in zones:
        mask[zone] = True
    return mask


def free_fire(ground, steps, *zones, **options):
    terrain = Terrain.of(ground)
    return Fire.lit(terrain, terrain.limits, ground, only(ground.shape, *zones), steps, **options)


def worksite(dip_m=1500, fuel_model=GRASS, start="2025-07-15T15:00-07:00"):
    return Worksite(dip_m, fuel_model, Daylight(Position(*PLACE), datetime.fromisoformat(start)))


def level_footing(ground):
    return footing_of(ground, np.zeros(ground.shape), np.zeros(ground.shape))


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
    walk = WindWalk(WindSeries.steady(Wind(*wind)), 0.3, 10.0)
    settings = read_settings(settings, preset=preset)
    cost = np.ones(fuel.shape) if cost is None else cost
    if preset == "paper":
        drone = PaperDrone.based_at(Zone(*base), fuel.shape, settings.drone)
        constants = paper_fleet(settings, cost, walk, drone)
    else:
        closed = shapely.intersects_xy(no_fly or shapely.Polygon(), *np.indices(fuel.shape))
        area = OperatingArea(
            base,
            SMOKE_ZONE,
            worksite(dip_m),
            Airspace(no_fly),
            closed,
            closed,
            np.zeros(fuel.shape),
            level_footing(landscape(fuel)),
        )
        constants, _ = field_fleet(settings, cost, walk, area)
    return Scenario(landscape(fuel), walk, constants, Window.whole(fuel.shape))


def field(**more):
    """A scenario with real aircraft and a small ensemble."""
    return scenario(**{"preset": "field", "ensemble": QUICK_ENSEMBLE} | more)


def true_fire(place, seed, run, *smoke, **ignition):
    return draw_true_fire(place, Streams(seed, run), *smoke, **ignition)


def flown(place, policy="ensemble", seed=0, **ignition):
    truth = true_fire(place, seed, 0, SMOKE_ZONE, **ignition)
    return simulate(place, truth, policy_for(policy, place.settings))


def paper_state(place, smoke, theta=None):
    policy = replace(NO_ACTION, theta=theta or Theta())
    return State.from_mission(first_state(place, Zone(*smoke), policy, FIRST_ORDERS))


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


def patchy_forest(seed, side=60):
    """Grass, brush, timber and a little water on rough ground, under crowns that barely catch."""
    rng = np.random.default_rng(seed)

    def patches(values, **odds):
        return rng.choice(values, (side // 2, side // 2), **odds).repeat(2, 0).repeat(2, 1)

    fuel = patches([101, 122, 165, 186, WATER], p=(0.1, 0.1, 0.55, 0.2, 0.05))
    fuel[side // 2, side // 2] = 165
    return landscape(
        fuel,
        slope=rng.uniform(0, 20, fuel.shape),
        aspect=patches(np.arange(360)),
        canopy_base_height=patches([1.0, 2.0, 2.4, 4.0, 8.0]),
        **CANOPY,
    )
