"""A program written against any release keeps working. Names may be added, never taken away."""

import inspect
import tomllib
from pathlib import Path

import numpy as np
import pytest

import geofire
from builders import PLACE
from geofire.incident.settings_file import read_settings
from release import interface, journey, routes, second_journey
from served import Server

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")


def assert_kept(released, current):
    """Each entry is as it was, or may now be repeated, and no new one is required."""
    for name, entries in released.items():
        for key, shape in entries.items():
            assert current[name].get(key) in (shape, shape.replace("one,", "many,")), (name, key)
        added = {key: shape for key, shape in current[name].items() if key not in entries}
        assert [key for key, shape in added.items() if shape.endswith("required")] == [], name


def test_every_name_and_keyword_is_kept_with_its_place_and_default(pinned):
    assert set(pinned["names"]) <= set(geofire.__all__)
    assert all(getattr(geofire, name) for name in pinned["names"])
    assert_kept(pinned["signatures"], interface.signatures())
    assert issubclass(geofire.GeofireError, ValueError)
    assert issubclass(geofire.GeofireWarning, UserWarning)


def test_every_command_and_flag_is_kept_with_its_default(pinned):
    assert_kept(pinned["commands"], interface.commands())


def test_every_spelling_of_a_flag_is_kept(pins):
    assert set(pins["0.2.0"]["spellings"]) - interface.spellings() == set()


def test_every_json_key_file_column_and_layer_is_kept(pins, tmp_path, demo_folder, monkeypatch):
    # A drill reports line only if some is built, and on the pinned fire the crew lacks its margin.
    drill = second_journey.COMMANDS["crews drill"].replace("--seed 3", "--seed 4")
    monkeypatch.setitem(second_journey.COMMANDS, "crews drill", drill)
    printed = journey.run_all(tmp_path) | second_journey.run_all(tmp_path)
    outputs = interface.outputs(tmp_path)
    assert len(pins) == 2
    for release, pinned in pins.items():
        for command, keys in pinned["printed"].items():
            assert set(keys) - interface.json_keys(printed[command]) == set(), (release, command)
        for file, contents in pinned["outputs"].items():
            assert file in outputs, release
            assert set(contents) - set(outputs[file]) == set(), (release, file)
    assert {"region.nc", "plan.json", "map.html"} <= {path.name for path in demo_folder.iterdir()}


def test_every_route_answers_with_the_status_keys_and_files_that_it_did(pins, tmp_path):
    server = Server(tmp_path, runs=1)
    try:
        answers = routes.ask_all(server)
    finally:
        server.stop()
    # The pinned plan had one flight. Several come as a zip, as they did, which must hold that one.
    attached = "attachment; filename*=UTF-8''"
    for each in ("dji", "plan"):
        own = answers[f"file {each}"]
        if f"{attached}geofire-{each}.zip" in own:
            own += [attached + name for name in own if name.startswith("flight-")]
    for request, facts in pins["0.2.0"]["routes"].items():
        assert set(facts) - set(answers[request]) == set(), request


def leaves(value, path=()):
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(inner, (*path, key))
    else:
        yield path, value


def test_every_setting_is_read_as_written(release):
    file = Path(__file__).with_name(release) / "settings.toml"
    settings = read_settings(file)
    read = settings.model_dump() | {"services": settings.services.model_dump()}
    assert set(leaves(tomllib.loads(file.read_text()))) - set(leaves(read)) == set()


def test_surface_fire_keeps_its_fields_in_order():
    fire = geofire.surface_fire(fuel_model="GR2", moisture="4,5,6,40,70")
    assert fire._fields == (
        "head_rate_ms",
        "length_to_width",
        "fireline_intensity_kw_m",
        "flame_length_m",
    )


def test_the_callbacks_of_a_plan_get_what_they_got(stored):
    early = []
    counts = []
    made = geofire.plan(
        PLACE,
        region="region.nc",
        settings="paper.toml",
        runs=2,
        on_first_orders=early.append,
        progress=lambda done, total: counts.append((done, total)),
    )
    assert [(each["inputs"], each["first_orders"]) for each in early] == [
        (made["inputs"], made["first_orders"])
    ]
    assert counts == [(1, 2), (2, 2)]


def test_a_custom_policy_gets_every_documented_member_of_the_state(stored):
    steps = []

    def helicopter(state: geofire.State, rng):
        return state.position

    def drone(state: geofire.State, helicopter, rng):
        belief = state.belief
        levels = belief.levels
        assert isinstance(state, geofire.State)
        assert state.moves[state.position]
        assert state.wind.speed_ms >= 0 <= state.wind.from_deg < 360
        assert np.allclose(levels.healthy + levels.burning + levels.dead, 1)
        assert belief.forecast(state.wind).shape == belief.alight.shape == state.known.cost.shape
        under = state.footprint((15, 15))
        assert under.sum() == 49
        assert not state.after_drop((15, 15)).belief.alight[under].any()
        assert helicopter(state, rng) == state.position
        steps.append((state.step, state.steps_left))
        return state.position

    geofire.evaluate(
        region="region.nc",
        center=PLACE,
        settings="paper.toml",
        policy=geofire.Pair("mine", drone, helicopter),
        runs=1,
        workers=1,
    )
    assert steps == [(step, 6 - step) for step in range(6)]
    assert geofire.State[object]
    calls = (geofire.DronePolicy.__call__, geofire.HelicopterPolicy.__call__)
    assert [len(inspect.signature(call).parameters) for call in calls] == [4, 3]
