import json

import numpy as np
import pytest

import geofire
from builders import PLACE, QUICK_ENSEMBLE, bearing_and_distance
from geofire import GeofireError
from road_files import position, quick_plan, road, roaded

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

ENGINES = [{"name": f"E-{each}", "profile": "engine", "arrives_minutes": 0} for each in (1, 2)]
FLEET = {"crews": ENGINES, "tankers": [{"name": "T-1", "profile": "large", "dispatch_minutes": 0}]}
DAY = {"wind": "4 mph from W", "moisture": "4,5,6,40,70", "time": "2025-07-15 13:00", "acres": 2}


@pytest.fixture(scope="module")
def ground(tmp_path_factory):
    return roaded(tmp_path_factory.mktemp("ground"), [road((450, -1400), (450, 1400))])


def at(east_m, north_m):
    return "{:.6f}, {:.6f}".format(*position(east_m, north_m))


def ordered(ground, assign, **more):
    settings = {"scenario": {"steps": 6}}
    plan = quick_plan(
        ground, PLACE, settings, fleet=FLEET, policy="ensemble", assign=assign, **DAY | more
    )
    (tanker,), crews = (plan["first_orders"][group] for group in ("tankers", "crews"))
    return tanker, *crews


@pytest.mark.parametrize(
    ("words", "flank", "other"),
    [
        ("left flank", "north", "south"),
        ("the Right Flank", "south", "north"),
        ("S flank", "south", "north"),
    ],
)
def test_a_fixed_flank_is_kept_and_the_rest_are_planned_round_it(ground, words, flank, other):
    _, first, second = ordered(ground, [f"e-1: {words}", "T-1: stage"])
    assert f"the {flank} flank" in first["tactic"]["words"]
    assert first["tactic"]["reason"] == "the commander says so"
    assert f"the {other} flank" in second["tactic"]["words"]


def test_a_flank_that_the_fire_does_not_have_is_not_passed_off_as_the_commanders(ground):
    _, first, _ = ordered(ground, "E-1: E flank")  # The head is to the east.
    assert "asked for the east flank, but the fire has none there" in first["tactic"]["reason"]


def test_one_crew_that_defends_a_place_covers_both_sides_of_the_fires_path(ground):
    _, first, _ = ordered(ground, f"E-1: defend {at(540, 0)}")
    norths = [end["latitude"] - PLACE[0] for end in (first["line"], first["line"]["ahead_to"])]
    assert min(norths) < -1e-4 < 1e-4 < max(norths)


def test_a_unit_that_stages_does_no_work(ground):
    tanker, first, second = ordered(ground, {"T-1": "stage", "E-1": "stage"})
    assert (tanker["drops"], first["line"]) == ([], None)
    assert second["line"]


def test_a_crew_holds_a_road_with_an_escape_route_and_a_tanker_defends_a_place(ground, tmp_path):
    assign = [f"E-1: line {at(450, -60)} to {at(450, 90)}", f"T-1: defend {at(300, 300)}"]
    tanker, first, _ = ordered(ground, assign, out=tmp_path)
    line = first["line"]
    for end, place in ((line, (450, -60)), (line["ahead_to"], (450, 90))):
        assert bearing_and_distance(position(*place), (end["latitude"], end["longitude"]))[1] < 22
    assert first["escape"]["margin_minutes"] >= 5
    (drop,) = tanker["drops"]
    _, metres = bearing_and_distance(position(300, 300), (drop["latitude"], drop["longitude"]))
    assert metres == pytest.approx(110, abs=25)
    assert "build line ahead of it, from" in (tmp_path / "map.html").read_text("utf-8")
    assert (
        len(json.loads((tmp_path / "plan.json").read_text())["settings"]["dispatch"]["assignments"])
        == 2
    )


def test_the_commander_cannot_put_a_crew_ahead_of_a_fire_that_it_could_not_escape(ground):
    _, first, _ = ordered(
        ground, f"E-1: line {at(120, -60)} to {at(120, 60)}", wind="15 mph from W"
    )
    assert first["line"] is None
    assert first["tactic"]["words"].startswith("stage")
    assert "says so" not in first["tactic"]["reason"]


@pytest.mark.parametrize(
    ("assign", "message"),
    [
        ("left flank", "needs a name, a colon and the work"),
        ("E-9: head", "These are: T-1, E-1, E-2"),
        ("E-1: flank", "is no work that geofire knows"),
        ("E-1: defend the school", "The assignment of E-1 cannot be used"),
        ("E-1: line 41.73, -122.53", "lacks a position"),
        ("E-1: defend", "lacks a position"),
        ("E-1: defend 41.73, 122.53", "wrong sign"),
        (["E-1: head", "e-1: stage"], "given twice"),
    ],
)
def test_a_bad_assignment_is_refused_with_the_remedy(ground, assign, message):
    with pytest.raises(GeofireError, match=message):
        ordered(ground, assign)


def test_in_a_live_mission_an_assignment_stands_until_it_is_freed_or_withdrawn(
    ground, tmp_path, command
):
    settings = {"ensemble": QUICK_ENSEMBLE}
    geofire.mission_start(tmp_path, at=PLACE, region=ground, fleet=FLEET, settings=settings, **DAY)

    def tactic(minute):
        return geofire.mission_orders(tmp_path, minute=minute)["orders"]["crews"][0]["tactic"]

    said = command(
        "mission", "report", tmp_path, "--minute", 2, "--fire", at(0, 0), "--assign", "e-1: stage"
    )
    assert "E-1 is assigned: stage" in said.out
    assert (
        tactic(2)
        == tactic(8)
        == {"words": "stage, and do no work on the fire", "reason": "the commander says so"}
    )
    freed = geofire.mission_report(tmp_path, minute=9, assign="E-1: auto")
    assert not tactic(9)["words"].startswith("stage, and do")
    geofire.mission_report(tmp_path, withdraw=freed["report"])
    assert tactic(10)["words"].startswith("stage, and do")
    geofire.mission_report(tmp_path, minute=11, leave="E-2")
    with pytest.warns(geofire.GeofireWarning, match="E-2 has left"):
        geofire.mission_report(tmp_path, minute=12, assign="E-2: head")
    assert np.isfinite(geofire.mission_finish(tmp_path)["status"]["modelled_acres"])
