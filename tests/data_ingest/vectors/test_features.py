import shutil
import warnings

import geopandas as gpd
import numpy as np
import openpyxl
import pytest
import shapely

import geofire
from builders import GRASS, PLACE, bearing_and_distance, region
from data_ingest.errors import IngestError
from data_ingest.vectors.features import read_features
from data_ingest.vectors.outlines import enclosed

PLAIN = np.full((41, 41), GRASS)
HERE = "41.73,-122.53"


@pytest.fixture
def table(tmp_path):
    def written(text, encoding="utf-8"):
        (tmp_path / "t.csv").write_text(text, encoding=encoding)
        return tmp_path / "t.csv"

    return written


def ingested(folder, **options):
    with warnings.catch_warnings(action="ignore", category=geofire.GeofireWarning):
        return region(folder, PLAIN, **options)


@pytest.mark.parametrize(
    "text",
    [
        f"Latitude (WGS84),Longitude (WGS84)\n{HERE}",
        f"GPS Lat,GPS Lon\n{HERE}",
        f"decimalLatitude,decimalLongitude\n{HERE}",
        f"LATDD,LONGDD\n{HERE}",
        "Lat (N),Long (W)\n41.73,122.53",
        "X,Y\n-122.53,41.73",
        "x,y,lat,lon\n539088,4619906,41.73,-122.53",
        "Zone,Easting,Northing\n10T,539088,4619906",
        "name,USNG\nA,10T EM 39088 19905",
        'name,Lat/Long\nA,"41.73, -122.53"',
        'name,position\nA,"4143.800,N,12231.800,W"',
        "name,WKT\nA,POINT (-122.53 41.73)",
    ],
)
def test_a_position_under_any_usual_title(table, text):
    (point,) = read_features(table(text)).shapes
    assert bearing_and_distance(PLACE, (point.y, point.x))[1] < 2


def test_metres_with_no_coordinate_system_are_refused(table):
    with pytest.raises(IngestError, match="--crs"):
        read_features(table("easting,northing\n539088,4619906"))


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("value", '"$250,000"'),
        ("Value (USD)", '"250,000.00"'),
        ("Replacement cost", "250000 USD"),
        ("AssessedValue", "2.5E+05"),
        ("Value ($1000s)", "250"),
        ("Value (million €)", "0.25"),
        ("Value ($MM)", "0.25"),
        ("Value at risk", "250k"),
        ("value", "$0.25M"),
    ],
)
def test_a_value_under_any_usual_title(tmp_path, table, title, cell):
    made = ingested(tmp_path, assets=table(f"Site name,lat,lon,{title}\n#1 Mill,{HERE},{cell}"))
    assert (made.asset_name.item(), made.asset_value.item(), made.notes) == ("#1 Mill", 250_000, "")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"name,lat,lon,dollars\nA,{HERE},900", "is worth 100. Not used for that: 'dollars'"),
        (f"name,lat,lon,land value,house value\nA,{HERE},1,2", "Not used for that: 'land value'"),
        (
            f"name,lat,lon,value\nA,{HERE},1\nB,{HERE},",
            "no value are worth 100 (--asset-value): 'B'",
        ),
        (
            f"name,lat,lon,Value per sq m\nA,{HERE},9",
            "is worth 100. Not used for that: 'Value per sq m'",
        ),
        (f"name,lat,lon,Land value,Total value\nA,{HERE},1,2", "Not used for that: 'Land value'"),
        (f"name,lat,lon,value\nA,{HERE},1\nTotal,,,1", "totals like 'Total' are left out: line 3"),
        (f"lat,lon\n{HERE}\n#{HERE}", "comments: line 3"),
    ],
)
def test_what_is_left_out_of_the_assets_is_named(tmp_path, table, text, said):
    assert said in ingested(tmp_path, assets=table(text)).notes


def test_a_failed_formula_is_no_comment(table):
    features = read_features(table(f"lat,lon\n{HERE}\n#DIV/0!,-122.53"))
    assert (len(features), ["line 3" in note for note in features.notes]) == (1, [True, True])


def test_values_by_a_remark_and_in_a_description(tmp_path, table):
    remarked = table(f"# Values in thousands of dollars\nlat,lon,value\n{HERE},250")
    rows = "<table><tr><td>Value</td><td>$250,000</td></tr></table>"
    for file in (remarked, edits(tmp_path / "a.geojson", {"description": rows})):
        assert ingested(tmp_path, assets=file).asset_value.item() == 250_000


def test_a_hidden_sheet_and_a_remark_on_one_sheet_are_named(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Values in millions"])
    for sheet in (book.active, book.create_sheet("More"), book.create_sheet("Old")):
        sheet.append(["lat", "lon", "value"])
        sheet.append([*PLACE, 2])
    book["Old"].sheet_state = "hidden"
    book.save(tmp_path / "a.xlsx")
    made = ingested(tmp_path, assets=tmp_path / "a.xlsx")
    assert list(made.asset_value) == [2, 2]
    assert "are left out: 'Old'" in made.notes
    assert "'Values in millions' are not on every sheet" in made.notes


def edits(path, attributes):
    frame = gpd.GeoDataFrame([attributes], geometry=[shapely.Point(PLACE[::-1])], crs=4326)
    frame.to_file(path)
    return path


@pytest.mark.parametrize(
    ("attributes", "said"),
    [
        (
            {"FBFM40": 145, "NEW_FBFM40": 181},
            "'NEW_FBFM40' is taken for the fuel, and not 'FBFM40'",
        ),
        ({"FBFM40_ORIG": 145, "FBFM40_POST": 181}, ""),
        ({"Model": 181}, ""),
        ({"description": "fuel_model: TL1"}, ""),
    ],
)
def test_an_edit_gives_the_fuel_after_the_work(tmp_path, attributes, said):
    made = ingested(tmp_path, fuel_edits=edits(tmp_path / "e.geojson", attributes))
    assert made.fuel_model[20, 20] == 181
    assert said in made.notes if said else not made.notes


@pytest.mark.parametrize(
    ("attributes", "said"),
    [
        ({"fuel_type": "Chaparral"}, "Not used: 'fuel_type'"),
        ({"description": "Fuel: heavy brush"}, "Not used: 'Fuel (in the description)'"),
        ({"FeatureCategory": "Helispot"}, "labelled as something else: 'Helispot'"),
    ],
)
def test_an_edit_that_may_not_be_meant_as_bare_ground_is_named(tmp_path, attributes, said):
    made = ingested(tmp_path, fuel_edits=edits(tmp_path / "e.geojson", attributes))
    assert made.fuel_model[20, 20] == 99
    assert said in made.notes


def test_a_cost_table_with_more_columns(tmp_path, table):
    rows = f"fuel_class,fuel_model,cost (thousands),cost 2024\ngrass,,2,1\ngrass,{GRASS},5,1"
    made = ingested(tmp_path, costs=table(rows))
    assert made.cost.median() == 5000
    assert "and not 'cost 2024'" in made.notes
    assert ingested(tmp_path, costs=table("fuel,cost per m2\ngrass,3")).cost.median() == 3


def test_names_in_a_guessed_code_page_are_shown_for_checking(tmp_path, table):
    made = ingested(tmp_path, assets=table(f"name,lat,lon\nŁódź,{HERE}", "cp1250"))
    assert "not Unicode" in made.notes
    assert made.asset_name.item() in made.notes


def test_every_sheet_of_a_workbook_and_layer_of_a_geodatabase_counts(tmp_path):
    book = openpyxl.Workbook()
    for name, worth in (("name", "value"), ("Title", "Cost ($)")):
        sheet = book.create_sheet()
        sheet.append([name, "lat", "lon", worth])
        sheet.append([name, *PLACE, len(worth)])
        points = gpd.GeoSeries([shapely.Point(PLACE[::-1])], crs=4326).to_crs(5070)
        layer = gpd.GeoDataFrame({name: [name], worth[:5].strip(): [len(worth)]}, geometry=points)
        with warnings.catch_warnings(action="ignore"):
            layer.to_file(tmp_path / "a.gdb", layer=f"of_{name}", driver="OpenFileGDB")
    book.save(tmp_path / "a.xlsx")
    shutil.make_archive(tmp_path / "a", "zip", tmp_path, "a.gdb")
    for file in ("a.xlsx", "a.gdb", "a.zip"):
        made = ingested(tmp_path, assets=tmp_path / file)
        assert dict(zip(made.asset_name.values, made.asset_value.values, strict=True)) == {
            "name": 5,
            "Title": 8,
        }


def test_a_ring_of_fuel_break_is_not_filled_but_the_outline_of_an_asset_is(tmp_path):
    ring = gpd.GeoSeries([shapely.Point(PLACE[::-1]).buffer(0.003).exterior], crs=4326)
    ring.to_file(tmp_path / "ring.geojson")
    made = ingested(
        tmp_path, fuel_edits=tmp_path / "ring.geojson", assets=tmp_path / "ring.geojson"
    )
    assert made.fuel_model[20, 20] == GRASS
    assert made.cost[20, 20] == pytest.approx(1 + 100 / 327, abs=0.02)  # the cells that it touches
    assert "and not inside" in made.notes


SQUARE = [(0, 0), (200, 0), (200, 200), (0, 200)]


@pytest.mark.parametrize(
    ("parts", "area"),
    [
        ([[*SQUARE, (0, 0)]], 40_000),
        ([[*SQUARE, (0, 25)]], 40_000),
        ([[(-90, 0), *SQUARE[1:], (0, -90)]], 40_000),
        ([SQUARE[:2], [(200, 10), *SQUARE[2:], (0, 5)]], 40_000),
        ([[*SQUARE[:2], (200, 200)], [(0, 0), (0, 200), (200, 200)]], 40_000),
        ([SQUARE], None),
        ([[(0, 0), (500, 0), (0, 0)]], None),
        ([[(-3000, 0), *SQUARE[1:], (0, -3000)]], None),
    ],
)
def test_a_line_is_an_outline_if_it_goes_round(parts, area):
    inside = enclosed(shapely.MultiLineString(parts))
    assert (inside and inside.area) == area
