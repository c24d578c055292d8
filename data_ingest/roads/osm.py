"""OpenStreetMap's roads: as XML, as Overpass's JSON, as PBF, or as OSMnx's GraphML."""

import json
import re
import warnings
from array import array
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

import numpy as np
import pyogrio
import pyproj
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from data_ingest.errors import IngestError
from data_ingest.roads.ways import FORWARD, OSM_CREDIT, Way, Ways, osm_way, stops_for_good

_CHUNK = 2**16
_OTHER_TAG = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')
_FIRST_OF_A_LIST = re.compile(r"""\[(['"])(.*?)\1.*\]""")
_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)


def read_xml(text: str, path: Path, notes: list[str]) -> Ways:
    try:
        return _from_elements(_xml_elements(text), path, notes)
    except (ParseError, *_MALFORMED) as error:
        raise _damaged(path, error) from error


def read_overpass(text: str, path: Path, notes: list[str]) -> Ways:
    try:
        reply = json.loads(text)
        remark = {"type": "remark", "text": reply.get("remark")}
        return _from_elements([remark, *reply["elements"]], path, notes)
    except _MALFORMED as error:
        raise _damaged(path, error) from error


def read_pbf(path: Path) -> Ways:
    """GDAL gives no node's id, so ways join at points in one place."""
    try:
        with warnings.catch_warnings(action="ignore"):
            lines, gates = (
                pyogrio.read_dataframe(
                    path, layer=layer, where=f"{key} IS NOT NULL", USE_CUSTOM_INDEXING="NO"
                )
                for layer, key in (("lines", "highway"), ("points", "barrier"))
            )
    except (DataSourceError, DataLayerError, RuntimeError, ValueError) as error:
        raise _damaged(path, error) from error
    rows = lines[["highway", "name", "other_tags"]].fillna("").itertuples(index=False)
    ways = [
        osm_way(other_tags(more) | {"highway": kind, "name": name}) for kind, name, more in rows
    ]
    is_road = np.array([way is not None for way in ways], bool)
    points, way_of_point = shapely.get_coordinates(lines.geometry[is_road], return_index=True)
    barriers = zip(gates.geometry.x, gates.geometry.y, gates["barrier"], strict=True)
    kept = list(filter(None, ways))
    return Ways(kept, points, way_of_point, gates=_gates(barriers), credit=OSM_CREDIT)


def read_graphml(text: str, path: Path) -> Ways:
    try:
        return _from_graph(text)
    except (ParseError, shapely.errors.ShapelyError, RuntimeError, *_MALFORMED) as error:
        raise _damaged(path, error) from error


def other_tags(text: str) -> dict[str, str]:
    """Those that GDAL packs into one column."""
    return dict(_OTHER_TAG.findall(text))


def _from_elements(elements: Iterable[Mapping[str, Any]], path: Path, notes: list[str]) -> Ways:
    """Ways join by their nodes' ids, so that a bridge stays apart from the road below it."""
    ids, places, wanted, way_of_point = array("q"), array("d"), array("q"), array("q")
    ways: list[Way] = []
    barriers = []
    for element in elements:
        tags = {key: str(value) for key, value in (element.get("tags") or {}).items() if value}
        if element["type"] == "remark" and "error" in (element["text"] or "").lower():
            raise IngestError(
                f"{path} is an Overpass reply that was cut short ({element['text'].strip()[:200]}),"
                " so roads are missing. Ask again, for a smaller area."
            )
        if element["type"] == "node" and "lat" in element:
            ids.append(int(element["id"]))
            places.extend((float(element["lon"]), float(element["lat"])))
            if "barrier" in tags:
                barriers.append((*places[-2:], tags["barrier"]))
        elif element["type"] == "way" and (way := osm_way(tags)):
            nodes = [int(node) for node in element.get("nodes", ())]
            for node, point in zip(nodes, element.get("geometry", ()), strict=False):
                if point and "lat" in point:
                    ids.append(node)
                    places.extend((float(point["lon"]), float(point["lat"])))
            wanted.extend(nodes)
            way_of_point.extend([len(ways)] * len(nodes))
            ways.append(way)
    known, first = np.unique(np.array(ids, np.int64), return_index=True)
    node_ids = np.array(wanted, np.int64)
    is_known = np.isin(node_ids, known)
    points = np.full((len(node_ids), 2), np.nan)
    found = first[np.searchsorted(known, node_ids[is_known])]
    points[is_known] = np.reshape(places, (-1, 2))[found]
    if len(node_ids) and not is_known.any():
        raise IngestError(
            f"{path} has roads, but not their nodes. End the Overpass query with (._;>;);out;"
        )
    if lost := np.count_nonzero(~is_known):
        notes.append(f"{path.name} lacks {lost:,} nodes of its roads, which are cut there.")
    return Ways(
        ways, points, np.array(way_of_point, np.intp), node_ids, _gates(barriers), OSM_CREDIT
    )


def _xml_elements(text: str) -> Iterator[dict[str, Any]]:
    """In the form of Overpass's JSON."""
    for name, element in _ended(text):
        if name == "remark":
            yield {"type": name, "text": element.text}
        elif name in ("node", "way") and element.get("action") != "delete":
            points = [each.attrib for each in element.iter("nd")]
            yield element.attrib | {
                "type": name,
                "tags": {tag.attrib["k"]: tag.get("v", "") for tag in element.iter("tag")},
                "nodes": [point["ref"] for point in points],
                "geometry": points,
            }
        if name in ("node", "way", "relation"):
            element.clear()


def _ended(text: str) -> Iterator[tuple[str, Element]]:
    """Each element as it ends, with its name outside any namespace."""
    parser: Any = XMLPullParser()
    text = text.lstrip()
    for start in range(0, len(text), _CHUNK):
        parser.feed(text[start : start + _CHUNK])
        for _, element in parser.read_events():
            yield element.tag.rpartition("}")[2], element
    parser.close()


def _from_graph(text: str) -> Ways:
    titles: dict[str, str] = {}
    nodes: dict[str, dict[str, str]] = {}
    edges = []
    graph: dict[str, str] = {}
    for name, element in _ended(text):
        if name == "key":
            titles[element.attrib["id"]] = element.get("attr.name", "")
        elif name in ("node", "edge", "graph"):
            data = (each for each in element if "key" in each.attrib)
            facts = element.attrib | {
                titles[each.attrib["key"]]: _one_value(each.text or "") for each in data
            }
            if name == "node":
                nodes[element.attrib["id"]] = facts
            elif name == "edge":
                edges.append(facts)
            else:
                graph = facts
            element.clear()
    ways = []
    lines = []
    for edge in edges:
        if way := osm_way({"highway": "road"} | edge):
            # A directed graph has an edge for each way that a road runs.
            is_directed = graph.get("edgedefault") != "undirected"
            ways.append(way._replace(direction=FORWARD) if is_directed else way)
            ends = [
                [float(nodes[edge[end]][axis]) for axis in "xy"] for end in ("source", "target")
            ]
            bends = shapely.get_coordinates(shapely.from_wkt(edge.get("geometry")))
            if len(bends) and np.allclose(bends[0], ends[1], 0) and ends[0] != ends[1]:
                bends = bends[::-1]
            lines.append(np.vstack([ends[0], bends[1:-1], ends[1]]))
    to_degrees = pyproj.Transformer.from_crs(graph.get("crs", 4326), 4326, always_xy=True).transform
    points = np.column_stack(to_degrees(*np.vstack([np.zeros((0, 2)), *lines]).T))
    barriers = (
        (*to_degrees(float(node["x"]), float(node["y"])), node["barrier"])
        for node in nodes.values()
        if "barrier" in node
    )
    way_of_point = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    return Ways(ways, points, way_of_point, gates=_gates(barriers), credit=OSM_CREDIT)


def _one_value(text: str) -> str:
    """OSMnx lists the values of the ways that it merged into an edge."""
    listed = _FIRST_OF_A_LIST.fullmatch(text)
    return listed[2] if listed else text


def _gates(barriers: Iterable[tuple[Any, ...]]) -> np.ndarray:
    rows = ((x, y, stops_for_good(tag)) for x, y, tag in barriers)
    return np.array([row for row in rows if row[2] is not None], float).reshape(-1, 3)


def _damaged(path: Path, error: Exception) -> IngestError:
    if isinstance(error, IngestError):
        return error
    return IngestError(
        f"{path} is OpenStreetMap data that is cut off or damaged. Download or save it again."
    )
