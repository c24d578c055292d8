import shutil

import geopandas as gpd
import numpy as np
import pytest
import shapely

import geofire
from builders import GRASS, LITTER, PLACE, region
from geofire.live.free_runs import free_runs
from geofire.live.journal.journal_file import open_journal
from geofire.live.mission import LiveMission
from geofire.planning.tactics.escape import WaysOut
from geofire.planning.tactics.fire_to_fight import fire_to_fight
from geofire.planning.tactics.moves_ahead import Ahead

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")


def test_the_rates_that_stand_correct_the_estimate(mission, command):
    geofire.mission_report(mission, minute=0, fire=PLACE)
    before = geofire.mission_orders(mission, minute=20)
    geofire.mission_report(mission, minute=5, spread_rate="1 m/min")
    said = command("mission", "report", mission, "--minute", 10, "--spread-rate", "30 ch/h")
    assert "the head runs at 30 chains an hour" in said.out
    fast = geofire.mission_orders(mission, minute=20)
    assert fast["fire_behavior"]["head_rate_ms"] == pytest.approx(30 * 20.1168 / 3600, rel=0.01)
    assert "At 15:10 the head was seen to run 30" in (mission / "map.html").read_text("utf-8")
    geofire.mission_report(mission, withdraw=3)
    slow = geofire.mission_orders(mission, minute=20)
    sizes = [each["status"]["modelled_acres"] for each in (slow, before, fast)]
    assert sizes[0] < sizes[1] < sizes[2]
    geofire.mission_report(mission, withdraw=2)
    assert geofire.mission_orders(mission, minute=20)["status"] == before["status"]


def test_a_rate_is_set_against_the_fuel_at_the_head_and_the_wind_of_its_minute(options, tmp_path):
    fuel = np.full((161, 161), GRASS)
    fuel[:, 88:] = LITTER
    folder = tmp_path / "mission"
    given = options | {"region": region(tmp_path, fuel), "spread_rate": "2 m/min"}
    first = geofire.mission_start(folder, at=PLACE, **given)["inputs"]["size_up"]
    assert [each["fuel"] for each in first["fuels"]] == ["GR2"]
    assert geofire.mission_orders(folder)["inputs"]["size_up"] == first
    geofire.mission_report(folder, minute=5, wind="10 mph from W", spread_rate="2 m/min")
    windy = geofire.mission_orders(folder)["inputs"]["size_up"]
    assert windy["fuels"][0]["factor"] < first["fuels"][0]["factor"] / 2
    head = PLACE[0], PLACE[1] + 0.005
    geofire.mission_report(folder, minute=10, fire=[PLACE, head], spread_rate="2 m/min")
    (at_the_head,) = geofire.mission_orders(folder)["inputs"]["size_up"]["fuels"]
    assert at_the_head["fuel"].startswith("TL")


def test_a_reported_rate_leaves_a_drills_hidden_fire_as_it_is(mission, tmp_path):
    other = shutil.copytree(mission, tmp_path / "other")
    geofire.mission_report(other, minute=0, spread_rate="1 mph")
    sizes = [geofire.mission_drill(each, seed=1)["true_acres"] for each in (mission, other)]
    assert sizes[0] == sizes[1]


def test_a_head_that_slows_has_still_burned_what_it_did(mission):
    geofire.mission_report(mission, minute=0, fire=PLACE, spread_rate="40 ch/h")
    before = geofire.mission_orders(mission, minute=25)["status"]["modelled_acres"]
    geofire.mission_report(mission, minute=25, spread_rate="1 ch/h")
    assert geofire.mission_orders(mission, minute=25)["status"]["modelled_acres"] == before
    later = geofire.mission_orders(mission, minute=40)["status"]["modelled_acres"]
    assert before < later < 1.3 * before


def test_a_slow_head_says_nothing_of_a_stronger_wind(mission, tmp_path):
    other = shutil.copytree(mission, tmp_path / "other")
    geofire.mission_report(other, minute=0, spread_rate="0")
    rates = []
    for each in (mission, other):
        geofire.mission_report(each, minute=5, wind="20 mph from W")
        orders = geofire.mission_orders(each, minute=6)
        rates.append(orders["fire_behavior"]["head_rate_ms"])
    assert rates[0] == rates[1]
    assert orders["inputs"]["size_up"]["lapses_minute"] == 5


def zones_reached_from_40_to_75(folder):
    """In the fires that escape routes, line ahead and the threat each rest on."""
    with open_journal(folder) as journal:
        mission = LiveMission.from_journal(journal, 40)
        state = mission.replay.state
        _, fire = fire_to_fight(state)
        arrivals = (
            40 + WaysOut(state, fire, mission.setup.smoke, 40)._arrival,
            Ahead(state, fire).arrival,
            np.array([run.arrival for run in free_runs(mission.setup, mission.replay).left_alone]),
        )
    return np.array([((each > 40) & (each <= 75)).sum() for each in arrivals])


@pytest.mark.parametrize(
    "report", [{"spread_rate": "40 ch/h"}, {"temperature": "108F", "humidity": 3}], ids=str
)
def test_a_later_report_speeds_the_fire_that_peoples_safety_rests_on(report, options, tmp_path):
    given = options | {"temperature": "60F", "humidity": 65}
    given["settings"] = options["settings"] | {"scenario": {"steps": 9}}
    geofire.mission_start(tmp_path / "m", at=PLACE, **given)
    geofire.mission_report(tmp_path / "m", minute=0, fire=PLACE)
    before = zones_reached_from_40_to_75(tmp_path / "m")
    geofire.mission_report(tmp_path / "m", minute=40, **report)
    assert (zones_reached_from_40_to_75(tmp_path / "m") > 1.05 * before).all()


def test_a_rate_given_with_a_perimeter_is_that_of_the_fuel_at_its_head(options, tmp_path):
    fuel = np.full((161, 161), GRASS)
    fuel[:, 88:] = LITTER
    middle = gpd.GeoSeries([shapely.Point(PLACE[::-1])], crs=4326).to_crs(32610)[0]
    burned = shapely.box(middle.x - 400, middle.y - 45, middle.x + 450, middle.y + 45)
    gpd.GeoSeries([burned], crs=32610).to_crs(4326).to_file(tmp_path / "fire.geojson")
    given = options | {"region": region(tmp_path, fuel), "spread_rate": "2 m/min"}
    made = geofire.mission_start(tmp_path / "m", perimeter=tmp_path / "fire.geojson", **given)
    assert [each["fuel"][:2] for each in made["inputs"]["size_up"]["fuels"]] == ["TL"]
    assert geofire.mission_orders(tmp_path / "m")["inputs"]["size_up"] == made["inputs"]["size_up"]


def test_a_slow_head_says_nothing_of_a_stronger_forecast_wind(options, tmp_path):
    rows = "time,speed_mph,direction", "2025-08-15 15:00,2,270", "2025-08-15 16:00,20,270"
    (tmp_path / "wind.csv").write_text("\n".join(rows))
    given = options | {"wind": tmp_path / "wind.csv", "wind_height": "20ft", "spread_rate": "0"}
    made = geofire.mission_start(tmp_path / "m", at=PLACE, **given)
    # 1.5 times 2 mph, and 1 m/s more, is 5.2 mph. The wind passes that at minute 11.
    assert made["inputs"]["size_up"]["lapses_minute"] == 20
