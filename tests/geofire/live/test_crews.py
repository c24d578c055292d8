import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import geofire
from builders import ENGINE, GRASS, ODD_NAME, PLACE, QUICK_ENSEMBLE, region
from geofire.live.journal.journal_file import open_journal
from geofire.live.mission import stored_setup
from geofire.live.replay.drill_flight import hidden_fire
from geofire.live.reports import DrillBegun, LineBuilt
from geofire.simulation.flight import simulate
from geofire.simulation.policy_registry import policy_for

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

MIDDLE = gpd.GeoSeries([shapely.Point(PLACE[::-1])], crs=4326).to_crs(32610)[0]


def saved(shape, path):
    gpd.GeoSeries([shape], crs=32610).to_crs(4326).to_file(path)
    return path


def test_crews_join_get_line_orders_and_leave(mission, command, open_page):
    name = ODD_NAME[:40]
    geofire.mission_report(mission, minute=12, fire=PLACE, join=name, profile="dozer")
    geofire.mission_report(mission, minute=12, join="T-88", profile="large")
    summary = geofire.mission_orders(mission)
    (crew,) = summary["orders"]["crews"]
    assert (crew["crew"], crew["line"]["minute"], crew["line"]["until_minute"]) == (name, 12, 22)
    assert 50 < crew["line"]["length_m"] <= 125 * 20.1168 / 6
    assert [each["aircraft"] for each in summary["orders"]["tankers"]] == ["T-88"]
    assert "from the anchor at N 41" in command("mission", "orders", mission).out
    page = open_page(mission / "map.html")
    assert name.strip() in page.inner_text("#panel")
    assert page.locator("path[stroke='#00613c']").count() == 2  # its line, and its escape route
    assert page.problems == []
    geofire.mission_report(mission, minute=20, leave=name)
    later = geofire.mission_orders(mission)
    assert later["orders"]["crews"] == []
    assert "taken as not built" in " ".join(later["notes"])


@pytest.mark.parametrize(("gap_m", "state"), [(0, "contained"), (25, "active")])
def test_reported_line_holds_the_fire_unless_it_has_a_gap(options, tmp_path, gap_m, state):
    folder = tmp_path / "mission"
    geofire.mission_start(
        folder, perimeter=saved(MIDDLE.buffer(40), tmp_path / "fire.geojson"), **options
    )
    ring = MIDDLE.buffer(65).exterior  # It begins due east, at the head.
    line = shapely.ops.substring(ring, gap_m, ring.length - gap_m)
    receipt = geofire.mission_report(folder, minute=5, line=saved(line, tmp_path / "line.gpkg"))
    assert receipt["facts"][0]["what"].endswith("ft of line")
    assert (
        geofire.mission_report(folder, minute=5, line=tmp_path / "line.gpkg")["status"]
        == "already recorded"
    )
    status = geofire.mission_orders(folder, minute=45)["status"]
    assert status["state"].replace("outgrown", "active") == state
    assert (status["modelled_acres"] < 3.7) == (state == "contained")
    geofire.mission_finish(folder)
    built = gpd.read_file(folder / "mission.gpkg", layer="crew_line")
    assert list(built.modelled) == [False]
    assert built.geometry[0].hausdorff_distance(line) < 0.5
    assert pd.read_csv(folder / "timeline.csv").event.str.contains("ft of line").any()


@pytest.mark.parametrize(("mph", "state"), [(3, "contained"), (18, "active"), (35, "active")])
def test_a_hot_fire_that_runs_at_a_ring_of_line_is_not_contained(options, tmp_path, mph, state):
    folder = tmp_path / "mission"
    perimeter = saved(MIDDLE.buffer(40), tmp_path / "fire.geojson")
    settings = options["settings"] | {"fire": {"embers_per_mw_m": 0}}
    geofire.mission_start(folder, perimeter=perimeter, **options | {"settings": settings})
    ring = saved(MIDDLE.buffer(150).exterior, tmp_path / "line.geojson")
    geofire.mission_report(folder, minute=1, line=ring, wind=f"{mph} mph from W")
    # Before the head is at the line, and after.
    for minute in (1, 10, 45):
        status = geofire.mission_orders(folder, minute=minute)["status"]
        is_warned = "hand line may not hold" in status["words"]
        assert (status["state"], is_warned) == (state, state == "active"), minute
        assert (status["p_contained"] > 0.85) == (state == "contained")


def test_a_ringed_fire_may_have_spotted_until_the_ground_downwind_is_seen(options, tmp_path):
    folder = tmp_path / "mission"
    perimeter = saved(MIDDLE.buffer(40), tmp_path / "fire.geojson")
    geofire.mission_start(folder, perimeter=perimeter, **options)
    ring = MIDDLE.buffer(150)
    line = saved(ring.exterior, tmp_path / "line.geojson")
    geofire.mission_report(folder, minute=1, line=line, wind="35 mph from W")
    status = geofire.mission_orders(folder, minute=21)["status"]
    assert status["state"] != "contained"
    assert "hand line may not hold" in status["words"]
    assert "spot fires that nobody has seen" in status["words"]
    around = saved(MIDDLE.buffer(1000).difference(ring), tmp_path / "around.geojson")
    for minute in (22, 23, 24):
        geofire.mission_report(folder, minute=minute, looked=around)
    assert "nobody has seen" not in geofire.mission_orders(folder)["status"]["words"]


def test_fire_on_ground_that_the_model_ignores_is_not_called_contained(options, tmp_path):
    fuel = np.full((241, 241), GRASS)
    fuel[:112] = 91  # a town, from 250 m to the north
    folder = tmp_path / "mission"
    perimeter = saved(MIDDLE.buffer(40), tmp_path / "fire.geojson")
    geofire.mission_start(
        folder, perimeter=perimeter, **options | {"region": region(tmp_path, fuel)}
    )
    geofire.mission_report(folder, minute=1, line=saved(MIDDLE.buffer(50), tmp_path / "line.gpkg"))
    house = (41.7335, -122.53)
    states = []
    for minute, news in enumerate(({"battery": 90}, {"fire": house}, {"looked": house}), 2):
        geofire.mission_report(folder, minute=minute, **news)
        states.append(geofire.mission_orders(folder)["status"]["state"])
    assert states == ["contained", "active", "contained"]


@pytest.mark.parametrize("bearing", [0, 50, 90, 140, 250])
def test_fire_just_across_the_line_is_never_called_contained(options, tmp_path, bearing):
    folder = tmp_path / "mission"
    perimeter = saved(MIDDLE.buffer(50), tmp_path / "fire.geojson")
    quick = options | {"settings": {"ensemble": QUICK_ENSEMBLE}}
    geofire.mission_start(folder, perimeter=perimeter, **quick)
    geofire.mission_report(
        folder, minute=1, line=saved(MIDDLE.buffer(80), tmp_path / "line.geojson")
    )
    slop = shapely.affinity.rotate(shapely.affinity.translate(MIDDLE, 0, 88), -bearing, MIDDLE)
    geofire.mission_report(folder, minute=70, fire=saved(slop, tmp_path / "slop.geojson"))
    assert geofire.mission_orders(folder)["status"]["state"] != "contained"


def test_a_gps_track_is_line_and_line_that_the_model_has_passed_is_named(mission, tmp_path):
    points = "".join(f'<trkpt lat="{41.7298 + n / 5000}" lon="-122.53"/>' for n in range(3))
    (tmp_path / "crew.gpx").write_text(
        f'<gpx version="1.1"><trk><trkseg>{points}</trkseg></trk></gpx>'
    )
    geofire.mission_report(mission, minute=1, fire=PLACE)
    receipt = geofire.mission_report(mission, minute=40, line=tmp_path / "crew.gpx")
    assert [fact["what"] for fact in receipt["facts"]] == ["146 ft of line"]
    assert "beyond some of the reported line" in " ".join(geofire.mission_orders(mission)["notes"])


@pytest.mark.parametrize(
    ("shape", "more", "cause"),
    [
        (MIDDLE, {}, "holds points"),
        (None, {}, "holds no points, lines"),
        (shapely.LineString([(500_000, 4_500_000), (500_100, 4_500_000)]), {}, "off the map"),
        (MIDDLE.buffer(50).exterior, {"aircraft": "E-9"}, "No crew is named"),
    ],
)
def test_line_that_cannot_be_used_is_refused(mission, tmp_path, shape, more, cause):
    with pytest.raises(geofire.GeofireError, match=cause):
        geofire.mission_report(mission, minute=5, line=saved(shape, tmp_path / "x.geojson"), **more)


def test_a_drill_with_a_crew_reaches_the_decisions_of_the_loop(options, tmp_path):
    fleet = {"crews": [ENGINE], "helicopters": [{}], "drones": [{}]}
    geofire.mission_start(tmp_path, at=PLACE, fleet=fleet, **options)
    geofire.mission_drill(tmp_path, auto=True)
    with open_journal(tmp_path) as journal:
        setup, orders, facts = stored_setup(journal), journal.orders(), journal.facts()
    scenario = setup.scenario
    truth = hidden_fire(scenario, setup.smoke, DrillBegun())
    flight = simulate(scenario, truth, policy_for("ensemble", scenario.settings))
    flown = [step.decision.without_escapes() for step in flight.steps]
    assert [each.decision for each in orders[:5]] == flown
    assert {fact.crew for fact in facts if isinstance(fact, LineBuilt)} == {"E-1"}
