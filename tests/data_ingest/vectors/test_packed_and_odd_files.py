import gzip
import json
import zipfile

import geopandas as gpd
import numpy as np
import pyproj
import pytest
import shapely
from arro3.core import Array, DataType, Table
from arro3.io import write_parquet

from data_ingest.errors import IngestError
from data_ingest.vectors.features import read_features

BARN = shapely.box(-122.53, 41.73, -122.52, 41.74)
FRAME = gpd.GeoDataFrame({"name": ["Granjé"]}, geometry=[BARN], crs=4326)
KML = (
    '<?xml version="1.0" encoding="UTF-16"?>\n<kml><Placemark><name>Granjé</name><Polygon>'
    "<outerBoundaryIs><LinearRing><coordinates>"
    + " ".join(f"{x},{y}" for x, y in BARN.exterior.coords)
    + "</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>"
)


def assert_is_the_barn(path):
    features = read_features(path)
    assert (features.names, features.notes) == (["Granjé"], [])
    assert features.shapes[0].hausdorff_distance(BARN) < 1e-7


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.geojson", FRAME.to_json(ensure_ascii=False).encode("utf-16")),
        ("a.json", FRAME.to_json(ensure_ascii=False).encode("utf-16-be")),
        ("a.kml", KML.encode("utf-16")),
        ("a.geojson.gz", gzip.compress(FRAME.to_json().encode())),
        ("a.csv", json.dumps(json.loads(FRAME.to_json())["features"][0]).encode()),
        ("a.csv.gz", gzip.compress(FRAME.to_csv(index=False).encode())),
        ("a;b!c.geojson", FRAME.to_json().encode()),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_a_file_is_known_by_its_content(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    assert_is_the_barn(tmp_path / name)


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "a.zip"])
def test_a_path_is_no_url(tmp_path, name):
    (plain := tmp_path / "plain").mkdir()
    for suffix in ("shp", "gpkg"):
        FRAME.to_file(plain / f"a.{suffix}")
    with zipfile.ZipFile(plain / "a.zip", "w") as archive:
        archive.write(plain / "a.gpkg", "a.gpkg")
        archive.writestr("about.json", '{"source": "county"}')
    assert_is_the_barn(plain.rename(tmp_path / "!x;y?z#1") / name)


def parquet(path, shape, **column):
    about = {"primary_column": "geom", "columns": {"geom": {"encoding": "WKB"} | column}}
    cells = {
        "name": Array(["Granjé"], DataType.string()),
        "geom": Array([shape.wkb], DataType.binary()),
    }
    write_parquet(Table.from_pydict(cells), path, key_value_metadata={"geo": json.dumps(about)})
    return path


def test_geoparquet(tmp_path):
    path = tmp_path / "a.parquet"
    assert_is_the_barn(parquet(path, BARN))
    in_utm = FRAME.to_crs(32610).geometry[0]
    assert_is_the_barn(parquet(path, in_utm, crs=pyproj.CRS(32610).to_json_dict()))
    with pytest.raises(IngestError, match="no coordinate system"):
        read_features(parquet(path, in_utm, crs=None))
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(IngestError, match="damaged"):
        read_features(path)


@pytest.mark.parametrize("seed", range(5))
def test_ground_that_is_covered_twice_is_no_hole(tmp_path, seed):
    rng = np.random.default_rng(seed)
    discs = shapely.buffer(
        shapely.points(rng.uniform(0, 0.01, (4, 2))), rng.uniform(0.002, 0.006, 4)
    )
    laps = [*discs[0].exterior.coords, *discs[0].buffer(-0.0005).exterior.coords]
    for shape, whole in (
        (shapely.MultiPolygon(list(discs)), shapely.union_all(discs)),
        (shapely.Polygon(laps), discs[0]),
    ):
        (tmp_path / "a.geojson").write_text(shapely.to_geojson(shape))
        (read,) = read_features(tmp_path / "a.geojson").shapes
        assert read.area == pytest.approx(whole.area, rel=0.01)
