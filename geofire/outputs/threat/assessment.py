"""The threat as a plan or a mission records it: its summary, its grid and its layers."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import geopandas as gpd
import shapely
import xarray as xr

from geofire.outputs.features import Feature, as_layer, feature
from geofire.outputs.grids import Raster, terrain_window
from geofire.outputs.json_edge import as_json
from geofire.outputs.threat import structures
from geofire.outputs.threat.roads import RoadCut, RoadsNear
from geofire.outputs.threat.runs import Runs, first_of
from geofire.outputs.threat.structures import LIKELY, POSSIBLE, AssetAtRisk, Group, PlacedAsset
from geofire.outputs.threat.zones import ZoneAtRisk, zones_at_risk
from maps.drawing.chance_classes import ground_of

ARRIVAL = "earliest_arrival_minutes"

_LINES_AT_MINUTES = (30, 60, 120)
_TYPES = {"text": object, "integer": "Int64", "real": float}
_RISK_TYPES = {
    "p_reached_planned": float,
    "p_reached_no_action": float,
    "earliest_minute_planned": "Int64",
    "earliest_minute_no_action": "Int64",
}
# A GIS file has these of its own, in any case of letters.
_TAKEN = {"fid", "geom", "geometry", "part", "modelled", "layer", "time", "minute", "index"}


@dataclass(frozen=True, kw_only=True)
class Threat:
    """In a plan its counts are with the resources; in a mission, if the fire is not stopped."""

    mapped: bool  # Are buildings known here?
    mapped_throughout: bool  # and on all the ground that may burn?
    structures_likely: int
    structures_possible: int  # with those that are likely
    first_minute: int | None
    structures_beyond_fuel: int  # near the fire, which the model cannot reach
    groups: list[Group]
    zones: list[ZoneAtRisk]
    roads: list[RoadCut]


@dataclass(frozen=True, eq=False)
class ThreatAssessment:
    runs: Runs

    @cached_property
    def _placed(self) -> list[PlacedAsset]:
        return structures.assets_at_risk(self.runs)

    @cached_property
    def _zones(self) -> list[tuple[ZoneAtRisk, shapely.Geometry]]:
        return zones_at_risk(self.runs)

    @cached_property
    def _roads(self) -> RoadsNear:
        return RoadsNear(self.runs)

    @property
    def assets(self) -> list[AssetAtRisk]:
        return [each.asset for each in self._placed]

    @cached_property
    def summary(self) -> Threat:
        mapped, throughout = structures.coverage(self.runs)
        possible = [each for each in self.assets if each.chance >= POSSIBLE]
        return Threat(
            mapped=mapped or bool(possible),
            mapped_throughout=throughout,
            structures_likely=sum(each.chance >= LIKELY for each in possible),
            structures_possible=len(possible),
            first_minute=first_of(each.minute for each in possible),
            structures_beyond_fuel=structures.beyond_the_fuel(self.runs),
            groups=structures.groups_of(self.runs, self._placed, self._roads),
            zones=[zone for zone, _ in self._zones],
            roads=self._roads.cuts(),
        )

    @property
    def rasters(self) -> dict[str, Raster]:
        about = "outlook: when one fire in ten has arrived, with no attack"
        return {ARRIVAL: Raster(self.runs.earliest_arrival, about, units="min")}

    def layers(self, grids: xr.Dataset) -> dict[str, gpd.GeoDataFrame]:
        setup = self.runs.setup
        shown = shapely.box(*setup.region.bounds_of(terrain_window(setup, self.runs.window)))
        zones = [
            as_json(zone)
            | {"part": "outlook", "geometry": shapely.multipolygons(shapely.get_parts(shape))}
            for zone, shape in self._zones
            if shape.intersects(shown)
        ]
        cuts = [
            feature(setup, lines, "outlook", minute, name=name)
            for name, minute, lines in self._roads.stretches()
        ]
        return {
            "assets_at_risk": self._asset_layer(),
            "evacuation_zones": _typed(as_layer(setup, zones), _RISK_TYPES),
            "roads_cut": as_layer(setup, cuts),
            "arrival_lines": as_layer(setup, self._arrival_lines(grids[ARRIVAL])),
        }

    def _arrival_lines(self, grid: xr.DataArray) -> list[Feature]:
        runs = self.runs
        minutes = sorted({min(runs.since + each, runs.until) for each in _LINES_AT_MINUTES})
        areas = ((ground_of(runs.earliest_arrival <= minute, grid), minute) for minute in minutes)
        return [feature(runs.setup, area, "outlook", minute) for area, minute in areas if area.area]

    def _asset_layer(self) -> gpd.GeoDataFrame:
        """A column of the user's that has the title of one of ours is given the prefix own_."""
        setup = self.runs.setup
        types = json.loads(setup.region.dataset.attrs.get("asset_types", "{}"))
        taken = _TAKEN | AssetAtRisk.__dataclass_fields__.keys()
        titles = {each: f"own_{each}" if each.lower() in taken else each for each in types}
        rows = []
        for asset, point in self._placed:
            ours = as_json(asset)
            own = {titles[title]: cell for title, cell in ours.pop("columns").items()}
            rows.append(ours | {"part": "outlook"} | own | {"geometry": point})
        own_types = {titles[title]: _TYPES[kind] for title, kind in types.items()}
        return _typed(as_layer(setup, rows), _RISK_TYPES | own_types)


def _typed(layer: gpd.GeoDataFrame, types: dict[str, Any]) -> gpd.GeoDataFrame:
    return layer.astype({title: kind for title, kind in types.items() if title in layer})
