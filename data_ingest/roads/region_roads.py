"""Puts roads into a region: as a network to drive on, and as grids that fire and crews meet."""

from pathlib import Path

import numpy as np
import shapely
import xarray as xr
from rasterio.crs import CRS
from scipy.spatial import KDTree

from data_ingest.errors import IngestError
from data_ingest.landscape.working_grid import ZONE_M
from data_ingest.region_file import INFERRED_ROADS, VARIABLES, bounds_of, without_layer
from data_ingest.roads.inferred import infer_roads
from data_ingest.roads.network import Network, joined
from data_ingest.roads.ways import MAIN, PATH

_FARTHEST_M = 150_000  # from the region
_AROUND_M = 5000
# Beyond so many, the only lesser roads that are kept are those around the region and the stations.
_MANY_SEGMENTS = 400_000
_WELL_COVERED = 0.8


def with_inferred_roads(region: xr.Dataset) -> xr.Dataset:
    network = infer_roads(region["fuel_model"].values)
    if not len(network.segments):
        return region
    corner = region["x"].values[0], region["y"].values[0]
    placed = Network(corner + network.points * (ZONE_M, -ZONE_M), network.segments, network.ways)
    return _stored(region, placed, {"roads_source": INFERRED_ROADS})


def with_roads(region: xr.Dataset, path: Path, crs: CRS | None, name: str = "") -> xr.Dataset:
    """They replace any that it has. `name` stands for the file's, if that is a download."""
    from data_ingest.roads.road_file import read_roads  # It loads GeoPandas.

    name = name or path.name
    notes: list[str] = []
    ways = read_roads(path, crs, notes)
    network = joined(ways, region["spatial_ref"].attrs["crs_wkt"])
    area = shapely.box(*bounds_of(region))
    near = network.where(_beyond_m(network, region) <= _FARTHEST_M)
    inside = shapely.linestrings(near.ends[_beyond_m(near, region) == 0])
    if not shapely.intersects(area, inside).any():
        longitude, latitude = ways.points[np.isfinite(ways.points).all(axis=1)][0]
        raise IngestError(
            f"No road of {name} is in the region; the first is at {latitude:.4f}, {longitude:.4f}. "
            "Check that it is the right file, and its coordinate system."
        )
    near = _those_of_use(near, region, name, notes)
    covered = shapely.convex_hull(shapely.multipoints(near.points)).buffer(_AROUND_M / 5)
    if (share := covered.intersection(area).area / area.area) < _WELL_COVERED:
        notes.append(
            f"The roads of {name} span only {share:.0%} of the region. "
            "Elsewhere the way to a fire is a guess."
        )
    attrs = {
        "roads_source": f"{name} ({ways.credit})" if ways.credit else name,
        "roads_credit": ways.credit or name,
        "roads_extent": shapely.to_wkt(covered, rounding_precision=0),
        "roads_notes": "\n".join(notes),
    }
    return _stored(region, near, attrs)


def _those_of_use(network: Network, region: xr.Dataset, name: str, notes: list[str]) -> Network:
    kinds = network.segments["kind"]
    is_kept = _beyond_m(network, region) <= _AROUND_M
    if len(kinds) <= _MANY_SEGMENTS or is_kept.all():
        return network.where(is_kept | (kinds < PATH))
    if "station_x" in region:
        stations = KDTree(np.column_stack([region["station_x"], region["station_y"]]))
        is_kept |= stations.query(network.ends[:, 0])[0] <= _AROUND_M / 2
    notes.append(
        f"{name} is large, so far from the region and its stations only its main roads are kept."
    )
    return network.where(is_kept | (kinds <= MAIN))


def _beyond_m(network: Network, region: xr.Dataset) -> np.ndarray:
    """How far the box round each segment is from the region."""
    bounds = np.array(bounds_of(region))
    ends = network.ends
    gaps = np.maximum(bounds[:2] - ends.max(axis=1), ends.min(axis=1) - bounds[2:])
    return np.asarray(np.hypot(*gaps.clip(0).T))


def _stored(region: xr.Dataset, network: Network, attrs: dict[str, str]) -> xr.Dataset:
    network = network.in_short_segments()
    segments = network.segments
    names, name_of_way = np.unique([_plain(way.name) for way in network.ways], return_inverse=True)
    by_segment = {
        "road_start": segments["start"],
        "road_end": segments["end"],
        "road_class": segments["kind"],
        "road_is_oneway": segments["is_oneway"].astype(np.int8),
        "road_has_gate": segments["has_gate"].astype(np.int8),
        "road_name": name_of_way[segments["way"]].astype(np.int32),
    }
    grids = {
        name: (("y", "x"), grid, VARIABLES[name] | {"grid_mapping": "spatial_ref"})
        for name, grid in _grids(region, network).items()
    }
    road_km = network.lengths_m[segments["kind"] < PATH].sum() / 1000
    return (
        without_layer(region, "road")
        .assign(
            road_x=("road_point", network.points[:, 0]),
            road_y=("road_point", network.points[:, 1]),
            road_names=("road_label", names.astype(object)),
        )
        .assign({name: ("road_segment", values) for name, values in by_segment.items()})
        .assign(grids)
        .assign_attrs(attrs, road_km=round(float(road_km), 2))
    )


def _grids(region: xr.Dataset, network: Network) -> dict[str, np.ndarray]:
    """In each cell, those of the best road and of the widest."""
    shape = region["fuel_model"].shape
    facts = np.array([(way.width_m, way.is_tunnel) for way in network.ways])
    widths_m, is_tunnel = facts[network.segments["way"]].T
    shown = np.flatnonzero((_beyond_m(network, region) == 0) & (is_tunnel == 0))
    corner = region["x"].values[0], region["y"].values[0]
    ends = network.ends[shown]
    start, end = np.rint((ends - corner) / (ZONE_M, -ZONE_M)).swapaxes(0, 1)
    steps = np.abs(end - start).max(axis=1).astype(int)
    whose = np.repeat(np.arange(len(shown)), steps + 1)
    along = (np.arange(len(whose)) - np.searchsorted(whose, whose)) / steps.clip(1)[whose]
    cols, rows = np.rint(start[whose] + along[:, None] * (end - start)[whose]).astype(int).T
    is_inside = (rows >= 0) & (rows < shape[0]) & (cols >= 0) & (cols < shape[1])
    cells, whose = (rows * shape[1] + cols)[is_inside], whose[is_inside]

    classes, widths, bearings = np.zeros((3, *shape), np.uint8)
    kinds = network.segments["kind"][shown][whose]
    best_last = np.argsort(-kinds, kind="stable")
    classes.flat[cells[best_last]] = kinds[best_last]
    decimetres = np.rint(10 * widths_m[shown][whose]).clip(max=250)
    widest_last = np.argsort(decimetres, kind="stable")
    widths.flat[cells[widest_last]] = decimetres[widest_last]
    degrees = np.rint(np.degrees(np.arctan2(*(ends[:, 1] - ends[:, 0]).T))) % 180
    bearings.flat[cells[widest_last]] = degrees[whose][widest_last]
    return {"road": classes, "road_width": widths, "road_bearing": bearings}


def _plain(name: str) -> str:
    return " ".join("".join(each if each.isprintable() else " " for each in name).split())[:80]
