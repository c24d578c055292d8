"""What a wind file says of itself is used, or named as unused."""

import json
from datetime import datetime, time
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pytest

from builders import PLACE
from data_ingest.wind.readings import WindOptions
from data_ingest.wind.record import read_wind

WHEN = np.datetime64("2020-07-13T20:00")
WIND = "speed (mph),direction"


@pytest.fixture
def read(tmp_path):
    def of_text(text, **options):
        (tmp_path / "wind.csv").write_text(text, encoding="utf-8")
        return read_wind(tmp_path / "wind.csv", WindOptions(near=PLACE, **options))

    return of_text


def fw13(moisture=" 15", wind="270 10", codes="21", temperature=" 90"):
    return f"W13049999202007131200R {temperature}{moisture}{wind}".ljust(61) + codes


@pytest.mark.parametrize(
    "text",
    [
        f"Time (PDT),{WIND}\n2020-07-13 13:00,10,270",
        f"Time (PST),{WIND}\n2020-07-13 12:00,10,270",
        f"Date/Time (LST),{WIND}\n2020-07-13 12:00,10,270",
        f"time [UTC+2],{WIND}\n2020-07-13 22:00,10,270",
        f"Local time (America/Denver),{WIND}\n2020-07-13 14:00,10,270",
        f"Observation Time UTC,{WIND}\n2020-07-13 20:00,10,270",
        f"time,time zone,{WIND}\n2020-07-13 16:00,EDT,10,270",
        f"time,utc_offset,{WIND}\n2020-07-13 22:00,2,10,270",
        f"# Time zone: UTC\ntime,{WIND}\n2020-07-13 20:00,10,270",
        f"All times are Mountain Standard Time\ntime,{WIND}\n2020-07-13 13:00,10,270",
        f"Downloaded 2020-08-01 09:00 UTC\ntime,{WIND}\n2020-07-13 13:00,10,270",
        f"elevation,utc_offset_seconds,timezone\n3,7200,Europe/Oslo\n\ntime,{WIND}\n2020-07-13T22:00,10,270",
        f"date,hour,{WIND}\n2020-07-13,13,10,270",
        f"Date,Time,{WIND}\n7/13/2020,1 PM,10,270",
        f"date,time,{WIND}\n2020-07-13,2000Z,10,270",
        f"year,month,day,hour,minute,{WIND}\n2020,7,13,13,0,10,270",
        f"timestamp,{WIND}\n1594670400,10,270",
        f"time,{WIND}\n20200713T120000-08:00,10,270",
        "time,speed (mph),Direction (toward)\n2020-07-13 13:00,10,90",
        "time,speed (mph),wind_to_direction\n2020-07-13 13:00,10,E",
        "time,speed (mph),Wind dir (tens of degrees)\n2020-07-13 13:00,10,27",
        "time,speed (mph),direction (rad)\n2020-07-13 13:00,10,4.712389",
        "time,speed (mph),direction (0 to 360)\n2020-07-13 13:00,10,270",
        "time,speed,units,direction\n2020-07-13 13:00,16.09,km/h,270",
        "# Speed units: km/h\ntime,speed,direction\n2020-07-13 13:00,16.09,270",
        "time,WS,WD\n,m/s,deg\n2020-07-13 13:00,4.47,270",
        "time,Wind (mph),Gust (mph),Wind Dir,Gust Dir\n2020-07-13 13:00,10,30,270,10",
        "time,speed (kt),direction,metar\n2020-07-13 13:00,8.69,,KSIY 132000Z 27009KT",
        "station,valid,drct,sknt,metar\nSIY,2020-07-13 20:00,M,8.69,KSIY 132000Z 27009KT",
        f"# Timestamps are UTC\ntime,{WIND}\n2020-07-13 20:00,10,270",
        f"All times Mountain\ntime,{WIND}\n2020-07-13 14:00,10,270",
        f"Time (ET),{WIND}\n2020-07-13 16:00,10,270",
        f"Mt Hebron RAWS - all times local\ntime,{WIND}\n2020-07-13 13:00,10,270",
        f"Central Siskiyou station: times are local\ntime,{WIND}\n2020-07-13 13:00,10,270",
        f"Time (Mt Shasta),{WIND}\n2020-07-13 13:00,10,270",
        f"Est. time,{WIND}\n2020-07-13 13:00,10,270",
        f"Local time (converted from UTC),{WIND}\n2020-07-13 13:00,10,270",
        f"Time (from local to UTC),{WIND}\n2020-07-13 20:00,10,270",
        f"Date,Hour Ending,{WIND}\n2020-07-13,13,10,270",
        f"Date,Time,AM/PM,{WIND}\n2020-07-13,1:00,PM,10,270",
        f"Date,Time,{WIND}\n2020-07-13,1300 hrs,10,270",
        f"# Direction is toward\ntime,{WIND}\n2020-07-13 13:00,10,90",
        "time,speed (mph),Downwind direction\n2020-07-13 13:00,10,90",
        "time,speed (mph),Direction (toward; degrees from north)\n2020-07-13 13:00,10,90",
        "time,speed (mph),Direction (relative to N)\n2020-07-13 13:00,10,270",
        "time,speed (mph),Direction (0-360 to nearest degree)\n2020-07-13 13:00,10,270",
        "time,speed (mph),Direction (nearest 10 degrees)\n2020-07-13 13:00,10,270",
        "time,speed (mph),Direction (10 deg)\n2020-07-13 13:00,10,27",
        "time,speed (mph),Direction (10 deg)\n2020-07-13 13:00,10,270",
        "time,speed (mph),Direction - Mag,Direction - True\n2020-07-13 13:00,10,256,270",
        "time,Wind speed 10-min avg (mph),Min speed,direction\n2020-07-13 13:00,10,2,270",
        "time,speed (tenths of mph),direction\n2020-07-13 13:00,100,270",
        "time,speed (knots x10),direction\n2020-07-13 13:00,87,270",
        "TOA5,Mast\nTIMESTAMP,WS_Avg,WindDir\nTS,meters/second,degrees\n,Avg,Smp\n"
        "2020-07-13 13:00:00,4.47,270",
        fw13(),
        fw13(wind=" 90 30").replace("R", "F") + "\n" + fw13(),
        fw13(wind="270 16", codes="22"),
        fw13().replace("W13", "W98"),
    ],
)
def test_one_row_however_it_is_put(read, text):
    record = read(text)
    assert list(record.time.values) == [WHEN]
    assert (record.speed.item(), record.direction.item()) == pytest.approx((4.47, 270), abs=0.03)


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("Temp (°C),Rel Hum (%)", "30,20"),
        ("Air Temperature [F],RH", "86,20%"),
        ("tempf,relative_humidity", "86,0.2"),
        ("temperature_2m (K),humidity", "303.15,20"),
        ("temperature,humidity", "86,20"),
        ("temperature,humidity", "30 °C,20"),
        ("Fuel temp (C),temp,temp_units,rh", "50,30,C,20"),
        ("Temp (C),Dew point (C)", "30,4.6"),
    ],
)
def test_the_air_however_it_is_put(read, titles, cells):
    record = read(f"time,{WIND},{titles}\n2020-07-13 13:00,10,270,{cells}")
    assert (record.temperature.item(), record.humidity.item()) == pytest.approx((30, 20), abs=0.1)


def test_the_moisture_of_fw13_is_read_by_its_code(read):
    assert read(fw13()).humidity.item() == 15
    assert read(fw13(" 40", codes="31", temperature=" 86")).humidity.item() == pytest.approx(
        20, abs=0.3
    )
    assert "Fuel moisture is assumed" in read(fw13(" 60", codes="11")).notes


@pytest.mark.parametrize(
    ("titles", "rows", "options", "said"),
    [
        (f"{WIND},temperature,humidity", ["10,270,30,20"], {}, "no one unit"),
        (f"{WIND},humidity", ["10,270,20"], {}, "Fuel moisture is assumed"),
        ("speed (mph),direction (magnetic)", ["10,270"], {}, "declination"),
        (WIND, [f"10,{tens}" for tens in range(22, 30)], {}, "tens of degrees"),
        ("speed (mph),direction (to)", ["10,270"], {}, "where the wind blows toward"),
        (WIND, ["10,270", ",270"], {}, "no usable speed are left out: 1 of 2"),
        (f"{WIND},direction 2", ["10,270,90"], {}, "and not 'direction 2'"),
        (WIND, ["10,270"], {"ms_per_unit": 1.0}, "another unit of speed"),
    ],
)
def test_what_is_not_used_is_named(read, titles, rows, options, said):
    lines = (f"2020-07-13 {hour}:00,{row}" for hour, row in enumerate(rows))
    assert said in read("\n".join([f"time,{titles}", *lines]), **options).notes


@pytest.mark.parametrize("title", ["wind_dir_deg_10", "Direction (nearest 10 degrees)"])
def test_a_ten_in_a_title_need_not_be_its_unit(read, title):
    assert read(f"time,speed (mph),{title}\n2020-07-13 13:00,10,20").direction.item() == 20


def test_a_row_that_is_commented_out_is_named(read):
    record = read(f"time,{WIND}\n# our mast\n2020-07-13 13:00,10,270\n#2020-07-13 14:00,30,90")
    assert len(record.time) == 1
    assert "comments: line 4." in record.notes


def test_the_hour_that_comes_twice_is_kept_twice(read):
    clocks = "00:30", "01:00", "01:30", "01:00", "01:30", "02:00"
    rows = (f"2020-11-01 {clock},{mph},270" for mph, clock in enumerate(clocks, 1))
    record = read("\n".join([f"time,{WIND}", *rows]), zone=ZoneInfo("America/Los_Angeles"))
    assert list(np.diff(record.time)) == [np.timedelta64(30, "m")] * 5
    assert record.speed.values == pytest.approx(0.44704 * np.arange(1, 7))


@pytest.mark.parametrize(
    ("title", "metres"),
    [
        ("wind_speed_10m (m/s)", 10),
        ("Speed 2 m (mph)", 2),
        ("20-ft speed, mph", 6.096),
        ("speed (0.1 m/s)", 6.096),
        ("Eye-level speed (mph)", 2),
        ("Midflame wind speed (mph)", 2),
    ],
)
def test_the_height_in_a_title(read, title, metres):
    record = read(f"time;{title};direction\n2020-07-13 13:00;10;270")
    assert record.height_m == pytest.approx(metres)


def test_the_height_and_the_clock_in_remarks(read):
    remarks = "# Elevation 900 m. Anemometer height: 3 m\n# All data in UTC"
    record = read(f"{remarks}\ntime,{WIND}\n2020-07-13 20:00,10,270")
    assert (record.height_m, record.time.values[0]) == (3, WHEN)


def test_a_workbook_with_real_dates_and_a_cover_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Our mast"])
    sheet = book.create_sheet("July")
    sheet.append(["Date", "Time (UTC)", "Speed (m/s)", "Direction"])
    sheet.append([datetime(2020, 7, 13), time(20), 4.47, 270])
    book.save(tmp_path / "wind.xlsx")
    record = read_wind(tmp_path / "wind.xlsx", WindOptions())
    assert (record.time.values[0], record.speed.item()) == (WHEN, 4.47)
    assert "sheet 'Sheet' is not read" in record.notes


def test_a_forecast_with_its_point_and_its_square(read):
    square = [[[-122.6, 41.7], [-122.5, 41.7], [-122.5, 41.8], [-122.6, 41.8], [-122.6, 41.7]]]
    parts = [
        {"type": "Point", "coordinates": PLACE[::-1]},
        {"type": "Polygon", "coordinates": square},
    ]
    period = {"startTime": "2020-07-13T20:00:00Z", "windSpeed": "10 mph", "windDirection": "W"}
    geometry = {"type": "GeometryCollection", "geometries": parts}
    record = read(json.dumps({"geometry": geometry, "properties": {"periods": [period]}}))
    assert (record.latitude, record.longitude, record.kind) == (*PLACE, "forecast")
