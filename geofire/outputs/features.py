"""Places and fires as features of the vector layers."""

from datetime import UTC, timedelta
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio.features
import shapely

from geofire.fire.edge import outlines
from geofire.grid import Mask, Zone
from geofire.incident.setup import IncidentSetup
from geofire.outputs.orders import MINUTE_DECIMALS
from geofire.units import ACRES_PER_ZONE, ZONE_M

Feature = dict[str, Any]  # a row of a GeoDataFrame


def feature(
    setup: IncidentSetup, geometry: shapely.Geometry, part: str, minute: float = 0.0, **more: Any
) -> Feature:
    """`part` keeps apart what is reported, ordered, and merely an example."""
    return {
        **more,
        "part": part,
        "minute": round(minute, MINUTE_DECIMALS),
        "time": setup.weather.start.astimezone(UTC) + timedelta(seconds=round(60 * minute)),
        "geometry": geometry,
    }


def place_features(setup: IncidentSetup) -> dict[str, list[Feature]]:
    """By layer. A layer with nothing in it is still there."""
    smoke = shapely.Point(setup.region.project(setup.fireground.position))
    layers = {
        "reported_smoke": [feature(setup, smoke, "report")],
        "base": [],
        "dip_site": [],
        "no_fly": [],
        "no_drop": [],
    }
    # Where none is given, it is the corner of the square mile.
    is_given = setup.window.outer(Zone(*map(round, setup.base))) != setup.fireground.area.corner
    if is_given or setup.scenario.constants.drones:
        base = shapely.Point(setup.point(setup.base))
        layers["base"] = [feature(setup, base, "report" if is_given else "assumed")]
    if setup.dip and setup.dip.position:
        dip = shapely.Point(setup.region.project(setup.dip.position))
        layers["dip_site"] = [feature(setup, dip, "report", source=setup.dip.source)]
    if setup.operating_area and (in_zones := setup.operating_area.airspace.no_fly):
        no_fly = shapely.transform(in_zones, lambda points: np.array([*map(setup.point, points)]))
        layers["no_fly"] = [feature(setup, no_fly, "report")]
    if (no_drop := setup.scenario.constants.no_drop).any():
        layers["no_drop"] = [feature(setup, outline(setup, no_drop), "report")]
    return layers


def acres_of(zones: Mask) -> float:
    return round(int(zones.sum()) * ACRES_PER_ZONE, 2)


def fire_feature(setup: IncidentSetup, zones: Mask, part: str, minute: float) -> Feature:
    """The paper's fire is one of whole zones. Any other is drawn without their corners."""
    is_paper = not setup.scenario.constants.force
    shape = outline(setup, zones) if is_paper else _on_the_map(setup, outlines.rounded(zones))
    return feature(setup, shape, part, minute, acres=acres_of(zones))


def perimeter_feature(
    setup: IncidentSetup, shape: shapely.Geometry, part: str, minute: float
) -> Feature:
    acres = round(shape.area * ACRES_PER_ZONE, 2)
    return feature(setup, _on_the_map(setup, shape), part, minute, acres=acres)


def _on_the_map(setup: IncidentSetup, shape: shapely.Geometry) -> shapely.MultiPolygon:
    """`shape` is in (column, row)."""
    placed = outlines.in_metres(shape, setup.point((0, 0)))
    return shapely.MultiPolygon([part for part in shapely.get_parts(placed) if part.area])


def outline(setup: IncidentSetup, zones: Mask) -> shapely.MultiPolygon:
    rows, cols = np.nonzero(zones)
    if not rows.size:
        return shapely.MultiPolygon()
    zones = zones[rows[0] : rows[-1] + 1, cols.min() : cols.max() + 1]
    corner = setup.point((rows[0] - 0.5, cols.min() - 0.5))
    transform = rasterio.transform.from_origin(*corner, ZONE_M, ZONE_M)
    shapes = rasterio.features.shapes(zones.astype(np.uint8), mask=zones, transform=transform)
    return shapely.MultiPolygon([shapely.geometry.shape(shape) for shape, _ in shapes])


def as_layer(setup: IncidentSetup, features: list[Feature]) -> gpd.GeoDataFrame:
    table = pd.DataFrame(
        features or {"part": pd.Series(dtype=str), "minute": pd.Series(dtype=float), "geometry": []}
    )
    return gpd.GeoDataFrame(table, geometry="geometry", crs=setup.region.crs_wkt)


def as_layers(
    setup: IncidentSetup, layers: dict[str, list[Feature]]
) -> dict[str, gpd.GeoDataFrame]:
    return {name: as_layer(setup, features) for name, features in layers.items()}
