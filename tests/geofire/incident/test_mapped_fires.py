"""Fires from perimeters and from satellites."""

import warnings

import geopandas as gpd
import numpy as np
import pytest
import shapely

import geofire
from builders import GRASS, PLACE, bearing_and_distance, region
from geofire.incident.firms import from_detections
from geofire.incident.region import RegionGrid
from geofire.incident.settings_file import read_settings

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

FAR = 41.755, -122.53


def plain(folder, centre=PLACE, zones=241):
    crs = f"EPSG:{32601 + int((centre[1] + 180) // 6)}"
    return region(folder, np.full((zones, zones), GRASS), raster={"centre": centre, "crs": crs})


@pytest.fixture(scope="module")
def ground(tmp_path_factory):
    return plain(tmp_path_factory.mktemp("plain"))


def disc(place, metres):
    return (
        gpd.GeoSeries([shapely.Point(place[::-1])], crs=4326)
        .to_crs(32610)
        .buffer(metres)
        .to_crs(4326)[0]
    )


def saved(path, named, column="name"):
    gpd.GeoDataFrame({column: list(named)}, geometry=list(named.values()), crs=4326).to_file(path)
    return path


def acres(ground, perimeter, *at):
    return geofire.spread(*at, perimeter=perimeter, region=ground, wind="calm", minutes=0.01).acres


def test_markers_beside_a_perimeter_are_not_fire_unless_they_say_so(ground, tmp_path):
    alone = acres(ground, saved(tmp_path / "a.geojson", {"Main": disc(PLACE, 200)}))
    beside = {
        "Main": disc(PLACE, 200).exterior,
        "Helispot": shapely.Point(-122.52, 41.73),
        "Road": shapely.LineString([(-122.54, 41.72), (-122.54, 41.74)]),
        "Spot fire 1": shapely.Point(-122.53, 41.735),
    }
    with pytest.warns(geofire.GeofireWarning, match="not taken as fire: 'Helispot', 'Road'"):
        assert acres(ground, saved(tmp_path / "b.geojson", beside)) == pytest.approx(
            alone + 0.2224, abs=0.01
        )


def test_several_fires_need_a_position_to_choose_by(ground, tmp_path, command):
    file = saved(tmp_path / "fires.geojson", {"Oak": disc(PLACE, 200), "Pine": disc(FAR, 100)})
    with pytest.raises(
        geofire.GeofireError, match=r"2 fires.*--at: .41\.7[23]\d+, -122\.5300. for 'Oak'"
    ):
        acres(ground, file)
    with pytest.raises(geofire.GeofireError, match="no fire near"):
        acres(ground, file, "41.70, -122.56")
    assert acres(ground, file, FAR) == pytest.approx(np.pi * 100**2 / 4047, rel=0.1)
    begun = geofire.mission_start(
        tmp_path / "m", perimeter=file, at=FAR, region=ground, wind="calm", preset="paper"
    )
    assert bearing_and_distance(FAR, [*begun["inputs"]["position"].values()])[1] < 30
    with pytest.raises(geofire.GeofireError, match="several fires, far apart"):
        geofire.mission_start(
            tmp_path / "n", perimeter=saved(file, {"A": disc(PLACE, 99), "B": disc((42, -122), 99)})
        )


def test_near_polygons_are_one_fire_unless_they_name_other_incidents(ground, tmp_path):
    near = {"Oak": disc(PLACE, 200), "Pine": disc((41.737, -122.53), 100)}
    with pytest.warns(geofire.GeofireWarning, match="all burn, as one fire: 'Oak', 'Pine'"):
        assert acres(ground, saved(tmp_path / "a.geojson", near)) == pytest.approx(38.8, rel=0.05)
    between = {"": disc((41.734, -122.53), 20)}
    named = {f"{name} Fire": shape for name, shape in near.items()}
    for column, fires in (("IncidentName", near), ("IncidentNa", near | between), ("name", named)):
        with pytest.raises(geofire.GeofireError, match="2 fires"):
            acres(ground, saved(tmp_path / "b.geojson", fires, column))
    parts = dict(zip(("Main fire", "Div A spot fire"), near.values(), strict=True))
    assert acres(ground, saved(tmp_path / "c.geojson", parts)) == pytest.approx(38.8, rel=0.05)


@pytest.mark.parametrize("column", ["name", "FeatureCategory", "layer"])
def test_what_is_labelled_as_something_else_does_not_burn(ground, tmp_path, column):
    things = {
        "Lookout Fire": disc(PLACE, 200),
        "Evacuation zone": disc(PLACE, 900),
        "Value at Risk": disc((41.735, -122.53), 100),
        "IR Cloud Cover": disc((41.725, -122.53), 300),
        "Dip spot": shapely.Point(-122.52, 41.73),
        "Smoke jumper LZ": shapely.Point(-122.54, 41.73),
    }
    file = tmp_path / "map.gpkg"
    if column == "layer":
        for name, shape in things.items():
            gpd.GeoSeries([shape], crs=4326).to_file(file, layer=name)
    else:
        saved(file, things, column)
    with pytest.warns(geofire.GeofireWarning, match="not taken as fire: 'Evacuation zone'"):
        assert acres(ground, file) == pytest.approx(np.pi * 200**2 / 4047, rel=0.03)


def test_the_corners_of_a_perimeter_are_not_passed_as_one(ground, tmp_path):
    (tmp_path / "p.csv").write_text("lat,lon\n41.73,-122.53\n41.732,-122.53\n41.73,-122.532")
    with pytest.warns(geofire.GeofireWarning, match="holds only points"):
        acres(ground, tmp_path / "p.csv")


def test_the_one_fire_of_a_national_file_that_is_in_the_region(shared_data, tmp_path):
    land = plain(tmp_path, (32.824, -114.455), 121)
    file = shared_data / "detections" / "nifc_perimeters.geojson"
    with pytest.warns(geofire.GeofireWarning, match="Other fires.*'Lynx 1'"):
        assert acres(land, file) == pytest.approx(184.1, rel=0.02)


def detected(ground, file, time, at=None):
    """The position, the zones of any outline, the error of the report, and the warnings."""
    with warnings.catch_warnings(record=True, action="always") as said:
        position, outline, settings = from_detections(
            RegionGrid(ground, "r"), file, at, time, read_settings({})
        )
    zones = outline and int(outline.zones.sum())
    return (
        position,
        zones,
        settings.scenario.report_error_m,
        " ".join(str(each.message) for each in said if each.category is geofire.GeofireWarning),
    )


@pytest.mark.parametrize(
    ("titles", "cells", "pixel_m"),
    [
        ("satellite,scan,track", "L9,835,3691", 30),
        ("path,row,scan,track", "16,36,5,7", 30),
        ("satellite,scan,track", "G18FRP,1004,3528", 2000),
        ("instrument,scan,track", "MODIS,1.4,1.2", 1400),
        ("satellite", "Aqua", 1000),
        ("satellite", "N20", 375),
    ],
)
def test_a_detections_error_follows_its_sensor(ground, tmp_path, titles, cells, pixel_m):
    (tmp_path / "f.csv").write_text(f"latitude,longitude,{titles}\n41.73,-122.53,{cells}")
    assert detected(ground, tmp_path / "f.csv", "now")[2] == pytest.approx(
        pixel_m / 12**0.5, abs=0.1
    )


@pytest.mark.parametrize("clock", ["936", "0936", "9:36", "9:36:00", "936.0"])
def test_detections_after_the_start_are_left_out(ground, tmp_path, clock):
    rows = f"41.73,-122.53,2025-08-15,{clock},1\n41.755,-122.53,2025-08-15,2130,90"
    (tmp_path / "f.csv").write_text(f"latitude,longitude,acq_date,acq_time,frp\n{rows}")
    position, *_, said = detected(ground, tmp_path / "f.csv", "2025-08-15 04:36")
    assert position == pytest.approx(PLACE, abs=3e-4)
    assert "2.0 hours before" in said
    assert "later than the start: 1" in said
    with pytest.raises(geofire.GeofireError, match=r"0\.5 hours after the start"):
        detected(ground, tmp_path / "f.csv", "2025-08-15 02:06")


def test_adjoining_pixels_are_one_fire_and_the_start_settles_the_date(ground, tmp_path):
    rows = (
        f"{41.715 + 0.0033 * step},{-122.53 + 0.002 * (step % 2)},8/5/2025,2130"
        for step in range(11)
    )
    (tmp_path / "f.csv").write_text("\n".join(["latitude,longitude,acq_date,acq_time", *rows]))
    for time in ("2025-08-05 15:00", "2025-05-08 15:00"):
        position, *_, said = detected(ground, tmp_path / "f.csv", time)
        assert (position.latitude, said) == (pytest.approx(41.7315, abs=3e-4), "")


def test_the_facts_of_a_kml_detection_are_in_its_description(ground, tmp_path):
    facts = "<b>Detection Time: </b>2025-08-15 09:36 UTC<br/>Sensor: VIIRS<br>Scan: 0.6 km"
    shapes = [shapely.Point(PLACE[::-1]), disc(PLACE, 300).envelope]
    gpd.GeoDataFrame({"description": [facts] * 2}, geometry=shapes, crs=4326).to_file(
        tmp_path / "f.kml", driver="KML"
    )
    _, zones, error_m, said = detected(ground, tmp_path / "f.kml", "2025-08-15 05:36")
    assert (zones, error_m) == (None, pytest.approx(600 / 12**0.5, abs=0.1))
    assert "3.0 hours before" in said


@pytest.mark.parametrize(
    ("file", "at", "time", "error_m", "said"),
    [
        ("landsat.csv", (34.181075, -80.268874), "2025-09-04T16:10Z", 8.7, ""),
        ("viirs_week.csv", (45.179736, -119.179636), "2025-10-29T22:00Z", None, "1.4 hours before"),
        ("goes.csv", (34.2, -118.13), "2025-01-09T00:45Z", 577.4, "Pixels of 2.0 km"),
        ("modis_2019.kml", (46.543, -118.15), "2019-11-25T08:45Z", 288.7, "hours before"),
    ],
)
def test_real_detections(shared_data, tmp_path, file, at, time, error_m, said):
    found = detected(plain(tmp_path, at), shared_data / "detections" / file, time, at)
    assert bearing_and_distance(at, found[0])[1] < 3 * (error_m or 200) + 25
    assert found[1] or found[2] == error_m
    assert said in found[3]


@pytest.mark.parametrize(
    ("confidence", "is_low"), [("l", True), ("29", True), ("n", False), ("100", False)]
)
def test_a_detection_of_low_confidence_counts_with_a_warning(ground, tmp_path, confidence, is_low):
    (tmp_path / "f.csv").write_text(f"latitude,longitude,confidence\n41.73,-122.53,{confidence}")
    position, *_, said = detected(ground, tmp_path / "f.csv", "now")
    assert (position, "sun glint" in said) == (pytest.approx(PLACE, abs=3e-4), is_low)
