"""When the fast end of the fires may cut each road."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
import xarray as xr
from numpy.typing import NDArray
from scipy import ndimage

from data_ingest.region_file import ROAD_CLASSES
from geofire.dispatch.roads import PATH
from geofire.grid import Floats
from geofire.incident.region_roads import roads_in
from geofire.outputs.threat.runs import Runs
from geofire.position import Position
from geofire.units import ZONE_M

_ON_A_ROAD_M = 200.0  # Assumed: a structure so near to a road is told by its name.
_EVERY_MINUTES = 5  # Stretches are drawn to that, rounded down.


@dataclass(frozen=True)
class RoadCut:
    """Roads with no name count as one for each class."""

    name: str | None
    road_class: str
    minute: int
    position: Position  # where it is cut first


@dataclass(frozen=True, eq=False)
class RoadsNear:
    """Those that can be driven, on the ground of the runs."""

    runs: Runs

    @cached_property
    def _network(self) -> xr.Dataset:
        roads = roads_in(self.runs.setup.region, self.runs.in_region)
        return roads.isel(road_segment=roads["road_class"].values < PATH) if roads else roads

    @cached_property
    def _ends(self) -> Floats:
        if not (roads := self._network):
            return np.zeros((0, 2, 2))
        points = np.column_stack([roads["road_x"].values, roads["road_y"].values])
        return points[np.column_stack([roads["road_start"].values, roads["road_end"].values])]

    @cached_property
    def _names(self) -> NDArray[np.object_]:
        if "road_name" not in (roads := self._network):
            return np.full(len(self._ends), "", object)
        return np.asarray(roads["road_names"].values[roads["road_name"].values], object)

    @cached_property
    def _minutes(self) -> Floats:
        """Of each segment: when fire is beside it, since a road itself may not burn."""
        region, window = self.runs.setup.region, self.runs.in_region
        if not len(ends := self._ends):
            return np.zeros(0)
        beside = ndimage.minimum_filter(self.runs.earliest_arrival, 3)
        beside = np.pad(beside, 1, constant_values=np.inf)
        count = int(np.hypot(*(ends[:, 1] - ends[:, 0]).T).max() / ZONE_M) + 2
        along = np.linspace(ends[:, 0], ends[:, 1], count) - region.point(window.corner)
        cols, rows = np.moveaxis(np.rint(along / (ZONE_M, -ZONE_M)).astype(int) + 1, -1, 0)
        zones = np.ravel_multi_index((rows, cols), beside.shape, mode="clip")
        return np.asarray(beside.take(zones).min(axis=0))

    def names_at(self, points: Sequence[shapely.Point]) -> list[str | None]:
        names: list[str | None] = [None] * len(points)
        if points and (is_named := self._names != "").any():
            tree = shapely.STRtree(shapely.linestrings(self._ends[is_named]))
            for point, road in tree.query_nearest(points, _ON_A_ROAD_M, all_matches=False).T:
                names[point] = str(self._names[is_named][road])
        return names

    def cuts(self) -> list[RoadCut]:
        """The soonest first."""
        region, cuts = self.runs.setup.region, {}
        for each in self._soonest_first():
            name, road_class = self._names[each] or None, self._class_of(each)
            if (name or road_class) not in cuts:
                position = region.position_of(*self._ends[each].mean(axis=0).tolist())
                cuts[name or road_class] = RoadCut(
                    name, road_class, int(self._minutes[each]), position
                )
        return list(cuts.values())

    def stretches(self) -> Iterator[tuple[str, int, shapely.Geometry]]:
        """Each with its name and its minute."""
        alike: dict[tuple[str, int], list[int]] = {}
        for each in self._soonest_first():
            minute = int(self._minutes[each] // _EVERY_MINUTES * _EVERY_MINUTES)
            alike.setdefault((self._names[each], minute), []).append(each)
        for (name, minute), segments in alike.items():
            lines = shapely.line_merge(
                shapely.multilinestrings(shapely.linestrings(self._ends[segments]))
            )
            yield name, minute, shapely.multilinestrings(shapely.get_parts(lines))

    def _soonest_first(self) -> list[int]:
        order = np.argsort(self._minutes, kind="stable")
        return list(order[self._minutes[order] < np.inf].tolist())

    def _class_of(self, segment: int) -> str:
        return ROAD_CLASSES[int(self._network["road_class"].values[segment]) - 1]
