import gzip
import json
import warnings

import numpy as np
import pytest
from matplotlib.image import imread

import geofire
from data_ingest.time_zones import parse_time_zone
from data_ingest.wind.readings import WindOptions
from data_ingest.wind.record import read_wind

ISD_CSV = """STATION,DATE,REPORT_TYPE,WND
1,2020-07-13T00:00:00,FM-15,"190,1,N,0021,1"
1,2020-07-13T01:00:00,FM-15,"999,9,C,9999,9"
1,2020-07-13T02:00:00,FM-15,"999,9,V,0015,5"
1,2020-07-13T03:00:00,FM-15,"200,1,N,0500,3"
1,2020-07-13T04:00:00,SOD  ,"200,1,N,0100,1"
1,2020-07-13T00:00:00,FM-12,"190,1,N,0090,1"
"""

GHCNH_1_1 = """STATION|DATE|wind_direction|wind_speed|wind_speed_Quality_Code|wind_speed_Source_Code
A|2026-07-13T00:00:00|190|2.1|5|343
A|2026-07-13T01:00:00|000|0.0|1|223
A|2026-07-13T02:00:00|VRB|1.5||413
A|2026-07-13T03:00:00|200|9.9|5|223
A|2026-07-13T04:00:00|200|9.9|w|343
"""

ISD_LITE = """2020 07 13 00   161    72 10183   190    21 -9999 -9999 -9999
2020 07 13 01   161    72 10183     0     0 -9999 -9999 -9999
2020 07 13 02   161    72 10183 -9999    15 -9999 -9999 -9999
2020 07 13 03   161    72 10183 -9999 -9999 -9999 -9999 -9999
"""


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("text", [ISD_CSV, GHCNH_1_1, ISD_LITE])
def test_calm_and_variable_rows_stay_and_flagged_or_repeated_ones_go(tmp_path, text, pack):
    (tmp_path / "record").write_bytes(pack(text.encode()))
    record = read_wind(tmp_path / "record", WindOptions())
    assert record.speed.values == pytest.approx([2.1, 0, 1.5])
    assert np.array_equal(record.direction, [190, np.nan, np.nan], equal_nan=True)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"<!DOCTYPE html><title>404</title>", "web page"),
        (gzip.compress(ISD_LITE.encode(), mtime=0)[:-12], "cut-off gzip"),
        (ISD_LITE[:-20].encode(), "line 4"),
        (ISD_CSV.replace("0021", "fast").encode(), "line 2: 'fast'"),
        (b"dear diary", "not a known wind record"),
        (ISD_LITE.replace("190    21", "0 0").encode(), "no usable wind"),
    ],
)
def test_a_bad_record_is_refused_by_cause(tmp_path, content, cause):
    (tmp_path / "record").write_bytes(content)
    with pytest.raises(geofire.GeofireError, match=cause):
        geofire.wind(tmp_path / "record")


REFUSED = {
    "isd_raw/014160-99999-2016.gz": "no usable wind",
    "ghcn_daily/death_valley_2021_no_wind.csv": "no usable wind",
    "gsom_monthly/siskiyou_county.csv": "monthly summaries",
    "fems/three_stations.csv": "--station",
    "fems/unknown_station.csv": "no usable wind",
    "farsite/cougar_creek_placeholder.raws": "impossible speed",
}


def test_every_real_record_matches_the_expected_figures_or_is_refused_by_cause(
    shared_data, command
):
    expected = json.loads((shared_data / "wind" / "expected.json").read_text())["files"]
    for name, theirs in expected.items():
        path, zone = shared_data / "wind" / name, "UTC-8" if name.startswith("farsite") else None
        if "legacy" in name:
            zone = "America/Anchorage"
        done = command("wind", path, "--json", *(["--timezone", zone] if zone else []))
        if name in REFUSED:
            assert (done.code, REFUSED[name] in done.err) == (2, True), name
            continue
        assert done.code == 0, done.err
        if "null_wind" in name:  # The expected figures take no wind from a METAR.
            continue
        ours = json.loads(done.out)
        assert (ours["observations"], ours["first"], ours["last"]) == (
            theirs["n_distinct_times"],
            theirs["first"],
            theirs["last"],
        ), name
        has_repeats = theirs["n_distinct_times"] < theirs["n_valid"]
        assert ours["mean_speed_ms"] == pytest.approx(
            theirs["mean_speed_ms"], abs=0.01 if has_repeats else 1e-4
        ), name
        if theirs["lat"]:
            assert (ours["latitude"], ours["longitude"]) == pytest.approx(
                (theirs["lat"], theirs["lon"]), abs=1e-3
            )
        record = read_wind(path, WindOptions(zone=zone and parse_time_zone(zone)))
        for spot in theirs["spot_rows"]:
            row = record.sel(time=spot["time"].rstrip("Z"))
            assert (row.speed, row.direction) == pytest.approx(
                (spot["speed_ms"], spot["direction_from_deg"] % 360), abs=1e-3
            ), name


def test_a_station_is_chosen_by_its_id(shared_data):
    record = geofire.wind(shared_data / "wind" / "fems" / "three_stations.csv", station="051508")
    assert (record["observations"], record["mean_speed_ms"]) == pytest.approx((7, 3.8956), abs=1e-4)


def summary_of(tmp_path, text, encoding="utf-8", **options):
    (tmp_path / "record").write_text(text, encoding=encoding)
    with warnings.catch_warnings(action="ignore", category=geofire.GeofireWarning):
        return geofire.wind(tmp_path / "record", **options)


def weather_gov(**properties):
    return json.dumps({"properties": properties})


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (
            "0000999999999992020071320004+41730-122530FM-15+0800KSIY "
            "V0202701N004519999999N999999999+03001+00501999999",
            {},
        ),
        (
            "STATION,DATE,HourlyWindSpeed,HourlyWindDirection\n72595524259,2020-07-13T12:00:00,10,270",
            {"timezone": "America/Los_Angeles"},
        ),
        (
            "STATION,DATE,LATITUDE,LONGITUDE,HourlyWindSpeed,HourlyWindDirection\nUSW00024259,2020-07-13T12:00:00,41.8,-122.5,4.5,270",
            {},
        ),
        (
            "STATION,DATE,HourlyWindSpeed,HourlyWindDirection,REM\n?,2020-07-13 "
            "12:00,10,270,METAR KSIY 132000Z 27009KT",
            {},
        ),
        (
            "1,A,CA,-8,41.8,-122.5,803\nDate (MM/DD/YYYY),Time (HH:MM),Wdir (degrees),Wspd "
            "(m/s)\n7/13/2020,12:00,270,4.5",
            {},
        ),
        (
            "#DEBUG: Time Zone -> "
            "America/Los_Angeles\nstation\tvalid\tdrct\tsknt\nSIY\t2020-07-13 13:00\t270\t8.7",
            {},
        ),
        (
            "Station_ID,Date_Time,wind_speed_set_1,wind_direction_set_1\n"
            ",,knots,Degrees\nA,07/13/2020 13:00 PDT,8.7,270",
            {},
        ),
        (
            "DateTime,WindSpeed(mph),WindAzimuth(degrees),WSflag\n2020-07-13T20:00:00Z,10,270,0\n2020-07-13T21:00:00Z,30,270,2",
            {},
        ),
        ("RAWS_UNITS: METRIC\n2020 7 13 1200 30 20 0.00 16 270 0", {"timezone": "-8"}),
        (
            weather_gov(
                periods=[
                    {
                        "startTime": "2020-07-13T13:00:00-07:00",
                        "windSpeed": "5 to 10 mph",
                        "windDirection": "W",
                    }
                ]
            ),
            {},
        ),
        (
            "Our mast\n\nDATE;TIME;Wind speed (km/h);Wind direction\n13.07.2020;8:00 "
            "PM;16,1;W\n;;;",
            {"timezone": "UTC"},
        ),
        ("time,speed,direction\n2020-07-13T22:00+02:00,10 mph,270°", {}),
        ("time_utc,speed,direction\n44025.83333,10,270", {"wind_unit": "mph"}),
    ],
)
def test_each_form_is_recognised_with_its_unit_and_clock(tmp_path, text, options):
    record = summary_of(tmp_path, text, **options)
    assert (record["observations"], record["first"]) == (1, "2020-07-13T20:00:00Z")
    assert (record["mean_speed_ms"], record["mean_from_deg"]) == pytest.approx(
        (4.47, 270), abs=0.04
    )


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("time,speed,direction\n2020-07-13 20:00,10,270", "--wind-unit"),
        ("time,speed_mph,direction\n03/04/2020 20:00,10,270", "--date-order"),
        ("STATION,DATE,AWND,WDF2,TMAX\nA,2020-01-01,4.5,270,31.5", "--wind-unit"),
        (
            "time,speed_mph,direction,station\n2020-07-13 20:00,10,270,A\n2020-07-13 20:00,3,90,B",
            "--station",
        ),
        ("time,speed_ms,direction\n2020-07-13 20:00,99,270", "impossible speed"),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(tmp_path, text, option):
    with pytest.raises(geofire.GeofireError, match=option):
        summary_of(tmp_path, text)


def test_times_with_no_zone_are_not_passed_off_as_utc(tmp_path):
    record = summary_of(
        tmp_path, "time,speed_mph,direction\n03/04/2020 20:00,10,270", "utf-16", date_order="dmy"
    )
    assert record["first"] == "2020-04-03T20:00:00"
    assert any("--timezone" in note for note in record["notes"])


def test_the_wind_rose_points_where_the_wind_comes_from(tmp_path):
    summary_of(
        tmp_path, "time,speed_mph,direction\n2020-07-13 20:00,2,W", rose=tmp_path / "rose.png"
    )
    picture = imread(tmp_path / "rose.png")[:, :560]
    columns = np.nonzero((picture[..., 0] > 0.9) & (picture[..., 2] < 0.3))[1]
    assert len(columns) > 5000
    assert columns.mean() < 200
