"""The right column is chosen, in whatever order they come, or the rivals are named."""

from datetime import UTC, datetime
from itertools import permutations

import numpy as np
import pytest

from builders import PLACE
from data_ingest.errors import IngestError
from data_ingest.landscape.asset_values import valued
from data_ingest.landscape.costs import cost_by_fuel_model
from data_ingest.text.clock_columns import find_times
from data_ingest.text.wind_words import MPH_MS
from data_ingest.vectors.features import read_features
from data_ingest.vectors.roles import only_built_line, only_fire, only_looks
from data_ingest.wind.readings import WindOptions
from data_ingest.wind.record import read_wind

HERE, THERE = ("41.73", "-122.53"), ("41.8", "-122.6")
WHEN = {"time": "2025-08-15 12:00"}
WEST_10 = {"speed (mph)": "10", "direction": "270"}


@pytest.fixture
def orders(tmp_path):
    """The file of one row, with its columns in several orders."""

    def written(row):
        for titles in list(permutations(row))[:: max(len(list(permutations(row))) // 6 - 1, 1)]:
            cells = (f'"{row[title]}"' for title in titles)
            (tmp_path / "t.csv").write_text(f"{','.join(titles)}\n{','.join(cells)}\n", "utf-8")
            yield tmp_path / "t.csv"

    return written


@pytest.fixture
def text(tmp_path):
    def written(*lines):
        (tmp_path / "t.csv").write_text("\n".join(lines), "utf-8")
        return tmp_path / "t.csv"

    return written


def pair(whose, place, words=("Lat", "Lon")):
    return {whose.format(word): cell for word, cell in zip(words, place, strict=True)}


def wind(path):
    return read_wind(path, WindOptions(near=PLACE))


@pytest.mark.parametrize(
    ("row", "is_a_track"),
    [
        (pair("Fire {}", HERE) | pair("Observer {}", THERE), False),
        (pair("{}", HERE) | pair("Lookout_{}", THERE), False),
        (pair("{} of smoke", HERE) | pair("{}", THERE), False),
        (pair("LRFTarget{}", HERE) | pair("Gps{}", THERE, ("Latitude", "Longitude")), False),
        (pair("{}", HERE) | pair("Fire station {}", THERE), False),
        (pair("Spot {}", HERE, "YX") | pair("Caller {}", THERE), False),
        ({"Fire USNG": "10T EM 39088 19905"} | pair("Observer {}", THERE), False),
        ({"Fire location": ", ".join(HERE)} | pair("Pilot {}", THERE), False),
        (pair("OSD.{}", HERE) | pair("APPGPS.{}", THERE) | pair("HOME.{}", THERE), True),
        (pair("Drone {}", HERE) | pair("Target {}", THERE), True),
        (pair("{}", HERE) | pair("{} error", ("3", "4")) | {"shape": "square"}, False),
        (pair("{} Deg", ("41", "122")) | pair("{} Min", ("43.8", "31.8")) | {"Lon EW": "W"}, False),
        (
            pair("{}D", ("41", "-122"), ("Lat ", "Lon "))
            | pair("{} M", ("43", "31"))
            | pair("{} S", ("48", "48")),
            False,
        ),
        (
            pair("GPS{}", ("41.73", "122.53"), ("Latitude", "Longitude"))
            | {"GPSLongitudeRef": "West"},
            False,
        ),
        (pair("{} (deg min)", ("41 43.8", "-122 31.8")), False),
        ({"name": "A", "Lon/Lat": "-122.53, 41.73"}, False),
        ({"name": "A", "the_geom": "SRID=4326;POINT (-122.53 41.73)"}, False),
    ],
)
def test_the_position(orders, row, is_a_track):
    for path in orders(row):
        (point,) = read_features(path, track_points=is_a_track).shapes
        assert (point.y, point.x) == pytest.approx(PLACE, abs=2e-5)


@pytest.mark.parametrize(
    "row",
    [
        WEST_10 | {"speed (gust)": "25", "Peak direction": "10"},
        WEST_10 | {"Mixing Wind Speed (mph)": "25", "Mixing Wind Dir": "S"},
        {"WindSpdHi (mph)": "25", "WindSpdAvg (mph)": "10", "WindDir": "W"},
        {"speed 80 m (mph)": "25", "dir 80 m": "S", "speed 6 m (mph)": "10", "dir 6 m": "W"},
        {
            "20 ft Wind (mph)": "10",
            "20 ft Dir": "W",
            "Ridgetop Wind (mph)": "30",
            "Ridgetop Dir": "N",
        },
        WEST_10 | {"speed (km/h)": "16.09", "direction (compass)": "W"},
        {"speed(mph)": "30", "wind_speed(mph)": "10", "wind_direction": "270"},
        {"Wind": "W 8-10 mph"},
        WEST_10 | {"Flag": "Red Flag Warning"},
        {"Winds": "W", "Speed": "5 to 10 mph"},
        {"Wind": "10G18 mph", "Direction": "West"},
        WEST_10 | {"Report time": "2025-08-15 14:00", "Time received": "2025-08-15 15:00"},
    ],
)
def test_the_wind(orders, row):
    for path in orders(WHEN | row):
        record = wind(path)
        assert (record.speed.item(), record.direction.item()) == pytest.approx(
            (10 * MPH_MS, 270), rel=1e-3
        )
        assert record.time == np.datetime64("2025-08-15T19:00")


def test_the_air_is_that_outside(orders):
    air = {"In Temp (C)": "21", "Temp Out (C)": "32", "In Hum": "45", "Out Hum": "15"}
    for path in orders(WHEN | WEST_10 | air):
        assert (wind(path).temperature.item(), wind(path).humidity.item()) == (32, 15)


@pytest.mark.parametrize(
    ("read", "row", "rivals"),
    [
        (read_features, pair("A {}", HERE) | pair("B {}", THERE), "'A Lat, A Lon', 'B Lat, B Lon'"),
        (
            read_features,
            pair("{}", HERE) | pair("{} ", THERE, ("lat", "lon")),
            "(?i)lat, lon', 'lat, lon",
        ),
        (
            wind,
            WHEN | {"A speed mph": "1", "B speed mph": "2", "dir": "W"},
            "[AB] speed mph', '[AB] speed",
        ),
        (wind, WHEN | {"speed mph": "1", "dir 1": "W", "dir 2": "E"}, "'dir .', 'dir .'"),
        (
            wind,
            WEST_10 | {"time A": "2025-08-15 12:00", "time B": "2025-08-15 13:00"},
            "'time .', 'time .'",
        ),
        (
            lambda path: cost_by_fuel_model(path, []),
            {"fuel": "grass", "cost a": "1", "cost b": "2"},
            "'cost .', 'cost .'",
        ),
        (
            lambda path: valued(read_features(path), 1, []),
            pair("{}", HERE) | {"value 2020": "1", "value 2024": "2"},
            "'value 202.', 'value 202.'",
        ),
    ],
)
def test_rivals_that_nothing_settles_are_both_named(orders, read, row, rivals):
    for path in orders(row):
        with pytest.raises(IngestError, match=rivals):
            read(path)


@pytest.mark.parametrize(
    ("read", "lines", "said"),
    [
        (
            lambda path: read_features(path).notes,
            ["Observer Lat,Observer Lon", ",".join(HERE)],
            "no better",
        ),
        (
            lambda path: wind(path).notes.splitlines(),
            ["time,Hi Speed (mph),dir", "2025-08-15 12:00,9,W"],
            "no better",
        ),
    ],
)
def test_a_doubtful_column_with_no_rival_draws_a_warning(text, read, lines, said):
    assert any(said in note for note in read(text(*lines)))


@pytest.mark.parametrize(
    ("titles", "good", "bad", "said"),
    [
        ("Speed Flag", "", "X", "'Speed Flag' flags"),
        ("wind_speed_qc", "V", "Q", "'wind_speed_qc' flags"),
        ("valid", "TRUE", "FALSE", "'valid' flags"),
        ("Status", "OK", "Sensor fault", "'Status' flags"),
        ("quality", "1", "3", "'quality' flags"),
        ("QC,temp flag", "OK,", "suspect,", "'QC' flags"),
    ],
)
def test_flagged_rows_are_no_wind(text, titles, good, bad, said):
    rows = (
        f"2025-08-15 1{hour}:00,270,{70 if hour == 1 else 10},{bad if hour == 1 else good}"
        for hour in range(4)
    )
    record = wind(text(f"time,direction,speed (mph),{titles}", *rows))
    assert record.speed.values == pytest.approx([10 * MPH_MS] * 3)
    assert said in record.notes


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("2025-08-15 14:00,#DIV/0!,270", "#DIV/0! are taken as empty: line 4"),
        ("#REF!,70,270", "#DIV/0! are taken as empty: line 4"),
        ("2025-08-15 14:00,999.9,999", "no usable speed"),
        ("2025-08-15 14:00,99,99", "no usable speed"),
        ("Total,20,540", "totals like 'Total'"),
        ("Max:,70,270", "totals like 'Max:'"),
        (",20,540", "no time, such as line 4"),
    ],
)
def test_one_odd_row_costs_a_warning(text, row, said):
    good = "2025-08-15 12:00,10,270", "2025-08-15 13:00,10,270"
    record = wind(text("time,speed (mph),direction", *good, row))
    assert record.speed.values == pytest.approx([10 * MPH_MS] * 2)
    assert said in record.notes


def test_totals_and_failed_formulas_among_assets_and_costs(text):
    here = ",".join(HERE)
    rows = f"Total,{here},7", f"Max,{here},#VALUE!", "Shed,#N/A,#N/A,1", f"Average,{here},3"
    features = read_features(text("name,lat,lon,value", *rows))
    assets, _ = valued(features, 100, [])
    assert dict(zip(assets.name, assets.value, strict=True)) == {"Total": 7, "Max": 100}
    assert len(features.notes) == 3
    notes = []
    costs = cost_by_fuel_model(text("fuel,cost", "grass,3", "shrub,#DIV/0!", "TOTAL,3"), notes)
    assert (costs[102], costs[142], len(notes)) == (3, 1.5, 2)


@pytest.mark.parametrize(
    ("title", "fire", "none"),
    [
        ("name", "spot 1", "No Fire Found"),
        ("Result", "confirmed", "UTL"),
        ("status", "active", "all clear"),
        ("remarks", "", "False alarm - dust"),
        ("Is there fire?", "yes", "no"),
        ("Fire seen", "Yes", "No"),
        ("false_alarm", "0", "1"),
    ],
)
def test_a_row_that_denies_fire_is_none(text, title, fire, none):
    head, denial = f"lat,lon,{title}", f"{','.join(THERE)},{none}"
    kept = only_fire(
        read_features(text(head, f"{','.join(HERE)},{fire}", denial)).to_crs("EPSG:3857")
    )
    assert (kept.table.line_numbers, repr(title) in kept.notes[0]) == ([2], True)
    with pytest.raises(IngestError, match="Every row"):
        only_fire(read_features(text(head, denial)).to_crs("EPSG:3857"))


@pytest.mark.parametrize(
    ("title", "cell", "warnings"),
    [
        ("notes", "torching; no fire east of road", 1),
        ("Status", "Cold", 1),
        ("Confirmed", "N", 1),
        ("Azimuth", "225", 1),
        ("injuries", "negative", 0),
        ("fire", "0", 0),
    ],
)
def test_a_denial_of_something_else_leaves_the_fire(text, title, cell, warnings):
    path = text(f"lat,lon,{title}", f"{','.join(HERE)},{cell}")
    kept = only_fire(read_features(path).to_crs("EPSG:3857"))
    assert (len(kept), len(kept.notes)) == (1, warnings)


def test_flags_that_could_mean_good_or_bad_are_refused(text):
    rows = (f"2025-08-15 1{hour}:00,10,270,{int(hour > 0)}" for hour in range(3))
    with pytest.raises(IngestError, match="1 in 'QC'"):
        wind(text("time,speed (mph),direction,QC", *rows))


def test_of_rows_at_several_heights_those_nearest_to_20_ft_count(text):
    rows = "2025-08-15 12:00,80,25,180", "2025-08-15 12:00,10,10,270"
    record = wind(text("time,height (m),speed (mph),direction", *rows))
    assert (record.height_m, record.direction.item()) == (10, 270)


@pytest.mark.parametrize(
    ("kept_as", "title", "good", "other"),
    [
        (only_looks, "status", "no fire", "fire"),
        (only_looks, "result", "clear", "obscured by smoke"),
        (only_built_line, "Completed", "Yes", "No"),
    ],
)
def test_a_row_that_denies_its_look_or_its_line_is_none(text, kept_as, title, good, other):
    line = '"LINESTRING (-122.53 41.73, -122.52 41.73)"'
    features = read_features(text(f"{title},WKT", f"{good},{line}", f"{other},{line}"))
    kept = kept_as(features.to_crs("EPSG:3857"))
    assert (kept.table.line_numbers, len(kept.notes)) == ([2], 1)


@pytest.mark.parametrize(
    ("times", "hour", "clock"),
    [
        ({"Date": "8/15/25", "Time": "3:04p"}, 15, None),
        ({"GPSDateStamp": "2025:08:15", "GPSTimeStamp": "22:04:00"}, 22, UTC),
        (
            {
                "CUSTOM.date [local]": "8/15/2025",
                "CUSTOM.updateTime [local]": "3:04:00.20 PM",
                "OSD.flyTime": "0m 1.2s",
            },
            15,
            None,
        ),
    ],
)
def test_the_time(orders, times, hour, clock):
    for path in orders(pair("{}", HERE) | times):
        found = find_times(read_features(path).table, [])
        (stamp,) = found.table.stamps(found.column)
        assert (stamp.clock, found.clock) == (datetime(2025, 8, 15, hour, 4), clock)


@pytest.mark.parametrize(
    "values",
    [
        {"TOTVAL": "9", "LANDVAL": "2"},
        {"Value Year": "2024", "Assessed Value": "9"},
        {"Land Value": "2", "Improvement Value": "9"},
    ],
)
def test_the_value(orders, values):
    for path in orders(pair("{}", HERE) | values):
        assert valued(read_features(path), 1, [])[0].value.tolist() == [9]


def test_degrees_never_stand_without_their_minutes(text):
    rows = "A,41.0,43.8,−122,31.8", "B,41,,-122,31.8"
    features = read_features(text("name,Lat Deg,Lat Min,Lon Deg,Lon Min", *rows))
    assert features.shapes.get_coordinates().values == pytest.approx(np.array([PLACE[::-1]]))
    assert "'B'" in features.notes[0]


@pytest.mark.parametrize(
    ("read", "lines", "taken"),
    [
        (
            wind,
            ["Yr,Mo,Dy,Hr,Wind Spd (mph),Dir,Height (m)", "2025,8,15,12,10,270,10"],
            ["Height (m)", "Yr", "Mo", "Dy", "Hr", "Wind Spd (mph)", "Dir"],
        ),
        (read_features, ["Lat,Long", ",".join(HERE)], ["Lat, Long"]),
    ],
)
def test_each_column_that_counts_is_named_once_without_a_rival(text, caplog, read, lines, taken):
    with caplog.at_level("INFO", "geofire"):
        read(text(*lines))
    assert [message.split("'")[1] for message in caplog.messages] == taken


def test_the_height_and_the_hour_go_by_their_titles(orders):
    row = {"date": "2025-08-15", "Hour": "12", "Hour ending": "13", "tz": "UTC"}
    row |= {"Height (m)": "800", "Anemometer height (m)": "10", "Anemometer height (ft)": "33"}
    for path in orders(row | WEST_10):
        record = wind(path)
        assert record.utc
        assert (record.height_m, record.time.dt.hour.item()) == (10, 12)
