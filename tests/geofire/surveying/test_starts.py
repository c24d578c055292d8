import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import geofire
from builders import ODD_NAME
from road_files import offsets, position, write_shapes

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")


@pytest.fixture
def surveyed(options, tmp_path):
    def survey(**given):
        quick = {"runs": 1, "settings": {"scenario": {"steps": 1}}, "out": tmp_path / "out"}
        geofire.survey(**options | quick | given)
        table = pd.read_csv(tmp_path / "out" / "survey.csv", dtype=str, keep_default_na=False)
        return gpd.read_file(tmp_path / "out" / "survey.gpkg", layer="starts"), table

    return survey


def test_a_grid_is_centred_and_evenly_spaced(surveyed):
    starts, _ = surveyed(grid="1500m")
    expected = [(x, y) for y in (750, -750) for x in (-2250, -750, 750, 2250)]
    assert offsets(starts) == pytest.approx(np.array(expected), abs=16)


def test_a_tables_own_columns_are_kept_as_they_were_written(surveyed, tmp_path):
    at = "{:.6f},{:.6f}".format(*position(300, -90))
    lines = [
        "Name,Parcel,Volts,fid,Empty,Cañón,structures,Note,Note,lat,lon,Weight",
        f'{ODD_NAME},007,1.50,5,,é,9,"two\nlines",b,{at},3',
        f"Second,12345678901234567890,-2,5,,ü,8,,d,{at},0.5",
        "No position,1,3,6,,,7,,,,,1",
    ]
    (tmp_path / "past.csv").write_text("\n".join(lines), "utf-8")
    with pytest.warns(geofire.GeofireWarning, match="structures is your_structures"):
        starts, table = surveyed(points=tmp_path / "past.csv", dispatch=["low", "medium"])
    assert list(starts["fleet"]) == ["low", "medium"] * 3
    starts, table = starts[::2], table[::2]
    assert list(starts["Name"]) == [ODD_NAME, "Second", "No position"]
    assert table["Name"].iloc[0] == f"'{ODD_NAME}"
    assert list(starts["Parcel"]) == list(table["Parcel"]) == ["007", "12345678901234567890", "1"]
    assert (list(starts["Volts"]), list(table["Volts"])) == ([1.5, -2, 3], ["1.50", "-2", "3"])
    assert (list(starts["fid"]), list(starts["your_structures"])) == ([5, 5, 6], [9, 8, 7])
    assert (starts["Note"].iloc[0], starts["Note (2)"].iloc[0]) == ("two\nlines", "b")
    assert (starts["Cañón"].iloc[0], list(table["Empty"])) == ("é", [""] * 3)
    assert list(starts["start_weight"]) == [3, 0.5, 1]
    assert starts["reason"].iloc[2] == "It has no position."


def test_too_many_points_are_refused_with_their_estimate(options, starts_at):
    with pytest.raises(geofire.GeofireError, match="200 starts would take roughly 8 hours"):
        geofire.survey(points=starts_at(*[(0, 0)] * 200), runs=10_000, **options)


def test_a_gis_files_own_columns_keep_their_types(surveyed, tmp_path):
    columns = {
        "ID": pd.array([2**40, None], "Int64"),
        "code": [" 007 ", "008"],
        "live": [True, False],
        "kv": [12.0, 0.1],
        "when": pd.to_datetime(["2020-09-27 03:50", "2017-10-08 21:45"]),
    }
    points = [shapely.Point(position(x, 0)[::-1]) for x in (0, 300)]
    gpd.GeoDataFrame(columns, geometry=points, crs=4326).to_crs(3310).to_file(tmp_path / "a.gpkg")
    starts, table = surveyed(points=tmp_path / "a.gpkg")
    pd.testing.assert_frame_equal(
        starts[[*columns]], gpd.read_file(tmp_path / "a.gpkg")[[*columns]]
    )
    assert list(table["ID"]) == [str(2**40), ""]


def test_lines_and_areas_have_starts_at_the_spacing_which_share_their_weight(surveyed, tmp_path):
    shapes = {
        "line": shapely.LineString([(-1000, -600), (1000, -600)]),
        "leaves": shapely.LineString([(2000, -900), (90_000, -900)]),
        "outside": shapely.LineString([(50_000, 0), (60_000, 0)]),
        "area": shapely.box(-2000, 0, -1010, 990),
        "short": shapely.LineString([(0, 0), (20, 0)]),
    }
    features = [(shape, {"name": name, "weight": 8}) for name, shape in shapes.items()]
    starts, _ = surveyed(points=write_shapes(tmp_path / "lines.geojson", *features))
    by_name = starts.groupby("name", sort=False)
    assert by_name.size().to_dict() == {"line": 4, "leaves": 2, "outside": 1, "area": 4, "short": 1}
    assert set(by_name["start_weight"].sum()) == {8}
    assert offsets(starts[:4])[:, 0] == pytest.approx([-750, -250, 250, 750], abs=1)
    assert list(starts["name"][starts["reason"].notna()]) == ["outside"]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("41.73,-122.53,-1", "line 2: the weight must be"),
        ("41.73,-122.53,high", "'high' in column weight"),
        ("41.73,-122.53,0", "has the weight 0"),
        ("41.73,122.53,1", "No start of .* is in the region.*wrong sign"),
        (",,1", "holds no points|not a table of points"),
    ],
)
def test_bad_starts_are_refused(options, tmp_path, rows, words):
    (tmp_path / "starts.csv").write_text(f"lat,lon,weight\n{rows}\n")
    with pytest.raises(geofire.GeofireError, match=words):
        geofire.survey(points=tmp_path / "starts.csv", **options)
