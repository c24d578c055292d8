"""The times of reports and of their features, and what the record says was ordered."""

import csv

import pytest

import geofire
from builders import PLACE

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

HERE = "41.73,-122.53"


def minutes_of(mission, **report):
    return [fact["minute"] for fact in geofire.mission_report(mission, **report)["facts"]]


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("Time (PDT)", "15:04"),
        ("Time (MDT)", "4:04 PM"),
        ("time_utc", "2204"),
        ("Time seen", "1504"),
        ("Observed", "2025-08-15 15:04"),
        ("time", "22:04Z"),
        ("Date,Time", "8/15/2025,15:04:00"),
        ("date,time,tz", "2025-08-15,18:04,EDT"),
        ("hour,minute", "15,4"),
        ("acq_date,acq_time", "2025-08-15,2204"),
        ("Minutes", "4"),
        ("Time (minutes)", "4"),
        ("Minutes ago", "16"),
        ("Flight minutes,Time", "9,15:04"),
        ("Detected At", "2025-08-15T22:04:00Z"),
        ("Obs,Reported", "7,1504 hrs"),
        ("created,time", "2020-01-01 10:00,15:04"),
    ],
)
def test_a_sightings_own_time_under_any_usual_title(mission, tmp_path, titles, cells):
    (tmp_path / "f.csv").write_text(f"lat,lon,{titles}\n{HERE},{cells}")
    assert minutes_of(mission, minute=20, fire=tmp_path / "f.csv") == [4]


def test_a_remark_above_the_sightings_names_their_clock(mission, tmp_path):
    (tmp_path / "f.csv").write_text(f"# All times UTC\nlat,lon,time\n{HERE},22:04")
    assert minutes_of(mission, minute=20, fire=tmp_path / "f.csv") == [4]


def test_yesterdays_date_beside_a_time_is_not_taken_for_today(mission, tmp_path):
    (tmp_path / "f.csv").write_text(f"lat,lon,date,time\n{HERE},2025-08-14,15:04")
    with pytest.raises(geofire.GeofireError, match="before the start"):
        geofire.mission_report(mission, minute=20, looked=tmp_path / "f.csv")


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("Uhrzeit", "15:04"),
        ("date", "2025-08-15"),
        ("time", "ten past 3"),
        ("created_at", "2025-08-15T22:04:00Z"),
        ("DTG", "152204Z"),
        ("Flight minutes", "3"),
    ],
)
def test_a_time_that_is_not_used_is_named(mission, tmp_path, titles, cells):
    (tmp_path / "f.csv").write_text(f"lat,lon,{titles}\n{HERE},{cells}")
    with pytest.warns(geofire.GeofireWarning, match=f"{titles}.*report's own time is used"):
        assert minutes_of(mission, minute=20, fire=tmp_path / "f.csv") == [20]


def test_when_the_clocks_go_forward(options, tmp_path):
    begun = geofire.mission_start(tmp_path, at=PLACE, **options | {"time": "2025-03-09 01:40"})
    assert begun["inputs"]["clock_change"] == {"minute": 20, "by_minutes": 60}
    (tmp_path / "f.csv").write_text(f"lat,lon,time\n{HERE},01:55\n{HERE},2025-03-09 03:01")
    assert minutes_of(tmp_path, time="03:05", fire=tmp_path / "f.csv", wind="calm") == [15, 21, 25]
    with pytest.raises(geofire.GeofireError, match="02:10 was skipped"):
        geofire.mission_report(tmp_path, time="02:10", fire=PLACE)
    geofire.mission_finish(tmp_path)
    assert {row["minute"]: row["local_time"] for row in timeline(tmp_path)}["25.0"] == "03:05"


def test_when_the_clocks_go_back(options, tmp_path):
    longer = {"time": "2025-11-02 01:40", "settings": {"scenario": {"steps": 12}}}
    with pytest.warns(geofire.GeofireWarning, match="taken as PDT"):
        geofire.plan(PLACE, **options | longer, policy="none", runs=1)
    with pytest.warns(geofire.GeofireWarning, match="taken as PDT"):
        geofire.mission_start(tmp_path, at=PLACE, **options | longer)
    for time, minute in (("01:10", 30), ("02:00", 80), ("01:50 PDT", 10), ("01:50 PST", 70)):
        assert minutes_of(tmp_path, time=time, fire=PLACE) == [minute]
    with pytest.raises(geofire.GeofireError, match="01:50 came twice"):
        geofire.mission_report(tmp_path, time="01:50", fire=PLACE)


def timeline(folder):
    with (folder / "timeline.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_timeline_holds_the_orders_as_they_were_given(mission):
    geofire.mission_orders(mission, minute=14)
    joined = geofire.mission_report(
        mission, minute=12, join="H-2", profile="Type II Helicopter", fire=PLACE
    )
    geofire.mission_orders(mission, minute=16)
    geofire.mission_report(mission, withdraw=joined["report"])
    geofire.mission_finish(mission)
    ordered = [row for row in timeline(mission) if row["kind"] == "ordered"]
    assert {row["minute"] for row in ordered if row["event"].startswith("H-2")} == {"16.0"}
