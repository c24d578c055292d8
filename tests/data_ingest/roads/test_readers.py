import bz2
import gzip
import json

import geopandas as gpd
import numpy as np
import pyproj
import pytest
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from data_ingest.errors import IngestError
from data_ingest.roads.network import joined
from data_ingest.roads.road_file import read_roads
from data_ingest.roads.ways import FREEWAY, LOCAL, MAIN, PATH, SERVICE, TRACK
from road_files import position, road, write_shapes

# A main road that passes over a lane on a bridge, with a gated track and a bollarded alley off it.
NODES = {
    1: ((-200, 0), {}),
    2: ((0, 0), {}),
    3: ((200, 0), {}),
    4: ((0, -100), {}),
    5: ((0, 0), {}),
    6: ((0, 100), {}),
    7: ((200, 50), {"barrier": "gate"}),
    8: ((200, 150), {}),
    9: ((-200, 40), {"barrier": "bollard"}),
}
WAYS = [
    ([1, 2, 3], {"highway": "primary", "name": "Côte & <Main>", "bridge": "yes"}),
    ([4, 5, 6], {"highway": "residential", "oneway": "-1", "width": "20 ft"}),
    ([3, 7, 8], {"highway": "track"}),
    ([1, 9], {"highway": "service"}),
    ([4, 3], {"highway": "proposed"}),
    ([6, 3], {"waterway": "stream"}),
]


def as_overpass():
    nodes = [
        {"type": "node", "id": number, "tags": tags}
        | dict(zip(("lat", "lon"), position(*place), strict=True))
        for number, (place, tags) in NODES.items()
    ]
    ways = [{"type": "way", "id": 1, "nodes": ids, "tags": tags} for ids, tags in WAYS]
    return json.dumps({"elements": ways + nodes})


def as_xml():
    def tagged(tags):
        escaped = {
            key: value.replace("&", "&amp;").replace("<", "&lt;") for key, value in tags.items()
        }
        return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in escaped.items())

    nodes = (
        '<node id="{}" lat="{}" lon="{}">{}</node>'.format(number, *position(*place), tagged(tags))
        for number, (place, tags) in NODES.items()
    )
    ways = (
        "<way>" + "".join(f'<nd ref="{n}"/>' for n in ids) + f"{tagged(tags)}</way>"
        for ids, tags in WAYS
    )
    return f'<?xml version="1.0"?><osm version="0.6">{"".join(nodes)}{"".join(ways)}</osm>'


def network_of(path, notes=None):
    """On a projection that is true to scale there."""
    ways = read_roads(path, None, [] if notes is None else notes)
    longitude, latitude = np.nanmean(ways.points, axis=0)
    return joined(ways, pyproj.CRS(proj="tmerc", lat_0=latitude, lon_0=longitude).to_wkt())


def graph_of(network):
    segments = network.segments[is_driven := network.segments["kind"] < PATH]
    lengths, back = network.lengths_m[is_driven], ~segments["is_oneway"]
    ends = (
        np.append(segments["start"], segments["end"][back]),
        np.append(segments["end"], segments["start"][back]),
    )
    return sparse.csr_array((np.append(lengths, lengths[back]), ends), (len(network.points),) * 2)


def pieces(network):
    driven = network.where(network.segments["kind"] < PATH)
    return connected_components(graph_of(driven), directed=False)[0]


def km(network, *kinds):
    return network.lengths_m[np.isin(network.segments["kind"], kinds)].sum() / 1000


@pytest.fixture(scope="module")
def real(shared_data):
    expected = json.loads((shared_data / "ground" / "expected.json").read_text())
    return lambda name: (shared_data / "ground" / "roads" / name, expected[f"roads/{name}"])


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress])
@pytest.mark.parametrize("form", [as_xml, as_overpass])
def test_openstreetmap_keeps_class_name_direction_gates_and_bridges(tmp_path, form, pack):
    (tmp_path / "any.name").write_bytes(pack(form().encode()))
    network = network_of(tmp_path / "any.name")
    lengths = [km(network, kind) for kind in (MAIN, LOCAL, TRACK, SERVICE, PATH)]
    assert lengths == pytest.approx([0.4, 0.2, 0.15, 0, 0.04], abs=0.001)
    assert pieces(network) == 2
    is_oneway = network.segments["is_oneway"]
    assert network.segments["kind"][is_oneway].tolist() == [LOCAL, LOCAL]
    assert (np.diff(network.ends[is_oneway], axis=1)[..., 1] < 0).all()
    assert network.segments["kind"][network.segments["has_gate"]].tolist() == [TRACK]
    main, lane, *_ = network.ways
    assert (main.name, main.width_m, lane.width_m) == ("Côte & <Main>", 0, pytest.approx(6.096))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (as_xml()[:-40], "cut off or damaged"),
        (as_overpass()[:-40], "cut off or damaged"),
        ('{"elements": [], "remark": "runtime error: Query timed out"}', "cut short"),
        ('{"elements": [{"type": "way", "nodes": [1], "tags": {"highway": "road"}}]}', "nodes"),
        ("<osm></osm>", "holds no roads"),
        ("name,latitude,longitude\nA,41.7,-122.5\n", "holds no lines"),
    ],
    ids=range(6),
)
def test_a_bad_file_is_refused_by_name(tmp_path, text, words):
    (tmp_path / "bad.txt").write_text(text)
    with pytest.raises(IngestError, match=f"bad.txt.*{words}"):
        read_roads(tmp_path / "bad.txt", None, [])


def test_an_agencys_lines_join_where_they_cross_or_nearly_meet_but_not_at_a_freeway(tmp_path):
    notes = []
    lines = (
        road((-500, 0), (500, 0), kind="County Road"),
        road((0, -300), (0, 300), kind="4WD trail", gate="yes"),
        road((200, 6), (200, 200), kind="Z9", oneway="TF"),
        road((-300, -300), (-300, 300), kind="Interstate"),
        road((400, 50), (400, 200), kind="Foot trail"),
        road((450, 0), (450, 200), kind="Proposed"),
    )
    network = network_of(write_shapes(tmp_path / "lines.geojson", *lines), notes)
    lengths = [km(network, kind) for kind in (FREEWAY, LOCAL, TRACK, PATH)]
    assert lengths == pytest.approx([0.6, 1.194, 0.6, 0.15], abs=0.002)
    assert pieces(network) == 2
    assert network.segments["has_gate"].sum() == 1
    (oneway,) = network.ends[network.segments["is_oneway"]]
    assert oneway[1, 1] < oneway[0, 1]
    assert "class 'Z9'" in " ".join(notes)


@pytest.mark.parametrize(
    "name", ["overpass_los_altos.json", "west_oakland.osm", "aguascalientes.osm.pbf"]
)
def test_real_openstreetmap_has_the_reference_lengths(real, name):
    path, expected = real(name)
    network, theirs = network_of(path), expected["km_by_highway"]
    assert network.lengths_m.sum() / 1000 == pytest.approx(sum(theirs.values()), rel=0.005)
    assert km(network, FREEWAY) == pytest.approx(theirs.get("motorway", 0), rel=0.005)
    assert km(network, TRACK) == pytest.approx(theirs.get("track", 0), rel=0.005)
    main = sum(theirs[tag] for tag in theirs if tag.endswith(("ary", "trunk", "link")))
    assert km(network, MAIN) == pytest.approx(main, rel=0.005)
    if "oneway" in expected:
        oneways = sum(way.direction != 0 for way in network.ways)
        assert oneways == pytest.approx(
            sum(expected["oneway"].values()) - 7 * ("no" in expected["oneway"]), abs=3
        )
        assert len(read_roads(path, None, []).gates) >= sum(
            expected["barriers_on_highways"].values()
        )


def test_tiger_joins_at_every_vertex_and_counts_a_road_with_two_names_once(real):
    path, expected = real("vermont_tiger.geojson")
    network = network_of(path)
    assert km(network, *range(PATH)) == pytest.approx(
        expected["drivable_km_without_overlaps"], rel=0.001
    )
    assert pieces(network) == expected["drivable_components_joined_at_every_vertex"]


def test_a_parks_own_classes_are_read(real):
    path, expected = real("yellowstone_nps.gpkg")
    network, theirs = network_of(path), expected["km_by_rdclass"]
    ours = [km(network, kind) for kind in (MAIN, LOCAL, SERVICE, TRACK)]
    wanted = theirs["Primary"] + theirs["Secondary"], theirs["Local"]
    wanted += theirs["Private"] + theirs["Service"], theirs["4WD"]
    lines = gpd.read_file(path).to_crs(32612)
    doubled_km = (lines.length.sum() - lines.union_all().length) / 1000
    assert sum(ours) == pytest.approx(sum(wanted) - doubled_km, rel=0.001)
    assert ours == pytest.approx(wanted, abs=doubled_km)


def test_a_graphs_one_way_streets_make_the_way_back_another_length(real):
    path, expected = real("santa_rosa.graphml")
    network = joined(read_roads(path, None, []), pyproj.CRS(32610).to_wkt())
    graph = graph_of(network)
    project = pyproj.Transformer.from_crs(4326, 32610, always_xy=True).transform
    for route in expected["routes"]:
        places = [project(*route[end]) for end in ("from_lon_lat", "to_lon_lat")]
        ends = KDTree(network.points).query(places)[1]
        there, back = dijkstra(graph, indices=ends)[[0, 1], ends[::-1]]
        assert (there, back) == pytest.approx((route["road_m"], route["back_m"]), rel=0.003)


@pytest.mark.parametrize("seed", range(5))
def test_joining_random_lines_keeps_their_length_and_cuts_them_as_geos_does(tmp_path, seed):
    ends = np.random.default_rng(seed).uniform(-20_000, 20_000, (12, 2, 2))
    path = write_shapes(tmp_path / "lines.geojson", *(road(*each) for each in ends))
    network = joined(read_roads(path, None, []), pyproj.CRS(32610).to_wkt())
    cut = shapely.union_all(shapely.linestrings(ends))
    assert len(network.segments) == shapely.get_num_geometries(cut)
    assert network.in_short_segments().lengths_m.sum() == pytest.approx(cut.length, rel=1e-5)
