"""Roads as they are read: lines of points, each with its class, name and direction."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from data_ingest.region_file import ROAD_CLASSES
from data_ingest.text.titles import M_PER_FT

FREEWAY, MAIN, LOCAL, SERVICE, TRACK, PATH = range(1, len(ROAD_CLASSES) + 1)
BOTH_WAYS, FORWARD, BACKWARD = 0, 1, -1
OSM_CREDIT = "© OpenStreetMap contributors, ODbL"

# Assumed: the bare width, where none is mapped. A track or a path may be overgrown.
USUAL_WIDTH_M = {FREEWAY: 12.0, MAIN: 8.0, LOCAL: 5.5, SERVICE: 3.5, TRACK: 0.0, PATH: 0.0}
_LANE_M = 3.3
_HIGHWAYS = {
    FREEWAY: "motorway",
    MAIN: "trunk primary secondary tertiary",
    LOCAL: "unclassified residential road",
    SERVICE: "service living_street busway",
    TRACK: "track",
    PATH: "path footway cycleway bridleway steps pedestrian",
}
_CLASS_OF_HIGHWAY = {tag: kind for kind, tags in _HIGHWAYS.items() for tag in tags.split()}
_UNPAVED = re.compile("unpaved|dirt|earth|ground|gravel|grass|sand|mud|compacted")
_OPEN_BARRIERS = {"", "no", "cattle_grid", "entrance", "toll_booth", "kerb", "height_restrictor"}
_FIXED_BARRIERS = {"bollard", "block", "jersey_barrier", "cycle_barrier", "stile", "log", "debris"}


class Way(NamedTuple):
    kind: int  # its class
    name: str = ""
    direction: int = BOTH_WAYS
    width_m: float = 0.0  # as a break
    is_tunnel: bool = False
    has_gate: bool = False


@dataclass(frozen=True, eq=False)
class Ways:
    """The points of each way follow one another."""

    ways: list[Way]
    points: NDArray[np.float64]  # longitude and latitude
    way_of_point: NDArray[np.intp]
    node_ids: NDArray[np.int64] | None = None  # With none, ways join at points in one place.
    # The longitude and latitude of each, and 1 if it stops vehicles for good.
    gates: NDArray[np.float64] = field(default_factory=lambda: np.zeros((0, 3)))
    credit: str = ""
    is_noded: bool = True  # Roads that meet share a point.


def highway_class(tag: str) -> int | None:
    return _CLASS_OF_HIGHWAY.get(re.sub(r"_link$|_grade\d$", "", tag))


def osm_way(tags: Mapping[str, str]) -> Way | None:
    """None for what is no road, such as one that is only planned."""
    highway = tags.get("highway", "")
    if not (kind := highway_class(highway)) or tags.get("area") == "yes":
        return None
    is_ramp = highway.endswith("_link")
    if kind == LOCAL and _UNPAVED.search(tags.get("surface", "")):
        kind = SERVICE
    is_implied = tags.get("junction") in ("roundabout", "circular") or highway == "motorway"
    oneway = tags.get("oneway", "yes" * is_implied).lower()
    direction = FORWARD if oneway in ("yes", "true", "1") else BOTH_WAYS
    is_tunnel, is_bridge = (tags.get(key, "no") != "no" for key in ("tunnel", "bridge"))
    width_m = _mapped_width_m(tags) or USUAL_WIDTH_M[LOCAL if is_ramp else kind]
    return Way(
        MAIN if is_ramp else kind,
        tags.get("name") or tags.get("ref", ""),
        BACKWARD if oneway in ("-1", "reverse") else direction,
        0.0 if is_tunnel or is_bridge else width_m,  # Fire passes over the one, under the other.
        is_tunnel,
    )


def stops_for_good(barrier: str) -> bool | None:
    """Of a node's tag: False for a gate, which can be opened, and None for no barrier."""
    return None if barrier in _OPEN_BARRIERS else barrier in _FIXED_BARRIERS


def _mapped_width_m(tags: Mapping[str, str]) -> float:
    if width := re.fullmatch(r"(\d+(?:\.\d+)?) ?(m|ft|')?", tags.get("width", "")):
        return float(width[1]) * (M_PER_FT if width[2] in ("ft", "'") else 1)
    lanes = tags.get("lanes", "")
    return _LANE_M * int(lanes) if lanes.isdecimal() else 0.0
