"""A region Dataset as the engine sees it: zones, positions and plain arrays."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
import pyproj
import xarray as xr

from data_ingest.region_file import check_region, missing_canopy_notes, open_region
from geofire.errors import GeofireError
from geofire.grid import Floats, Mask, Window, Zone, is_inside
from geofire.incident.values import FilePath, as_path
from geofire.position import Position
from geofire.units import ZONE_M

Region: TypeAlias = FilePath | xr.Dataset

_SLIVER_M2 = 2 * ZONE_M**2
_SPACING_TOLERANCE_M = 1e-3
_FAR_OFF_M = 1e8  # stands for a position that cannot be projected
_POSITION_DECIMALS = 6


@contextmanager
def open_region_grid(region: Region) -> Iterator["RegionGrid"]:
    if isinstance(region, xr.Dataset):
        check_region(region, "The Dataset")
        yield RegionGrid(region, "the given Dataset")
    else:
        with open_region(as_path(region)) as dataset:
            yield RegionGrid(dataset, as_path(region).name)


class RegionGrid:
    def __init__(self, dataset: xr.Dataset, name: str) -> None:
        self.dataset = dataset
        self.name = name
        self._variables = dataset.variables
        self.x = self._variables["x"].values
        self.y = self._variables["y"].values
        steps = np.concatenate([np.diff(self.x), -np.diff(self.y)])
        is_uneven = (abs(steps - ZONE_M) > _SPACING_TOLERANCE_M).any()
        if self._variables["fuel_model"].dims != ("y", "x") or is_uneven:
            raise GeofireError(
                f"The region ({name}) is not a north-up grid of 30 m cells. Make it again with "
                "geofire ingest."
            )
        self.shape = len(self.y), len(self.x)
        self.crs_wkt: str = self._variables["spatial_ref"].attrs["crs_wkt"]
        self._projection = _projection(self.crs_wkt)

    def project(self, position: Position) -> tuple[float, float]:
        x, y = _from_degrees(self.crs_wkt).transform(position.longitude, position.latitude)
        return float(x), float(y)

    def point(self, zone: Sequence[float] | np.ndarray) -> tuple[float, float]:
        return float(self.x[0] + zone[1] * ZONE_M), float(self.y[0] - zone[0] * ZONE_M)

    def position(self, zone: Sequence[float]) -> Position:
        longitude, latitude = _from_degrees(self.crs_wkt).transform(
            *self.point(zone), direction="INVERSE"
        )
        return Position(round(latitude, _POSITION_DECIMALS), round(longitude, _POSITION_DECIMALS))

    def position_of(self, x: float, y: float) -> Position:
        """Of a point in the region's own coordinates."""
        return self.position(((self.y[0] - y) / ZONE_M, (x - self.x[0]) / ZONE_M))

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        return self.bounds_of(Window.whole(self.shape))

    def bounds_of(self, window: Window) -> tuple[float, float, float, float]:
        """Its left, bottom, right and top, in the region's coordinates."""
        left, top = self.point((window.top - 0.5, window.left - 0.5))
        right, bottom = self.point((window.bottom - 0.5, window.right - 0.5))
        return left, bottom, right, top

    def zones_under(
        self, shapes: Iterable[Any], window: Window | None = None, *, touched: bool = False
    ) -> Mask:
        """The zones whose centres a polygon holds, and all that a line, point or sliver touches."""
        from rasterio.features import geometry_mask
        from rasterio.transform import from_origin

        window = window or Window.whole(self.shape)
        left, top = self.point(window.outer(Zone(0, 0)))
        transform = from_origin(left - ZONE_M / 2, top + ZONE_M / 2, ZONE_M, ZONE_M)
        zones = np.zeros(window.shape, bool)
        shapes = list(shapes)
        for is_thin in (False, True):
            if group := [
                shape for shape in shapes if (touched or shape.area < _SLIVER_M2) == is_thin
            ]:
                zones |= geometry_mask(
                    group, window.shape, transform, all_touched=is_thin, invert=True
                )
        return zones

    def grid_north_deg(self, position: Position) -> float:
        return float(self._projection.get_factors(*position[::-1]).meridian_convergence)

    def zone_at(self, position: Position) -> Zone:
        """It may be off the region."""
        x, y = np.nan_to_num(self.project(position), posinf=_FAR_OFF_M, neginf=-_FAR_OFF_M)
        return Zone(
            math.floor((self.y[0] - y) / ZONE_M + 0.5), math.floor((x - self.x[0]) / ZONE_M + 0.5)
        )

    def find(self, position: Position) -> Zone | None:
        zone = self.zone_at(position)
        return zone if is_inside(zone, self.shape) else None

    def locate(self, position: Position, what: str) -> Zone:
        """The zone at `position`, or an error that says how the position may have been mistyped."""
        if zone := self.find(position):
            return zone
        latitude, longitude = position
        for slip, meant in (
            ("The longitude has the wrong sign; west is negative", Position(latitude, -longitude)),
            ("The latitude has the wrong sign; south is negative", Position(-latitude, longitude)),
            ("Latitude and longitude look swapped", Position(longitude, latitude)),
            ("Both signs are wrong; west and south are negative", Position(-latitude, -longitude)),
        ):
            if self.find(meant):
                raise GeofireError(
                    f'{what} {position} is outside the region. {slip}: use "{meant}".'
                )
        north_west = self.position(Zone(0, 0))
        south_east = self.position(Zone(*self.shape))
        raise GeofireError(
            f"{what} {position} is outside the region ({self.name}), which runs from {north_west} "
            f"to {south_east}. Check the position, or ingest a region that covers it."
        )

    def values(self, name: str, window: Window) -> Floats:
        """A copy of a layer as float32; all 0 if the region lacks it."""
        if name not in self._variables:
            return np.zeros(window.shape, np.float32)
        return np.array(self._variables[name][window.slices].values, np.float32, order="C")

    def elevation_m(self, zone: Zone) -> float:
        """0 where it is unknown."""
        return float(np.nan_to_num(self.values("elevation", Window.around(zone, 1)).item()))

    def grids(
        self, window: Window, variables: Mapping[str, Any], attrs: Mapping[str, Any]
    ) -> xr.Dataset:
        """A georeferenced Dataset over `window`."""
        rows, cols = window.slices
        reference = self._variables["spatial_ref"].copy().load()
        left = self.x[window.left] - ZONE_M / 2
        top = self.y[window.top] + ZONE_M / 2
        reference.attrs["GeoTransform"] = f"{left} {ZONE_M} 0.0 {top} 0.0 {-ZONE_M}"
        coords = {"y": self._variables["y"][rows], "x": self._variables["x"][cols]}
        dataset = xr.Dataset(variables, coords | {"spatial_ref": reference}, attrs)
        for name in variables:
            dataset.variables[name].attrs["grid_mapping"] = "spatial_ref"
        return dataset

    def layers(self, window: Window, names: Iterable[str], attrs: Mapping[str, Any]) -> xr.Dataset:
        """A copy of those of these layers that the region has."""
        variables = {
            name: (("y", "x"), self.values(name, window), dict(self.dataset[name].attrs))
            for name in names
            if name in self.dataset
        }
        return self.grids(window, variables, attrs)

    @property
    def sources(self) -> dict[str, str]:
        """What each layer was read from."""
        named = ((key.removesuffix("_source"), key) for key in self.dataset.attrs)
        return {layer: str(self.dataset.attrs[key]) for layer, key in named if layer != key}

    @property
    def notes(self) -> list[str]:
        notes = str(self.dataset.attrs.get("notes", "")).splitlines()
        return notes + missing_canopy_notes(self.dataset)

    @property
    def wind_notes(self) -> list[str]:
        return str(self.dataset.attrs.get("wind_notes", "")).splitlines()

    @property
    def dispatch_notes(self) -> list[str]:
        """On reading its roads, stations and evacuation zones."""
        layers = "roads", "stations", "evacuation"
        notes = (self.dataset.attrs.get(f"{layer}_notes", "") for layer in layers)
        return [line for each in notes for line in each.splitlines()]


@lru_cache(maxsize=16)
def _projection(crs_wkt: str) -> pyproj.Proj:
    return pyproj.Proj(crs_wkt)


@lru_cache(maxsize=16)
def _from_degrees(crs_wkt: str) -> pyproj.Transformer:
    return pyproj.Transformer.from_crs("EPSG:4326", crs_wkt, always_xy=True)
