import io
import json
import zipfile
from contextlib import closing, nullcontext
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

import geofire
from builders import PLACE
from geofire.incident.opening import open_incident
from geofire.incident.region import open_region_grid
from geofire.incident.settings_file import load_settings
from geofire.incident.values import as_time
from geofire.outputs.json_edge import as_json
from geofire.outputs.plan_draft import PlanDraft
from geofire.position import Position
from geofire.simulation.outlook import PLANNED, Plan, runs_so_far
from geofire.simulation.policy_registry import policy_for
from geofire.web.downloads import TITLES
from geofire.web.fleet_form import first_rows
from geofire.web.plan_form import PlanForm, checked_smoke
from geofire.web.plan_job import VIEW, PlanJob, leave_view
from geofire.web.planner import Planner
from geofire.web.refusal import Refusal
from geofire.web.standing_choices import StandingChoices
from geofire.workers import Workers
from maps.store.plan_files import FORMATS
from maps.text.briefing_text import BriefingText
from served import FORM, QUICK, soon

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")


@pytest.fixture
def check(demo_folder, tmp_path):
    def checked(form, units="us", fleet=None):
        settings = load_settings(QUICK, fleet=fleet)
        choices = StandingChoices(demo_folder / "region.nc", tmp_path, settings, 3, units)
        with open_region_grid(choices.region) as region:
            return checked_smoke(PlanForm(**FORM | form), choices, region, tmp_path)

    return checked


@pytest.mark.parametrize(("seconds_a_run", "runs_in_it"), [(0.01, 10), (0.4, 3), (0.9, 1), (3, 1)])
def test_the_first_verdict_waits_for_no_run_that_would_make_it_late(
    check, demo_folder, tmp_path, monkeypatch, seconds_a_run, runs_in_it
):
    done = []

    def timed_runs(variants, runs, workers, begun=None):
        while len(done) < runs:
            done.append(None)
            yield {PLANNED: done}

    clock = SimpleNamespace(monotonic=lambda: seconds_a_run * len(done))
    monkeypatch.setattr("geofire.web.plan_job.time", clock)
    monkeypatch.setattr("geofire.web.plan_job.runs_so_far", timed_runs)
    monkeypatch.setattr("geofire.web.plan_job.start_workers", lambda count: nullcontext())
    choices = StandingChoices(demo_folder / "region.nc", tmp_path, load_settings(QUICK), 100, "us")
    with closing(PlanJob(check({}), choices).stages()) as stages:
        assert next(stages).draft.plan is None
        assert next(stages).doing_next == f"Simulating fires: {runs_in_it} of 100"


def test_the_pages_plan_is_the_commands_and_every_export_is_a_download(
    server, demo_folder, tmp_path, monkeypatch
):
    monkeypatch.setattr("geofire.simulation.reinforcements._MOST_RUNS", 20)  # as in the server
    rows = [
        {"name": "H-1", "profile": "type-1", "minutes": "0"},
        {"name": "E-1", "profile": "engine", "minutes": "12"},
        {"name": "D-1", "profile": "dozer", "minutes": "junk", "is_ticked": False},
        {"name": "U-1", "profile": "small-thermal"},
    ]
    places = {"base": "41.735, -122.535", "dip": "41.721, -122.5355"}
    server.ask("POST", "/v1/plan", json=FORM | places | {"size": "1.5", "fleet": rows})
    assert server.ask("GET", "/v1/files/pdf").status_code == 409
    fleet = {
        "helicopters": [{"name": "H-1", "profile": "type-1", "dispatch_minutes": 0}],
        "crews": [{"name": "E-1", "profile": "engine", "arrives_minutes": 12}],
        "drones": [{"name": "U-1"}],
    }
    options = {"wind": FORM["wind"], "time": FORM["time"], "acres": 1.5, **places}
    region = demo_folder / "region.nc"
    expected = geofire.plan(
        PLACE, region=region, settings=QUICK, fleet=fleet, runs=3, compare_fleets=True, **options
    )
    soon(lambda: server.state()["plan"].get("doing") == "")
    zipfile.ZipFile(io.BytesIO(server.ask("GET", "/v1/files/all").content)).extractall(tmp_path)
    made = json.loads((tmp_path / "plan.json").read_text())
    made["inputs"]["region"]["name"] = region.name
    assert made == expected
    assert set(TITLES) == {*FORMATS, "all"}
    assert [name for name, (first, *_) in FORMATS.items() if not list(tmp_path.glob(first))] == []
    assert server.ask("GET", "/v1/files/csv").content == (tmp_path / "drops.csv").read_bytes()
    assert geofire.export(tmp_path, format="geojson", overwrite=True)


def descendants(pid):
    children = " ".join(each.read_text() for each in Path(f"/proc/{pid}/task").glob("*/children"))
    return {each for child in children.split() for each in (child, *descendants(child))}


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="it reads Linux's /proc")
def test_a_new_plan_ends_the_old_work_and_a_killed_server_leaves_none(start_server, tmp_path):
    server = start_server(runs=100_000)
    server.ask("POST", "/v1/plan", json=FORM)
    first = soon(lambda: "so far" in str(plan := server.state()["plan"]) and plan)
    (host,) = (
        Path(f"/proc/{server.process.pid}/task/{server.process.pid}/children").read_text().split()
    )
    old_work = descendants(host)
    assert old_work
    second = server.ask("POST", "/v1/plan", json=FORM | {"position": "41.74, -122.53"}).json()
    soon(lambda: not any(map(is_running, old_work)))
    plan = soon(lambda: "so far" in str(plan := server.state()["plan"]) and plan)
    assert (plan["id"], plan["places"]["position"][:13]) == (second["id"], "N 41° 44.400'")
    assert first["id"] != second["id"]
    everything = descendants(server.process.pid)
    server.stop(9)
    soon(lambda: not any(map(is_running, everything)))
    assert list((tmp_path / "scratch").glob("geofire-*")) == []


def test_the_runs_so_far_are_never_just_the_quick_ones():
    class Backwards(Workers):
        def results(self, function, jobs):
            jobs = list(jobs)
            return ((jobs[run], {"only": run}) for run in (2, 0, 3, 1))

    so_far = [list(each["only"]) for each in runs_so_far({"only": None}, 4, Backwards())]
    assert so_far == [[], [0], [0], [0, 1, 2, 3]]


# The low ends of Wilson's interval are 0.44, 0.38, 0.72 and 0.84.
@pytest.mark.parametrize(
    ("held", "runs", "said", "is_alarming"),
    [
        (3, 3, "too early", True),
        (4, 5, "too early", True),
        (10, 10, "may hold", False),
        (20, 20, "are likely", False),
        (2, 10, "unlikely", True),
    ],
)
def test_a_lucky_start_is_not_called_a_hold(check, demo_folder, held, runs, said, is_alarming):
    smoke = check({})
    region = demo_folder / "region.nc"
    with open_incident(smoke.position, region, smoke.weather, smoke.air, smoke.settings) as setup:
        draft = PlanDraft.first_orders(setup, policy_for("none", smoke.settings), 0, "us")
        one = draft.planned.outcome(0)
        outcomes = dict.fromkeys(draft.variants, [one] * runs)
        outcomes[PLANNED] = [replace(one, held=run < held) for run in range(runs)]
        words = BriefingText(as_json(replace(draft, plan=Plan(outcomes)).summary))
    assert said in words.odds.prospect()
    assert f"{held} of {runs} simulated fires so far" in words.odds.prospect()
    assert words.odds.is_alarming == is_alarming


@pytest.mark.parametrize(
    ("field", "given", "said"),
    [
        ("position", "", "Click the smoke"),
        ("position", "41.73, 122.53", "wrong sign"),
        ("position", "T20S R7E", "township"),
        ("wind", "500 mph from N", "over 100 mph"),
        ("size", "-3", "The size is '-3'"),
        ("time", "teatime", "The time is"),
        ("moisture", "4,5", "five percentages"),
        ("base", "here", "not a position"),
        ("dip", "95, 10", "swapped"),
        ("no_fly", [[[0, 0], [0, 1], [200, 200]]], "not on the globe"),
        ("fleet", [{"name": "E", "profile": "engine", "minutes": "soon"}], "The time of E"),
        ("fleet", [{"name": "U", "profile": "small-thermal"}] * 2, "used twice"),
        ("fleet", [{"name": f"U{n}", "profile": "small-thermal"} for n in range(13)], "12 drones"),
    ],
)
def test_each_fault_is_laid_at_its_field_in_the_pages_words(check, field, given, said):
    with pytest.raises(Refusal, match=said) as refused:
        check({field: given})
    assert (refused.value.field, "--" in str(refused.value)) == (field, False)


def test_a_renamed_aircraft_keeps_its_settings_and_hectares_are_converted(check):
    fleet = {"helicopters": [{"name": "H-404", "load_gal": 500}], "drones": [{"model": "m30t"}]}
    own = load_settings(QUICK, fleet=fleet).fleet
    rows = first_rows(own)
    assert check({"fleet": rows}, fleet=fleet).settings.fleet == own
    rows[0] |= {"name": "H-5", "minutes": "3"}
    settings = check({"fleet": rows, "size": "2"}, "metric", fleet).settings
    (helicopter,) = settings.fleet.helicopters
    assert (helicopter.name, helicopter.load_gal, helicopter.dispatch_minutes) == ("H-5", 500, 3)
    assert settings.scenario.first_fire_max_acres == pytest.approx(4.942, abs=0.001)


def test_a_time_of_day_is_that_of_the_last_few_hours(check):
    earlier = as_time("now", Position(*PLACE)) - timedelta(minutes=50)
    assert check({"time": f"{earlier:%H:%M}"}).weather.time == earlier


@pytest.mark.parametrize(("hours_apart", "is_shown"), [(0.2, True), (9, False)])
def test_a_mission_shows_only_the_verdict_for_its_own_time(
    monkeypatch, tmp_path, hours_apart, is_shown
):
    monkeypatch.setattr(Planner, "_started", lambda self: None)
    monkeypatch.setattr(Planner, "_tell", lambda self, line: None)
    began = as_time(FORM["time"], Position(*PLACE))
    (tmp_path / VIEW).write_text(
        json.dumps({"began": began.isoformat(), "verdict": "It may hold."})
    )
    planner, form = Planner(tmp_path), PlanForm(position=FORM["position"])
    planner.begin(form, tmp_path)
    planner.follow(form, "ridge", began + timedelta(hours=hours_apart))
    assert planner.verdict_for("ridge") == "It may hold." * is_shown


def test_a_view_is_put_in_place_once_windows_lets_go_of_the_last(tmp_path, monkeypatch):
    refusals = [PermissionError(), PermissionError()]
    rename = Path.replace

    def once_it_is_closed(path, target):
        if refusals:
            raise refusals.pop()
        rename(path, target)

    monkeypatch.setattr(Path, "replace", once_it_is_closed)
    leave_view(tmp_path, {"doing": "x"})
    assert json.loads((tmp_path / "view.json").read_text()) == {"doing": "x"}
