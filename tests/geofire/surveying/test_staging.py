from collections import Counter
from itertools import combinations, combinations_with_replacement

import numpy as np
import pytest
import shapely

import geofire
from geofire.surveying.placement import Demand, best_changes
from maps.text.survey_changes import staging_lines
from maps.text.survey_text import SurveyText
from road_files import write_shapes

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

SITES = range(5)


def served(demands, units):
    """By trying every way of sending them."""
    return sum(
        max(
            sum(worth.get(site, 0) for site in some)
            for some in combinations([*units, *[None] * sent], sent)
        )
        for worth, sent in demands
    )


@pytest.mark.parametrize("seed", range(12))
def test_the_program_finds_what_brute_force_does(seed):
    rng = np.random.default_rng(seed)
    demands = [
        Demand(
            {site: rng.random() for site in SITES if rng.random() < 0.6}, int(rng.integers(1, 4))
        )
        for _ in range(9)
    ]
    units, count = Counter(rng.integers(0, 5, 3).tolist()), 1 + seed % 3
    movable = Counter([*units.elements()][:2]) if seed % 2 else None
    if movable:
        choices = [
            units - Counter(taken) + Counter(added)
            for moved in range(count + 1)
            for taken in combinations(movable.elements(), moved)
            for added in combinations_with_replacement(SITES, moved)
        ]
    else:
        choices = [units + Counter(each) for each in combinations_with_replacement(SITES, count)]
    chosen = units.copy()
    chosen.update(best_changes(demands, units, count, movable))
    assert +chosen in choices
    best = max(served(demands, [*each.elements()]) for each in choices)
    assert served(demands, [*chosen.elements()]) == pytest.approx(best, abs=1e-4)


@pytest.fixture
def two_ends(tmp_path):
    """Many starts in brush that nothing holds, and few in grass that quick engines do."""
    starts = [((2600, 0), 10), ((2700, 200), 10), ((-900, 60), 1), ((-700, -60), 1)]
    sites = [
        (shapely.Point(x, 0), {"name": name}) for name, x in (("Grass", -800), ("Brush", 2000))
    ]
    return {
        "points": write_shapes(
            tmp_path / "starts.geojson", *((shapely.Point(at), {"weight": w}) for at, w in starts)
        ),
        "sites": write_shapes(tmp_path / "sites.geojson", *sites),
    }


def test_units_wait_where_they_change_the_outcome_and_not_where_fires_are_most(
    options, two_ends, tmp_path
):
    far = tmp_path / "far.csv"
    far.write_text("name,latitude,longitude,type,count\nFar,41.7308,-122.83,engine,2")
    ground = geofire.ingest(options["region"], fire_stations=far)
    made = geofire.survey(**options | two_ends | {"region": ground, "stage": 2})
    chosen, by_travel = (made["staging"][key] for key in ("chosen", "by_travel_time"))
    assert [(each["name"], each["change"]) for each in chosen["sites"]] == [("Grass", 2)]
    assert [(each["name"], each["change"]) for each in by_travel["sites"]] == [("Brush", 2)]
    assert by_travel["minutes_sooner"] > chosen["minutes_sooner"] > 20
    assert chosen["gain"]["p_held_change"] >= by_travel["gain"]["p_held_change"] > 0
    assert "the best is to stage 2 engines at Grass." in str(SurveyText(made).sections())

    # The gain is that of a survey on the next seed, from stations that have those units.
    far.write_text(
        far.read_text()
        + "\nGrass,{latitude},{longitude},engine,2".format(**chosen["sites"][0]["position"])
    )
    fresh = options | {"points": two_ends["points"], "seed": 1}
    before, after = (
        geofire.survey(**fresh | {"region": each})["fleets"]["low"]["p_held"]
        for each in (ground, geofire.ingest(ground, fire_stations=far))
    )
    assert chosen["gain"]["p_held_change"] == pytest.approx(after - before)


def test_only_units_that_serve_these_starts_are_moved(options, two_ends):
    made = geofire.survey(**options | two_ends | {"stage": "move 3 engines", "runs": 2})
    changes = {each["name"]: each["change"] for each in made["staging"]["by_travel_time"]["sites"]}
    assert changes == {"West": -2, "Brush": 2}
    assert sum(each["change"] for each in made["staging"]["chosen"]["sites"]) == 0


def test_no_helicopter_is_staged_in_the_dark(options, two_ends):
    night = {"dispatch": "medium", "time": "2025-08-15 23:00", "stage": "1 helicopter", "runs": 1}
    (said,) = staging_lines(geofire.survey(**options | two_ends | night)["staging"], 1)
    assert said == "No site gets any helicopter to work sooner, or none can work now."


@pytest.mark.parametrize(
    ("chosen", "by_travel", "lead", "advice"),
    [
        ((1, 3), (2, 4), (-2, 0.5), "Stage 1 engine at A."),
        ((1, 3), (4, 6), (-4, -2), "Stage 1 engine at B."),
        ((-1, 3), (1, 3), (-2, 1), "Stage 1 engine at B."),
        ((-1, 3), (-1, 2), (-1, 1), "No placement clearly helps."),
    ],
)
def test_a_placement_is_advised_only_if_fresh_fires_bear_it_out(chosen, by_travel, lead, advice):
    def change(interval):
        held = {
            "p_held_change": np.mean(interval) / 100,
            "p_held_change_ci95": [end / 100 for end in interval],
        }
        minutes = dict.fromkeys(("first_arrival_change_minutes", "first_crew_change_minutes"), 0)
        return {
            "starts": 50,
            "structures_change": None,
            "structures_change_ci95": None,
            **held,
            **minutes,
        }

    def placement(name, interval):
        return {
            "sites": [{"name": name, "change": 1}],
            "minutes_sooner": 3,
            "gain": change(interval),
        }

    staging = {"unit": "engine", "is_moved": False, "chosen_against_travel_time": change(lead)}
    staging |= {"chosen": placement("A", chosen), "by_travel_time": placement("B", by_travel)}
    assert next(staging_lines(staging, 8)).startswith(advice)
