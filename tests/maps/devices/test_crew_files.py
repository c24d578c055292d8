"""Files for cockpits and for TAK."""

import csv
import re
import zipfile
from datetime import datetime
from xml.etree import ElementTree

import geopandas as gpd
import numpy as np
import pyogrio
import pytest
import shapely

import geofire
from builders import ENGINE, GRASS, ODD_NAME, PLACE, QUICK_ENSEMBLE, region

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")


def events(folder):
    archive = zipfile.ZipFile(folder / "mission_tak.zip")
    manifest = ElementTree.fromstring(archive.read("MANIFEST/manifest.xml"))
    assert {each.get("name") for each in manifest.find("Configuration")} == {"uid", "name"}
    listed = [each.get("zipEntry") for each in manifest.iter("Content")]
    assert sorted([*listed, "MANIFEST/manifest.xml"]) == sorted(set(archive.namelist()))
    found = [ElementTree.fromstring(archive.read(name)) for name in listed]
    assert listed == ["{0}/{0}.cot".format(event.get("uid")) for event in found]
    return found


def named(found, start, kind=""):
    return [
        each
        for each in found
        if each.find(".//contact").get("callsign").startswith(start)
        and each.get("type").startswith(kind)
    ]


def points(event):
    return np.array([link.get("point").split(",") for link in event.iter("link")], float)


def test_cockpit_names_fit_both_devices_and_the_three_files_agree(odd_plan):
    drops = gpd.read_file(odd_plan / "mission.gpkg", layer="drop_sites").to_crs(4326)
    text = (odd_plan / "user.wpt").read_text("ascii")
    assert (odd_plan / "user_waypoints.csv").read_text("ascii") == text
    names, comments, *place = zip(*csv.reader(text.splitlines()), strict=True)
    assert names == ("SMOKE", "DIP")[: -len(drops) + len(names)] + tuple(
        f"REH{n:02}" for n in drops.number
    )
    assert all(re.fullmatch(r"[A-Z0-9 ]{1,25}", each) for each in comments)
    assert comments[-1] == "EXAMPLE NO ORDER"
    place = np.array(place, float).T
    assert place[-len(drops) :] == pytest.approx(drops.get_coordinates().values[:, ::-1], abs=1e-6)
    kml = pyogrio.read_dataframe(odd_plan / "foreflight.kml")
    assert tuple(kml.Name) == names
    assert kml.get_coordinates().values[:, ::-1] == pytest.approx(place, abs=1e-6)


def test_a_plans_package_keeps_the_example_apart_and_names_as_text(odd_plan):
    found = events(odd_plan)
    drops = gpd.read_file(odd_plan / "mission.gpkg", layer="drop_sites").to_crs(4326)
    dots = [each.find("point") for each in named(found, "EXAMPLE drop", "b-m-p-s-m")]
    assert [[float(dot.get(axis)) for axis in ("lon", "lat")] for dot in dots] == pytest.approx(
        drops.get_coordinates().values, abs=1e-6
    )
    assert len(named(found, ODD_NAME)) == 1
    assert named(found, "Chance of burning: 50% or more", "u-d-f")
    assert not named(found, "Ordered drop")
    (fire, *_) = named(found, "EXAMPLE fire")
    assert (points(fire)[0] == points(fire)[-1]).all()
    assert int(fire.find(".//strokeColor").get("value")) == 0xFF5C0018 - 2**32


def test_live_orders_replace_the_last_and_go_stale_when_they_end(tmp_path):
    geofire.mission_start(
        tmp_path,
        at=PLACE,
        region=region(tmp_path, np.full((161, 161), GRASS)),
        wind="3 mph from W",
        time="2025-08-15 15:00",
        dip="41.74, -122.53",
        fleet={"helicopters": [{"name": "Hélico, 1"}], "drones": [{}], "crews": [ENGINE]},
        settings={"scenario": {"steps": 3}},
    )
    uids = []
    for minute in (12, 16):
        geofire.mission_report(tmp_path, minute=minute, fire=PLACE)
        orders = geofire.mission_orders(tmp_path)["orders"]
        found = events(tmp_path)
        dots = named(found, "Ordered drop", "b-m-p-s-m")
        uids.append(dots[0].get("uid"))
    assert uids[0] == uids[1]
    drops = orders["helicopters"][0]["drops"]
    assert [float(dot.find("point").get("lat")) for dot in dots] == pytest.approx(
        [drop["latitude"] for drop in drops], abs=1e-6
    )
    (route,) = named(found, "Route of drone 1", "b-m-r")
    looks = [each for each in orders["drones"][0]["waypoints"] if each["action"] == "look"]
    is_look = ["look" in link.get("callsign") for link in route.iter("link")]
    assert points(route)[is_look] == pytest.approx(
        np.array([(each["latitude"], each["longitude"]) for each in looks]), abs=1e-6
    )
    for event in (*dots, route, named(found, "Ordered line")[0], *named(found, "Orders for 15:16")):
        assert (event.get("start"), event.get("stale")) == (
            "2025-08-15T22:16:00Z",
            "2025-08-15T22:26:00Z",
        )
    (seen,) = named(found, "Observed fire")
    assert shapely.Polygon(points(seen)).contains(shapely.Point(PLACE))
    assert datetime.fromisoformat(seen.get("stale")).day == 16
    first = (tmp_path / "user.wpt").read_text("ascii").splitlines()[0]
    assert re.fullmatch(r"ORD01,15\d\d H\d{3} HELICO 1,41\.7\d{5},-122\.5\d{5}", first)


def test_atak_is_left_with_only_what_the_last_package_shows(tmp_path):
    """ATAK replaces an item by its uid, lets none of these go stale, and removes none."""
    options = {
        "region": region(tmp_path, np.full((161, 161), GRASS)),
        "wind": "3 mph from W",
        "time": "2025-08-15 15:00",
        "dip": "41.732, -122.53",
        "fleet": {
            "helicopters": [{}, {}],
            "drones": [{}, {}],
            "crews": [ENGINE, ENGINE | {"name": "engine 1"}],
        },
        "settings": {"scenario": {"steps": 4}, "ensemble": QUICK_ENSEMBLE},
    }
    on_the_map = {}

    def labels_after_importing(folder):
        package = {each.get("uid"): each for each in events(folder)}
        for uid in package.keys() & on_the_map.keys():
            assert package[uid].get("type") == on_the_map[uid].get("type")
        on_the_map.update(package)
        shown, sent = (
            sorted(event.find(".//contact").get("callsign") for event in each.values())
            for each in (on_the_map, package)
        )
        assert [each for each in shown if each != "Unused"] == [
            each for each in sent if each != "Unused"
        ]
        return shown

    geofire.plan(PLACE, runs=1, out=tmp_path / "plan", **options)
    geofire.export(tmp_path / "plan", format="tak")
    assert "EXAMPLE drop 9" in labels_after_importing(tmp_path / "plan")
    mission = tmp_path / "mission"
    geofire.mission_start(mission, at=PLACE, **options)
    geofire.mission_report(mission, minute=12, fire=PLACE, drop=PLACE)
    geofire.mission_orders(mission)
    orders = [
        each for each in labels_after_importing(mission) if re.match("Order|Tactic|Route", each)
    ]
    assert len(orders) > 10
    assert all(each.endswith("15:22") for each in orders)
    for name in ("helicopter 1", "drone 2", "engine 1"):
        geofire.mission_report(mission, minute=13, leave=name)
    geofire.mission_report(mission, withdraw=1)
    geofire.mission_orders(mission)
    assert "Reported drop 1" not in labels_after_importing(mission)
    geofire.mission_finish(mission)
    geofire.export(mission, format="tak")
    assert not any(
        "until" in each for each in labels_after_importing(mission) if "Orders" not in each
    )
