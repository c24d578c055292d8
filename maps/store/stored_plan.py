"""Everything that the maps of a plan, or of a live mission, are drawn from."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import geopandas as gpd
import shapely
import xarray as xr
from rasterio.crs import CRS

from maps.georeference import bounds_of, crs_of
from maps.store.mapped_ground import MappedGround
from maps.text.briefing_text import BriefingText
from maps.text.words import some_of, titled

ORDERS = ("first orders", "orders")  # as the `part` of a feature


@dataclass(frozen=True, eq=False)
class StoredPlan(MappedGround):
    summary: dict[str, Any]  # plan.json
    grids: xr.Dataset  # plan.nc
    terrain: xr.Dataset  # its group of that name: a wider stretch of ground
    layers: dict[str, gpd.GeoDataFrame]  # mission.gpkg
    _rows: dict[tuple[str, str], list[Any]] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def words(self) -> BriefingText:
        return BriefingText(self.summary)

    @cached_property
    def crs(self) -> CRS:
        return crs_of(self.grids)

    @property
    def fire_chances(self) -> xr.DataArray:
        """Of burning with the fleet; in a live mission, of being alight now."""
        return self.grids["burn_probability"] if self.words.outlook else self.grids["belief"][-1]

    @property
    def tactics(self) -> dict[str, str]:
        """In the order of their layer, by the letter that marks each on a map."""
        return {
            chr(ord("A") + number): f"{titled(some_of(row.name.split(', ')))}: {row.words}"
            for number, row in enumerate(self.rows("tactics"))
        }

    def limit(self, crs: Any) -> shapely.Geometry:
        """The line beyond which nothing was modelled."""
        ring = shapely.box(*bounds_of(self.grids)).exterior
        return gpd.GeoSeries([ring], crs=self.crs).to_crs(crs)[0]

    def rows(self, layer: str, crs: Any = 4326) -> list[Any]:
        """A layer's features as named tuples; none if the layer is absent."""
        if not len(self.layers.get(layer, ())):
            return []
        if (key := (layer, str(crs))) not in self._rows:
            self._rows[key] = list(self.layers[layer].to_crs(crs).itertuples())
        return self._rows[key]
