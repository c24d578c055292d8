import geopandas as gpd
import gpxpy
import numpy as np
import pandas as pd
import pytest
import shapely

import geofire
from builders import GRASS, WATER, field, flown, worksite
from geofire import GeofireError, GeofireWarning
from geofire.settings.fleet import FieldHelicopter, FleetSettings
from geofire.suppression.field_drop_aircraft import FieldDropAircraft
from road_files import SIDE, offsets, position, quick_plan, roaded, write_shapes

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")


def helicopter(elevation_ft=0, **own):
    site = worksite()._replace(elevation_m=elevation_ft * 0.3048)
    return FieldDropAircraft(FieldHelicopter(**own), FleetSettings(), site)


def test_loads_fall_with_elevation_as_in_wfips(shared_data):
    table = pd.read_csv(shared_data / "ground" / "tables" / "helicopter_gallons.csv", index_col=0)
    for kind, gallons in table.items():
        own = {"profile": kind, "load_gal": float(gallons[0])}
        assert [helicopter(feet + 1, **own).load_gal for feet in table.index] == pytest.approx(
            list(gallons)
        )


def test_a_plan_high_up_has_shorter_drops(tmp_path):
    low, high = (
        quick_plan(roaded(tmp_path, elevation=metres))["inputs"]["helicopters"][0]["length_m"]
        for metres in (800.0, 2500.0)
    )
    assert high / low == pytest.approx(211 / 404, abs=0.01)


def test_a_helicopter_leaves_with_its_reserve_and_makes_no_drop_while_away():
    """It takes off at 5, and must be back at its fuel by 45, which is five minutes away."""
    own = {"endurance_minutes": 60, "refuel_minutes": 25, "miss_chance": 0}
    assert [helicopter(**own).refuelling(each) for each in (0, 64, 66)] == [
        (40, 65),
        (40, 65),
        (95, 120),
    ]
    place = field(
        fleet={"helicopters": [own], "drones": [{}]},
        scenario={"steps": 8, "first_fire_min_acres": 8, "first_fire_max_acres": 8},
    )
    flight = flown(place, "anchor-and-flank")
    minutes = np.array([drop.minute for step in flight.steps for drop in step.done.drops])
    assert minutes[minutes < 50].max() == pytest.approx(38.5, abs=2)
    assert minutes[minutes > 50].min() == pytest.approx(66.5, abs=2)


@pytest.fixture
def two_ponds(tmp_path):
    fuel = np.full((SIDE, SIDE), GRASS)
    fuel[29:32, 49:52] = fuel[89:92, 49:52] = WATER  # 600 m north, and 1,200 m south
    return roaded(tmp_path, fuel=fuel)


def closed(folder, *boxes):
    return write_shapes(folder / "closed.geojson", *((shapely.box(*each), {}) for each in boxes))


def test_water_in_a_no_fly_area_is_passed_over_or_refused(tmp_path, two_ponds):
    north, south = (-200, 400, 200, 800), (-200, -1400, 200, -1000)
    assert quick_plan(two_ponds)["inputs"]["dip"]["distance_m"] == pytest.approx(600, abs=35)
    dip = quick_plan(two_ponds, no_fly=closed(tmp_path, north))["inputs"]["dip"]
    assert dip["distance_m"] == pytest.approx(1200, abs=35)
    with pytest.raises(GeofireError, match=r"dip site .* lies in a no-fly area"):
        quick_plan(two_ponds, no_fly=closed(tmp_path, north), dip=position(0, 600))
    with pytest.warns(GeofireWarning, match="nowhere known to fill"):
        quick_plan(two_ponds, no_fly=closed(tmp_path, north, south))


def test_the_cycle_pays_for_the_way_round_and_cockpit_files_show_it(tmp_path, two_ponds):
    wall = (-400, 290, 400, 310)
    plan = quick_plan(
        two_ponds, no_fly=closed(tmp_path, wall), dip=position(0, 600), out=tmp_path / "plan"
    )
    round_m = 2 * np.hypot(418, 272) + 56  # It turns 18 m clear of each corner.
    cycle = 2 + 2 * round_m / (80 * 1852 / 60)
    assert plan["inputs"]["helicopters"][0]["cycle_minutes"] == pytest.approx(cycle, abs=0.02)
    geofire.export(tmp_path / "plan", format="cockpit,gpx")
    gpx = gpxpy.parse((tmp_path / "plan" / "helicopter.gpx").read_text("utf-8"))
    (route,) = (each for each in gpx.routes if "no-fly" in each.name)
    line = shapely.LineString([(point.longitude, point.latitude) for point in route.points])
    flown_m = shapely.LineString(offsets(gpd.GeoSeries([line], crs=4326)))
    assert flown_m.length == pytest.approx(round_m, abs=20)
    assert not flown_m.intersects(shapely.box(*wall))
    assert "NO-FLY AREA" in [track.name for track in gpx.tracks]
    assert "VIA01" in (tmp_path / "plan" / "user.wpt").read_text()
    assert "NO FLY" in (tmp_path / "plan" / "foreflight.kml").read_text()


def test_a_drop_that_is_shorter_than_it_is_wide_is_a_spot_drop(tmp_path):
    ground = roaded(tmp_path, fuel=np.full((SIDE, SIDE), 147))
    fleet = {"helicopters": [{"profile": "type-3", "dispatch_minutes": 0}], "drones": []}
    options = {
        "policy": "ensemble",
        "settings": {"scenario": {"steps": 2}},
        "out": tmp_path / "plan",
    }
    drops = quick_plan(ground, fleet=fleet, **options)["first_orders"]["helicopters"][0]["drops"]
    assert {drop["length_m"] for drop in drops} == {8}
    page = (tmp_path / "plan" / "map.html").read_text("utf-8")
    assert "a spot drop" in page
    assert "a line of" not in page
