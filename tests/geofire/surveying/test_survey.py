"""What a survey says of its starts, beside a plan, and between its cases."""

import numpy as np
import pytest
import shapely

import geofire
from builders import PLACE, QUICK_ENSEMBLE
from forecast_files import Hour, grib_message
from geofire.grid import Zone
from geofire.incident.settings_file import read_settings
from geofire.mission.true_fire import spread_and_wind_factors
from geofire.orders import Escape
from geofire.random_streams import Stream, Streams
from geofire.surveying.draws import runs_at
from maps.text.survey_text import SurveyText
from road_files import position, write_shapes

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

LITTER, GRASS, BRUSH, LAKE = (-2000, 90), (300, -90), (2500, 600), (150, 1100)


def rows_of(survey, fleet):
    return [row for row in survey["starts"] if row["fleet"] == fleet]


def test_chances_and_arrivals_are_those_of_a_plan(options, starts_at):
    given = options | {"dispatch": "medium", "runs": 16, "settings": {"ensemble": QUICK_ENSEMBLE}}
    places = LITTER, GRASS, BRUSH
    rows = geofire.survey(points=starts_at(*places), **given)["starts"]
    plans = [geofire.plan(position(*place), **given) for place in places]
    held = [each["outlook"]["planned"]["p_held"] for each in plans]
    assert max(held) > 0.9
    assert min(held) < 0.1
    assert np.abs(np.subtract([row["p_held"] for row in rows], held)).mean() < 0.1
    for row, plan in zip(rows, plans, strict=True):
        inputs = plan["inputs"]
        minutes = [each["arrives_minute"] for each in inputs["crews"]]
        minutes += [each["first_drop_minute"] for each in inputs["helicopters"]]
        assert row["first_arrival_minutes"] == pytest.approx(min(minutes), abs=0.05)
        typical = plan["outlook"]["planned"]["typical_acres"]
        assert row["typical_acres"] == pytest.approx(typical, rel=0.4)
    assert [row["caution"].count("not checked on real fires in brush") for row in rows] == [0, 0, 1]


def test_crews_that_lose_their_way_out_build_no_line(options, starts_at, monkeypatch):
    given = options | {"points": starts_at(LITTER), "runs": 4}
    assert geofire.survey(**given)["starts"][0]["p_held"] == 1
    no_way_out = Escape(((0, 0),), None, 0.0, 0.0, stages=True)
    monkeypatch.setattr(
        "geofire.simulation.standing_orders.escapes",
        lambda state, fire, posts: dict.fromkeys(posts, no_way_out),
    )
    assert geofire.survey(**given)["starts"][0]["p_held"] == 0


def test_a_start_with_no_fires_keeps_its_row_and_says_why(options, starts_at):
    made = geofire.survey(points=starts_at(LAKE, (50_000, 0), GRASS), **options)
    lake, outside, grass = made["starts"]
    assert "the fuel map shows water (98)" in lake["reason"].lower()
    assert outside["reason"] == "It is outside the region."
    assert (lake["p_held"], outside["p_held"], grass["reason"]) == (None, None, None)
    assert made["fleets"]["low"]["starts"] == 1
    nothing = geofire.survey(points=starts_at(LAKE), stage=1, **options)
    assert "Nothing can burn" in next(SurveyText(nothing).headline())


def test_a_start_gives_the_same_whatever_else_is_surveyed(options, starts_at):
    (alone,) = geofire.survey(points=starts_at(GRASS), **options)["starts"]
    among = geofire.survey(
        points=starts_at(LITTER, GRASS), **options | {"dispatch": ["medium", "low"]}
    )
    assert rows_of(among, "low")[1] == alone | {"start_number": 2}


def test_a_fire_that_is_not_followed_to_the_end_is_a_lower_bound(options, starts_at, monkeypatch):
    points = starts_at((0, -200), LITTER)
    whole = geofire.survey(points=points, **options | {"dispatch": None, "fleet": {}, "runs": 3})
    monkeypatch.setattr("geofire.simulation.standing_orders.FOLLOWED_ACRES", 8.0)
    cut = geofire.survey(points=points, **options | {"dispatch": None, "fleet": {}, "runs": 3})
    assert [row["is_lower_bound"] for row in whole["starts"] + cut["starts"]] == [
        False,
        False,
        True,
        False,
    ]
    assert 8 < cut["starts"][0]["typical_acres"] < whole["starts"][0]["typical_acres"]
    assert "typically at least" in SurveyText(cut).about(cut["starts"][0])[1]
    assert cut["starts"][0]["first_arrival_minutes"] is None


def test_structures_are_counted_where_they_are_mapped_and_unknown_elsewhere(options, starts_at):
    near, far = geofire.survey(points=starts_at((1520, -170), LITTER), **options)["starts"]
    assert 2 < near["structures"] <= 4
    assert far["structures"] is None


def test_the_same_fleet_twice_and_a_station_that_is_never_called_change_nothing(options, starts_at):
    crews = {"crews": [{"profile": "engine", "station": "West"}] * 2}
    made = geofire.survey(points=starts_at(GRASS, LITTER), fleet=crews, close="Far", **options)
    assert [(each["fleet"], each["against"]) for each in made["comparisons"]] == [
        ("low, Far closed", "low"),
        ("fleet 1", "low"),
        ("fleet 1, Far closed", "fleet 1"),
    ]
    changes = {
        (row["p_held_change"], row["first_arrival_change_minutes"]) for row in made["differences"]
    }
    assert changes == {(0, 0)}


def test_a_closed_station_is_covered_from_the_next_and_a_fleet_loses_its_units(options, starts_at):
    crews = {"crews": [{"profile": "engine", "station": "West"}]}
    made = geofire.survey(points=starts_at(GRASS), fleet=crews, close="west", **options)
    # 22.5 km more, at 35 mph.
    assert made["comparisons"][0]["first_arrival_change_minutes"] == pytest.approx(24, abs=0.3)
    assert made["comparisons"][0]["p_held_change"] < 0
    assert rows_of(made, "fleet 1, West closed")[0]["first_arrival_minutes"] is None


def test_a_fuel_break_changes_only_the_fires_that_meet_it(options, starts_at, tmp_path):
    ring = shapely.LineString(shapely.Point(600, -700).buffer(220).exterior)
    near_the_other = shapely.LineString([(-2700, 700), (-2700, 900)])
    edits = write_shapes(tmp_path / "break.geojson", (ring, {}), (near_the_other, {}))
    given = options | {
        "dispatch": None,
        "fleet": {},
        "settings": {"fire": {"embers_per_mw_m": 0.0}},
    }
    made = geofire.survey(points=starts_at((600, -700), LITTER), fuel_edits=edits, **given)
    (before, other), (after, same) = rows_of(made, "fleet 1"), rows_of(made, "fleet 1, fuel edited")
    assert after["typical_acres"] < min(before["typical_acres"], np.pi * 220**2 / 4047)
    assert made["differences"][0]["p_held_change"] == after["p_held"] - before["p_held"] > 0
    assert same | {"fleet": ""} == other | {"fleet": ""}
    assert len(made["outlines"]) == 3


def test_a_start_that_the_edits_keep_from_burning_counts_as_held(options, starts_at, tmp_path):
    edits = write_shapes(tmp_path / "bare.geojson", (shapely.Point(BRUSH).buffer(300), {}))
    made = geofire.survey(points=starts_at(BRUSH, LITTER), fuel_edits=edits, **options)
    assert [each["p_held"] for each in made["fleets"].values()] == [0.5, 1]
    assert made["comparisons"][0]["p_held_change"] == 0.5
    assert rows_of(made, "low, fuel edited")[0]["caution"] == "the edited fuel cannot burn"


@pytest.mark.parametrize("kind", ["no_fly", "no_drop"])
def test_an_aircraft_that_may_not_drop_is_no_first_arrival(options, starts_at, tmp_path, kind):
    area = write_shapes(tmp_path / "area.geojson", (shapely.Point(BRUSH).buffer(400), {}))
    fleet = {"helicopters": [{}], "crews": [{"profile": "engine", "arrives_minutes": 50}]}
    given = options | {"dispatch": None, "fleet": fleet, "runs": 1, "acres": 6, kind: area}
    made = geofire.survey(points=starts_at(BRUSH, GRASS), **given)
    inside, outside = made["starts"]
    assert inside["first_arrival_minutes"] == outside["first_crew_minutes"] == 50
    assert outside["first_arrival_minutes"] < 20
    said = str(SurveyText(made).sections())
    assert f"1 {kind.replace('_', '-')} area" in said
    assert "At 1 start, no drop may fall at the smoke" in said
    assert "At 2 starts, the chance of holding was not checked on real fires that are so" in said
    assert "(1 type-2 and 1 engine)" in said


def test_auto_and_the_days_card_are_surveyed_and_night_is_told(options, starts_at):
    points = starts_at(LITTER)
    (auto,) = geofire.survey(points=points, **options | {"dispatch": "auto", "runs": 2})["starts"]
    assert (auto["dispatch_level"], auto["p_held"]) == ("auto", 1)
    at_night = options | {"dispatch": None, "time": "2025-08-15 23:00", "runs": 1}
    (row,) = geofire.survey(points=starts_at(BRUSH), **at_night)["starts"]
    assert (row["fleet"], row["dispatch_level"]) == ("by-danger", "high")
    assert "darkness keeps some or all aircraft down" in row["caution"]


def test_each_start_has_the_wind_of_its_own_square_of_a_forecast(options, starts_at, tmp_path):
    (folder := tmp_path / "hours").mkdir()
    rising_eastward = np.tile([0, 0, 0.0, 3, 9, 9, 9], (6, 1))
    for lead in range(4):
        fields = {name: np.full((6, 7), each) for name, each in Hour(0).values().items()}
        fields["UGRD:10 m above ground"] = rising_eastward + 0.5
        messages = (grib_message(name, each, PLACE, lead) for name, each in fields.items())
        (folder / f"{lead}.grib2").write_bytes(b"".join(messages))
    places = (-2000, 0), (2000, 0)
    made = geofire.survey(points=starts_at(*places), **options | {"wind": folder, "runs": 1})
    # Bilinear between nodes 3 km apart, and from 10 m to 20 ft.
    assert made["inputs"]["wind_range_ms"] == pytest.approx([1.5 / 1.15, 7.5 / 1.15], rel=0.05)
    assert "3 mph to 14 mph over the starts" in SurveyText(made).weather()


def test_a_starts_fires_run_evenly_from_slow_to_fast_and_all_starts_share_none():
    truth = read_settings(None).truth
    pace = [
        np.prod(spread_and_wind_factors(truth, Streams(3, run).generator(Stream.TRUTH)))
        for run in range(100)
    ]
    ranks = np.argsort(np.argsort(pace))
    picks = np.array([runs_at(Zone(row, 7), 8, 3, truth) for row in range(2000)])
    assert np.abs(ranks[picks] + 0.5 - 12.5 * (np.arange(8) + 0.5)).max() < 6.8
    assert np.bincount(picks.ravel()) == pytest.approx(160, rel=0.3)
    assert sorted(runs_at(Zone(0, 0), 100, 3, truth)) == list(range(100))


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"grid": None}, "either --grid 500m or --points"),
        ({"points": "a.csv"}, "either --grid 500m or --points"),
        ({"grid": "500"}, "with its unit"),
        ({"grid": "1m"}, r"18,27\d,\d00 starts would take roughly [\d,]+ days on 1 core"),
        ({"grid": "30m", "runs": 500}, "20,301 starts would take roughly 43 hours.*--scheduler"),
        ({"grid": "20m"}, "finer than the region's cells"),
        ({"spacing": "100m"}, "--spacing is for"),
        ({"sites": "a.csv"}, "Say how many"),
        ({"dispatch": ["low", "LOW"]}, "Two fleets are named 'low'"),
        ({"close": "Wset"}, "'Wset', is no position and no station.*West"),
        ({"close": "41.7, -122.5"}, "no station's name"),
        ({"fleet": {"crews": [{"profile": "engine", "station": "Nowhere"}]}}, "Nowhere"),
        ({"settings": {"preset": "paper"}, "dispatch": None}, "needs real aircraft"),
        ({"stage": 0}, "from 1 to 20"),
        ({"stage": "2 ambulances"}, "words like"),
        ({"stage": "1 helicopter"}, "The low card sends no helicopter"),
        ({"stage": "move 1 dozer", "dispatch": "high"}, "No station has a dozer"),
        ({"stage": 1, "dispatch": "auto"}, "low, medium or high first"),
    ],
    ids=str,
)
def test_bad_options_are_refused_before_any_work(options, tmp_path, given, words):
    with pytest.raises(geofire.GeofireError, match=words):
        geofire.survey(**options | {"grid": "2km", "out": tmp_path / "out"} | given)
    assert not (tmp_path / "out").exists()
