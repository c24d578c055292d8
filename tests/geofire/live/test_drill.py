import shlex
import shutil

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import geofire
from builders import PLACE
from geofire.live.journal.journal_file import open_journal
from geofire.live.mission import stored_setup
from geofire.live.replay.drill_flight import hidden_fire
from geofire.live.reports import DrillBegun, DropMade, FireSeen
from geofire.simulation.flight import simulate
from geofire.simulation.policy_registry import policy_for

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

SMOKE, NEAR = "41.73, -122.53", "41.7306, -122.5293"


def test_a_drill_through_commands_and_files_reaches_the_decisions_of_the_loop(
    mission, command, open_page
):
    for _ in range(5):
        for line in command("mission", "drill", mission, "--seed", 0).out.splitlines()[1:]:
            assert command(*shlex.split(line)[1:]).code == 0
    with open_journal(mission) as journal:
        setup, orders = stored_setup(journal), journal.orders()
    flight = simulate(
        setup.scenario,
        hidden_fire(setup.scenario, setup.smoke, DrillBegun()),
        policy_for("ensemble", setup.scenario.settings),
    )
    assert [each.decision for each in orders[:5]] == [step.decision for step in flight.steps]
    assert sum(len(step.decision.drops) for step in flight.steps) > 3

    assert command("mission", "finish", mission).code == 0
    layers = {
        name: gpd.read_file(mission / "mission.gpkg", layer=name)
        for name in ("observed_fire", "drop_sites", "perimeters", "drone_path")
    }
    assert {name: set(layer.modelled) for name, layer in layers.items()} == {
        "observed_fire": {False},
        "drop_sites": {False},
        "perimeters": {True},
        "drone_path": {True},
    }
    assert not any(layers[name].FeatureCategory.any() for name in ("observed_fire", "perimeters"))
    assert set(pd.read_csv(mission / "timeline.csv").kind) == {
        "start",
        "ordered",
        "observed",
        "modelled",
    }
    assert not list(mission.glob("flight-*"))
    assert "--overwrite" in command("mission", "finish", mission).err
    assert command("export", mission).code == 0
    page = open_page(mission / "map.html")
    page.fill("#slider", "25")
    assert page.problems == []


def test_the_drone_finds_a_fire_300_m_from_the_smoke(mission):
    geofire.mission_drill(mission, offset="300m", auto=True)
    with open_journal(mission) as journal:
        setup, fires = (
            stored_setup(journal),
            [fact for fact in journal.facts() if isinstance(fact, FireSeen)],
        )
    ignition = hidden_fire(setup.scenario, setup.smoke, DrillBegun(offset_m=300)).ignition
    assert 30 * np.hypot(*np.subtract(ignition, setup.smoke)) == pytest.approx(300, abs=25)
    seen = np.column_stack(
        np.unravel_index([zone for fact in fires for zone in fact.zones], setup.window.shape)
    )
    assert np.hypot(*(seen - ignition).T).min() <= 2
    assert fires[0].minute <= 40


def test_the_papers_pair_flies_live_in_whole_steps(options, tmp_path):
    paper = options | {"preset": "paper", "dip": None, "base": NEAR}
    geofire.mission_start(tmp_path, at=PLACE, **paper)
    geofire.mission_drill(tmp_path, auto=True)
    with open_journal(tmp_path) as journal:
        drops = [fact.minute for fact in journal.facts() if isinstance(fact, DropMade)]
        ordered = [drop.minute for each in journal.orders() for drop in each.decision.drops]
        assert [each.minute for each in journal.orders()] == [0, 10, 20, 30, 40, 50]
    assert drops == ordered != []
    assert "not made" not in " ".join(geofire.mission_orders(tmp_path)["notes"])


def test_a_drill_keeps_its_fire_says_what_it_is_and_spares_a_real_mission(mission, tmp_path):
    real = shutil.copytree(mission, tmp_path / "real")
    assert geofire.mission_drill(mission, offset="300m") == geofire.mission_drill(mission)
    with pytest.raises(geofire.GeofireError, match="another --seed"):
        geofire.mission_drill(mission, seed=5)
    geofire.mission_orders(mission)
    assert "Simulated drill" in (mission / "map.html").read_text(encoding="utf-8")
    geofire.mission_report(real, minute=2, fire=NEAR)
    with pytest.raises(geofire.GeofireError, match="real reports"):
        geofire.mission_drill(real)


def test_a_drill_that_plays_itself_says_nothing_of_its_own_columns(mission, command):
    played = command("mission", "drill", mission, "--auto")
    assert (played.code, "is taken for" in played.err) == (0, False)
    assert list((mission / "drill").glob("*-fire.csv"))
