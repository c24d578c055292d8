"""The roads and stations of a region, as the engine takes them."""

import difflib
import math

import numpy as np
import shapely
import xarray as xr

from data_ingest.errors import IngestError
from data_ingest.region_file import INFERRED_ROADS
from geofire.dispatch.arrivals import Unit
from geofire.dispatch.roads import PATH, ROAD_SEGMENT, RoadNetwork
from geofire.dispatch.run_card import StationedUnits
from geofire.dispatch.trip import Station
from geofire.errors import GeofireError
from geofire.grid import Window, Zone
from geofire.incident.fireground import Fireground
from geofire.incident.region import RegionGrid
from geofire.incident.values import as_position
from geofire.suppression.footing import Footing, footing_of, limit_hose
from geofire.units import ZONE_M

_WALKED_FROM_ZONES = 100  # A mapped road that is this near is the way in, wherever the map ends.
_FARTHEST_STATION_M = 500_000


def are_inferred(region: RegionGrid) -> bool:
    return region.sources.get("roads") == INFERRED_ROADS


def are_known_at(region: RegionGrid, zone: Zone) -> bool:
    """Beyond the ground that a file of roads spans, no road on the map is not no road there."""
    if "roads" not in region.sources:
        return False
    extent = region.dataset.attrs.get("roads_extent")
    if extent is None or shapely.contains_xy(shapely.from_wkt(extent), *region.point(zone)):
        return True
    window = Window.around(zone, 2 * _WALKED_FROM_ZONES + 1).clipped(region.shape)
    return bool(region.values("road", window).any())


def footing_in(fireground: Fireground, window: Window) -> Footing:
    """Where no roads are known, an engine is taken to get anywhere."""
    region = fireground.region
    reach_m = fireground.settings.fleet.hose_reach_m
    wider = window.widened(math.ceil(reach_m / ZONE_M)).clipped(region.shape)
    layers = (region.values(name, wider) for name in ("elevation", "road"))
    footing = footing_of(fireground.landscape(wider), *layers)
    if are_known_at(region, fireground.smoke):
        limit_hose(footing, reach_m)
    return footing[wider.place_of(window)].copy()


def road_network(region: RegionGrid) -> RoadNetwork | None:
    dataset = region.dataset
    if "road_x" not in dataset:
        return None
    segments = np.zeros(dataset.sizes["road_segment"], ROAD_SEGMENT)
    for name in ROAD_SEGMENT.names or ():
        segments[name] = dataset[f"road_{name}"].values
    if not len(segments := segments[segments["class"] < PATH]):
        return None
    points = np.column_stack([dataset["road_x"].values, dataset["road_y"].values])
    return RoadNetwork(points, segments, are_inferred(region))


def roads_in(region: RegionGrid, window: Window) -> xr.Dataset:
    """The variables of its network that a map of that window needs."""
    dataset = region.dataset
    if "road_x" not in dataset:
        return xr.Dataset()
    points = np.column_stack([dataset["road_x"].values, dataset["road_y"].values])
    bounds = np.array(region.bounds_of(window))
    is_inside = np.asarray(((points >= bounds[:2]) & (points <= bounds[2:])).all(axis=1))
    ends = np.array([dataset["road_start"].values, dataset["road_end"].values])
    is_shown = is_inside[ends].any(axis=0)
    used, numbers = np.unique(ends[:, is_shown], return_inverse=True)
    starts, stops = numbers.reshape(2, -1).astype(np.int32)
    named = {}
    if "road_name" in dataset and is_shown.any():
        labels, names = np.unique(dataset["road_name"].values[is_shown], return_inverse=True)
        named = {
            "road_name": ("road_segment", names.astype(np.int32)),
            "road_names": ("road_label", dataset["road_names"].values[labels].astype(object)),
        }
    return xr.Dataset(
        named
        | {
            "road_x": ("road_point", points[used, 0]),
            "road_y": ("road_point", points[used, 1]),
            "road_start": ("road_segment", starts),
            "road_end": ("road_segment", stops),
            "road_class": ("road_segment", dataset["road_class"].values[is_shown]),
        }
        if is_shown.any()
        else {}
    )


def stationed_units(region: RegionGrid) -> list[StationedUnits]:
    if "station_x" not in region.dataset:
        return []
    columns = ("name", "x", "y", "type", "count")
    rows = zip(
        *(region.dataset[f"station_{each}"].values.tolist() for each in columns), strict=True
    )
    return [StationedUnits(Station(name, (x, y)), kind, count) for name, x, y, kind, count in rows]


def station_of(region: RegionGrid, unit: Unit) -> Station | None:
    if not unit.station:
        return None
    return station_named(region, unit.station, f"The station of {unit.name}", unit.profile)


def station_named(region: RegionGrid, given: str, what: str, profile: str = "") -> Station:
    """One of the region's, by its name or the start of it; or else any position."""
    units = stationed_units(region)
    words = _words(given)
    found = [each for each in units if _words(each.station.name) == words]
    found = found or [each for each in units if _words(each.station.name)[: len(words)] == words]
    found = [each for each in found if each.profile == profile] or found
    if len(stations := list(dict.fromkeys(each.station for each in found))) == 1:
        return stations[0]
    if stations:
        places = (f'{each.name} ("{region.position_of(*each.place)}")' for each in stations[:4])
        raise GeofireError(
            f"{what}, {given!r}, could be {' or '.join(places)}. "
            "Give its whole name, or its position."
        )
    try:
        position = as_position(given)
    except IngestError as error:
        names = sorted({each.station.name for each in units})
        close = difflib.get_close_matches(given, names, 3, 0.4) or names[:5]
        known = (
            f"Its stations include {', '.join(close)}"
            if names
            else "It has none; ingest it with --fire-stations"
        )
        raise GeofireError(
            f"{what}, {given!r}, is no position and no station of {region.name}. "
            f'{known}. Or give a position, like "38.5, -122.4".'
        ) from error
    place = region.project(position)
    if not shapely.dwithin(shapely.Point(place), shapely.box(*region.bounds), _FARTHEST_STATION_M):
        raise GeofireError(
            f"{what}, {position}, is over {_FARTHEST_STATION_M / 1000:.0f} km from "
            "the region. Check its order and signs."
        )
    return Station(str(position), place)


def _words(name: str) -> list[str]:
    return name.casefold().split()
