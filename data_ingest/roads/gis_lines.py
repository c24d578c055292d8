"""Roads as the lines of a GIS file: the Census Bureau's TIGER, or an agency's own."""

import re
from functools import cache
from pathlib import Path

import numpy as np
import shapely
from rasterio.crs import CRS

from data_ingest.errors import IngestError
from data_ingest.roads import ways as road
from data_ingest.roads.osm import other_tags
from data_ingest.roads.ways import Way, Ways
from data_ingest.text.columns import Wanted, choose_for_each_layer
from data_ingest.text.table import Table
from data_ingest.text.titles import M_PER_FT, says, words_of
from data_ingest.vectors.features import Features, read_features

# The Census Bureau's feature classes. Those of other features, such as rivers, begin with no S.
_TIGER = {
    **dict.fromkeys(("S1710", "S1720", "S1810", "S1820", "S1830"), road.PATH),
    **dict.fromkeys(("S1730", "S1740", "S1750", "S1780"), road.SERVICE),
    **dict.fromkeys(("S1400", "S1640"), road.LOCAL),
    **dict.fromkeys(("S1200", "S1630"), road.MAIN),
    "S1100": road.FREEWAY,
    "S1500": road.TRACK,
}
_FEATURE_CLASS = re.compile(r"[A-Z]\d{4}")
_NO_ROAD = 0
# The first that fits counts, so that a "4WD trail" is a track and a "private road" no public one.
_WORDS = {
    _NO_ROAD: "proposed|planned|construction|abandoned|decommissioned|rail(road|way)?|ferry",
    road.TRACK: "4 ?wd|4 x 4|four wheel|jeep|tracks?|primitive|high clearance|fire (road|trail)",
    road.PATH: "(foot|bike|cycle|walk|bridle)?(path|way|trail)s?|sidewalk|pedestrian|stairs",
    road.SERVICE: "service|private|driveway|alley|parking|dirt|gravel|unpaved",
    road.FREEWAY: "freeway|interstate|motorway|expressway",
    road.MAIN: "primary|secondary|tertiary|highway|arterial|collector|main|major|trunk|ramp",
    road.LOCAL: "local|residential|street|minor|paved|county",
}
_CLASS = Wanted(
    "road class",
    ["mtfcc", "highway", "[a-z]*class|classification", "(road|rd)? ?type|kind|category"],
    rather=["mtfcc", "highway|fclass", "[a-z]*class"],
)
_NAME = ("(road|rd|street|st|full) ?name", "name", "label", "ref|route")
_YES = {"yes", "y", "true", "1", "1.0"}
_DIRECTIONS = dict.fromkeys((*_YES, "ft", "forward"), road.FORWARD) | dict.fromkeys(
    ("-1", "-1.0", "tf", "reverse", "backward"), road.BACKWARD
)
_GEOFABRIK = {"f": road.FORWARD, "t": road.BACKWARD}  # beside B, for both
_LINE, _POINT = shapely.GeometryType.LINESTRING, shapely.GeometryType.POINT


def read_gis_lines(path: Path, crs: CRS | None, notes: list[str]) -> Ways:
    features = read_features(path, crs)
    notes += features.notes
    parts, rows = shapely.get_parts(features.shapes.to_numpy(), return_index=True)
    is_line = shapely.get_type_id(parts) == _LINE
    if not is_line.any():
        raise IngestError(f"{path} holds no lines, and so no roads. Give the roads' centre lines.")
    table = features.table
    by_row = _ways(table, notes, set(rows[is_line].tolist()))
    is_road = is_line & np.array([by_row[row] is not None for row in rows])
    points, way_of_point = shapely.get_coordinates(parts[is_road], return_index=True)
    is_tiger = "mtfcc" in table.cells
    is_osm = bool({"osmid", "fclass", "othertags"} & table.cells.keys())
    return Ways(
        list(filter(None, (by_row[row] for row in rows[is_road]))),
        points,
        way_of_point,
        gates=_gates(features),
        credit="US Census Bureau TIGER/Line" if is_tiger else road.OSM_CREDIT * is_osm,
        is_noded=is_tiger or is_osm,
    )


def _ways(table: Table, notes: list[str], lines: set[int]) -> list[Way | None]:
    def cells(*patterns: str) -> list[str]:
        return table.merged(table.titled(*patterns))

    rivals = [
        key
        for key in _CLASS.among(table)
        if any(_class_of(cell) is not None for cell in set(table.cells[key]))
    ]
    kinds = table.merged(choose_for_each_layer(table, _CLASS, notes, rivals))
    if unknown := sorted({kinds[row] for row in lines if _class_of(kinds[row]) is None}):
        whose = f"of class {', '.join(map(repr, unknown[:6]))}" if rivals else "with no class"
        notes.append(
            f"Roads {whose} in {Path(table.name).name} are taken as local roads, which any engine "
            "can drive. Mark others in a column class, as service, track or path."
        )
    oneways = [cell.lower() for cell in cells("one ?way")]
    directions = _DIRECTIONS | (_GEOFABRIK if "b" in oneways or "fclass" in table.cells else {})
    names = table.merged(table.titled(*_NAME, but_not="file|layer|unit|county|owner|group"))
    flags = (cells(each) for each in ("^(has )?gated?$", "^bridge$", "^tunnel$"))
    columns = kinds, names, oneways, _widths_m(table), cells("other tags"), *flags
    ways: list[Way | None] = []
    for cell, name, oneway, width_m, packed, *marks in zip(*columns, strict=True):
        has_gate, is_bridge, is_tunnel = (mark.lower() in {*_YES, "t"} for mark in marks)
        kind = _class_of(cell)
        kind = road.LOCAL if kind is None else kind
        if packed or kind == _NO_ROAD:
            ways.append(road.osm_way(other_tags(packed) | {"highway": cell, "name": name}))
            continue
        width_m = 0.0 if is_bridge or is_tunnel else width_m or road.USUAL_WIDTH_M[kind]
        direction = directions.get(oneway, road.BOTH_WAYS)
        ways.append(Way(kind, name, direction, width_m, is_tunnel, has_gate))
    return ways


@cache
def _class_of(cell: str) -> int | None:
    if _FEATURE_CLASS.fullmatch(cell):
        return _TIGER.get(cell, _NO_ROAD)
    by_words = (kind for kind, words in _WORDS.items() if says(cell, words))
    return road.highway_class(cell.lower()) or next(by_words, None)


def _widths_m(table: Table) -> list[float]:
    """0 where none is given. One with no unit may be in feet, and would make too wide a break."""
    for key in table.titled("width", but_not="right|row|shoulder|lane"):
        title = words_of(table.titles[key])
        if (is_feet := says(title, "ft|feet")) or says(title, "m|met(er|re)s"):
            widths = np.nan_to_num(table.numbers(key)).clip(0) * (M_PER_FT if is_feet else 1)
            return list(widths.tolist())
    return [0.0] * len(table)


def _gates(features: Features) -> np.ndarray:
    points = features.where(shapely.get_type_id(features.shapes.to_numpy()) == _POINT)
    barriers = points.table.text("barrier").tolist()
    gates = []
    for point, barrier, labels in zip(points.shapes, barriers, points.labels, strict=True):
        is_gate = any(says(label, "gates?") for label in labels)
        if (is_fixed := road.stops_for_good(barrier or "gate" * is_gate)) is not None:
            gates.append((point.x, point.y, is_fixed))
    return np.array(gates, float).reshape(-1, 3)
