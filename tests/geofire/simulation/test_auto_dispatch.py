from itertools import product

import numpy as np
import pytest
import shapely

import geofire
from builders import GRASS, LITTER, PLACE, SMOKE_ZONE, field
from geofire.random_streams import FIRST_ORDERS
from geofire.simulation import auto_dispatch
from geofire.simulation.first_state import first_state
from geofire.simulation.policy_registry import policy_for
from road_files import SIDE, quick_plan, road, roaded, write_shapes

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

STATIONS = [
    ("Near", (0, 1200), "engine", 9),
    ("Base", (9000, 0), "type-2", 3),
    ("Strip", (0, 20_000), "s-2t", 2),
]
SHORT = {"scenario": {"steps": 12}}


def county(folder, fuel=GRASS):
    return roaded(folder, [road((0, 1400), (0, 120))], STATIONS, np.full((SIDE, SIDE), fuel))


def sent(plan):
    return [len(plan["inputs"][group]) for group in ("crews", "helicopters", "tankers")]


def test_a_creeping_fire_gets_the_low_card_and_a_running_one_more(tmp_path):
    slow = quick_plan(county(tmp_path, LITTER), PLACE, SHORT, dispatch="auto")
    assert sent(slow) == [2, 0, 0]
    choice = slow["inputs"]["dispatch"]["choice"]
    assert (choice["dollars_an_hour"], choice["is_likely_to_hold"]) == (2 * 387, True)
    dry = {"wind": "7 mph from N", "moisture": "4,5,6,40,70", "out": tmp_path / "plan"}
    fast = quick_plan(county(tmp_path), PLACE, SHORT, dispatch="auto", **dry)
    engines, helicopters, tankers = sent(fast)
    assert engines + helicopters + tankers > 2
    choice = fast["inputs"]["dispatch"]["choice"]
    assert choice["dollars_an_hour"] == 387 * engines + 2000 * helicopters + 3000 * tankers
    assert {"engines", "helicopters"} <= {each["line"] for each in choice["further"]}
    assert "One more engine, at $387 an hour" in (tmp_path / "plan" / "map.html").read_text("utf-8")


def test_where_structures_are_reached_every_engine_of_the_high_card_goes(tmp_path):
    houses = write_shapes(
        tmp_path / "houses.geojson", *[(shapely.Point(x, 0), {}) for x in (0, 40, -40)]
    )
    ground = geofire.ingest(county(tmp_path, LITTER), assets=houses)
    assert sent(quick_plan(ground, PLACE, SHORT, dispatch="auto"))[0] == 7


def test_no_set_that_is_much_cheaper_holds_as_many_by_brute_force():
    crews = [{"profile": "engine", "arrives_minutes": each} for each in (8, 14, 20, 50)]
    fleet = {"crews": crews, "helicopters": [{}, {"dispatch_minutes": 30}], "drones": []}
    place = field(
        wind=(1.5, 270.0), fleet=fleet, scenario={"steps": 8}, fire={"embers_per_mw_m": 0}
    )
    lines = {"engines": [*place.constants.crews], "helicopters": [*place.constants.drop_aircraft]}
    everyone = frozenset(name for names in lines.values() for name in names)
    units, choice = auto_dispatch.choose_units(place, SMOKE_ZONE, lines, everyone, frozenset())
    state = first_state(place, SMOKE_ZONE, policy_for("ensemble", place.settings), FIRST_ORDERS)
    trials = auto_dispatch._Trials(state)
    sets = [
        frozenset(lines["engines"][:a] + lines["helicopters"][:b])
        for a, b in product(range(5), range(3))
    ]
    cheapest = min(trials.dollars([*each]) for each in sets if trials.of(each).held >= 23)
    assert choice.is_likely_to_hold
    assert choice.dollars_an_hour == cheapest < trials.dollars([*everyone])
    assert units in sets


def test_a_mission_keeps_the_units_that_were_chosen_and_spread_refuses(tmp_path):
    ground = county(tmp_path, LITTER)
    day = {"wind": "2 mph from N", "time": "2025-07-15 13:00", "dispatch": "auto"}
    began = geofire.mission_start(tmp_path / "m", at=PLACE, region=ground, settings=SHORT, **day)
    later = geofire.mission_orders(tmp_path / "m", minute=5)
    assert later["inputs"]["dispatch"] == began["inputs"]["dispatch"]
    assert sent(later) == sent(began)
    assert began["inputs"]["dispatch"]["choice"]["dollars_an_hour"] == 387 * sum(sent(began)) < 2000
    with pytest.raises(geofire.GeofireError, match="Use geofire plan"):
        geofire.spread(PLACE, region=ground, minutes=30, **day)
