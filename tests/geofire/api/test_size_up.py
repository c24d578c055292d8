import json
import re

import numpy as np
import pytest

import geofire
from builders import GRASS, LITTER, PLACE, region
from maps.text.briefing_text import BriefingText

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

CHAIN_HOUR_MS = 20.1168 / 3600
WEATHER = {"wind": "4 mph from NW", "moisture": "4,5,6,40,70"}
QUICK = {"ensemble": {"members": 4, "candidates": 1}, "scenario": {"steps": 8}}
ONE_HELICOPTER = {"helicopters": [{"cycle_minutes": 2.9}]}


def planned(ground, runs=20, **options):
    options = {"acres": 1, "fleet": ONE_HELICOPTER, "settings": QUICK, "workers": 1} | options
    return geofire.plan(PLACE, region=ground, runs=runs, **WEATHER, **options)


@pytest.fixture(scope="module")
def grass(tmp_path_factory):
    folder = tmp_path_factory.mktemp("grass")
    region(folder, np.full((161, 161), GRASS), out=folder / "region.nc")
    return folder / "region.nc"


@pytest.fixture(scope="module")
def plans(grass):
    return {rate: planned(grass, spread_rate=rate) for rate in ("2 ch/h", None, "60 ch/h")}


def test_a_plan_says_by_how_much_the_seen_rate_corrects_the_model(plans):
    fast = plans["60 ch/h"]
    midflame_ms = 0.362 * 4 * 0.44704  # over GR2, by Behave
    behave = geofire.surface_fire(
        fuel_model="GR2", moisture=WEATHER["moisture"], midflame_wind_ms=midflame_ms
    )
    (fuel,) = fast["inputs"]["size_up"]["fuels"]
    assert fuel["modelled_rate_ms"] == pytest.approx(behave.head_rate_ms, rel=0.02)
    assert fuel["factor"] == pytest.approx(60 * CHAIN_HOUR_MS / behave.head_rate_ms, rel=0.02)
    assert fast["fire_behavior"]["head_rate_ms"] == pytest.approx(60 * CHAIN_HOUR_MS, rel=0.01)
    said = " ".join(BriefingText(fast).conditions())
    assert re.search(
        r"At 15:00 the head was seen to run 60 chains an hour; .* by 5\.\d in GR2", said
    )
    assert "size_up" not in plans[None]["inputs"]


def test_a_slower_head_is_held_more_often_and_a_faster_one_less(plans):
    slow, unseen, fast = (each["outlook"] for each in plans.values())
    assert slow["planned"]["p_held"] > unseen["planned"]["p_held"] > fast["planned"]["p_held"]
    sizes = [each["no_action"]["typical_acres"] for each in (slow, unseen, fast)]
    assert sizes == sorted(sizes)
    assert fast["at_the_seen_rate"]["p_held"] == 0
    assert fast["at_the_seen_rate"]["typical_acres"] > 3 * fast["planned"]["typical_acres"]
    assert "that was seen, they stop 0 of 20" in BriefingText(plans["60 ch/h"]).odds.headline()
    assert "far slower than this fuel" in BriefingText(plans["2 ch/h"]).odds.headline()
    assert "at_the_seen_rate" not in slow


def test_ten_acres_counts_only_fires_that_are_held(plans, grass, tmp_path):
    figures = plans[None]["outlook"]["planned"]
    assert 0 < figures["p_ten_acres"] <= min(figures["p_held"], 1 - figures["p_class_c"])
    said = BriefingText(plans[None]).verdict()
    assert f"stop {round(20 * figures['p_ten_acres'])} of the 20 at 10 acres or less." in said
    assert "one in ten exceeds" in said
    creeping = planned(region(tmp_path, np.full((81, 81), LITTER)), runs=2, policy="none")
    assert creeping["outlook"]["planned"]["p_class_c"] == 0
    assert creeping["outlook"]["planned"]["p_ten_acres"] == 0
    large = planned(grass, runs=2, acres=12, fleet={"helicopters": [{"profile": "type-1"}] * 8})
    assert large["outlook"]["planned"]["p_held"] > large["outlook"]["planned"]["p_ten_acres"] == 0
    assert "not checked on real fires of over 5.0 acres" in BriefingText(large).verdict()


@pytest.mark.parametrize("fuel", [145, 147], ids=["SH5", "SH7"])
def test_one_helicopter_loses_an_acre_of_dry_chaparral_that_runs_as_modelled(fuel, tmp_path):
    ground = region(tmp_path, np.full((161, 161), fuel))
    modelled = planned(ground, runs=1, policy="none")["fire_behavior"]["head_rate_ms"]
    made = planned(ground, runs=10, spread_rate=f"{modelled:.5f} m/s")
    assert made["outlook"]["planned"]["p_held"] == 0
    assert "not checked on real fires in brush" in BriefingText(made).verdict()


def test_a_slow_cell_at_the_smoke_does_not_hide_the_flames_that_were_seen(tmp_path):
    fuel = np.full((81, 81), GRASS)
    fuel[40, 40] = LITTER
    made = planned(region(tmp_path, fuel), runs=1, policy="none", spread_rate="30 ch/h")
    assert made["fire_behavior"]["head_rate_ms"] == pytest.approx(30 * CHAIN_HOUR_MS, rel=0.01)


def test_a_head_far_too_fast_for_the_mapped_fuel_draws_a_warning(plans, tmp_path):
    made = planned(
        region(tmp_path, np.full((81, 81), LITTER)), runs=1, policy="none", spread_rate="40 ch/h"
    )
    assert "far faster than the mapped fuel" in BriefingText(made).odds.headline()
    assert "far faster" not in BriefingText(plans["60 ch/h"]).odds.headline()


def test_spread_takes_the_seen_rate_as_it_is(grass):
    fire = geofire.spread(PLACE, region=grass, minutes=60, spread_rate="8 m/min", **WEATHER)
    assert float(fire["rate_of_spread_ms"].max()) == pytest.approx(8 / 60, rel=0.02)
    assert "(8.0 m a minute); the model has" in fire.attrs["conditions"]


def test_three_runs_print_no_interval_and_no_one_in_ten(grass, command, tmp_path):
    given = "--region", grass, "--wind", WEATHER["wind"], "--runs", 3, "--out"
    done = command("plan", str(PLACE)[1:-1], *given, tmp_path / "plan")
    study = command("evaluate", "--center", str(PLACE)[1:-1], "--policy", "none", *given, tmp_path)
    for text in (done.out, study.out, (tmp_path / "plan" / "map.html").read_text("utf-8")):
        assert not re.search(r"(?i)\b(one|1) (\w+ ){0,2}in (ten|10)\b|95%|\(\d[\d.%]* to \d", text)
    stored = json.loads((tmp_path / "plan" / "plan.json").read_text("utf-8"))
    assert len(stored["outlook"]["planned"]["mean_acres_ci95"]) == 2


def test_the_papers_model_takes_no_size_up(grass):
    with pytest.raises(geofire.GeofireError, match="Use --preset field"):
        geofire.plan(PLACE, region=grass, preset="paper", spread_rate="5 ch/h", **WEATHER)
