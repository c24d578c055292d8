"""With too little room, a command refuses and leaves the old files as they were."""

import resource
import shutil
import zipfile
from contextlib import contextmanager
from functools import partial

import pyogrio
import pypdf
import pytest

import geofire
from builders import PLACE, SAMPLE
from maps.store.plan_files import FORMATS

pytestmark = [
    pytest.mark.filterwarnings("ignore::geofire.GeofireWarning"),
    pytest.mark.usefixtures("small_ensemble"),
]

WEATHER = {"wind": "8 mph from NW", "time": "2025-08-15 15:00"}


@contextmanager
def files_of_at_most(size):
    """As `ulimit -f` does."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def assert_refuses_a_short_write(folder, write, shares=(0.3, 0.99)):
    write()
    good = contents(folder)
    largest = max(map(len, good.values()))
    for share in shares:
        with (
            pytest.raises(geofire.GeofireError, match="Free some space"),
            files_of_at_most(int(share * largest)),
        ):
            write()
        assert contents(folder) == good


@pytest.mark.parametrize("name", [name for name in FORMATS if name not in ("pdf", "html", "kmz")])
def test_each_export(demo_folder, tmp_path, name):
    assert_refuses_a_short_write(
        tmp_path, lambda: geofire.export(demo_folder, format=name, out=tmp_path, overwrite=True)
    )


def test_terrain_wind_spread_and_ingest(demo_folder, tmp_path):
    place = {"region": demo_folder / "region.nc", "wind": WEATHER["wind"], "overwrite": True}
    writers = {
        "wind": lambda out: geofire.terrain_wind(center=PLACE, size="2km", out=out, **place),
        "spread": lambda out: geofire.spread(PLACE, minutes=60, out=out, **place),
        "ingest": lambda out: geofire.ingest(SAMPLE, out=out / "r.nc", overwrite=True),
    }
    for name, write in writers.items():
        assert_refuses_a_short_write(tmp_path / name, partial(write, tmp_path / name))


def test_a_mission_on_a_full_disk(demo_folder, tmp_path):
    geofire.mission_start(tmp_path, at=PLACE, region=demo_folder / "region.nc", **WEATHER)
    good = contents(tmp_path)
    for call in (
        lambda: geofire.mission_report(tmp_path, minute=5, fire=PLACE),
        lambda: geofire.mission_orders(tmp_path, minute=5),
        lambda: geofire.mission_finish(tmp_path),
    ):
        with pytest.raises(geofire.GeofireError, match=r"space|disk is full"), files_of_at_most(0):
            call()
        assert contents(tmp_path) == good


@pytest.mark.parametrize("stray", ["plan.nc", "mission.gpkg", "plan.json"])
def test_export_refuses_a_file_of_another_plan(demo_folder, tmp_path, other_plan, stray):
    folder = shutil.copytree(demo_folder, tmp_path / "plan")
    shutil.copy(other_plan / stray, folder)
    with pytest.raises(geofire.GeofireError, match="is of another plan"):
        geofire.export(folder, format="csv")


@pytest.fixture(scope="module")
def other_plan(demo_folder, tmp_path_factory):
    """Its names would clear a terminal's screen, and forge an order."""
    folder = tmp_path_factory.mktemp("other")
    fleet = {"helicopters": [{"name": "H\x1b[2J\n1\x07\x9b"}]}
    region, steps = demo_folder / "region.nc", {"scenario": {"steps": 2}}
    geofire.plan(PLACE, region=region, runs=1, fleet=fleet, settings=steps, out=folder, **WEATHER)
    return folder


def test_control_characters_reach_no_page_or_terminal(other_plan, tmp_path, command):
    geofire.export(other_plan, format="pdf", out=tmp_path)
    assert "H [2J 1:" in pypdf.PdfReader(tmp_path / "briefing.pdf").pages[0].extract_text()
    assert command("wind", "\x1b]0;x\x07.csv").err.startswith("Error:  ]0;x .csv does not exist")


def test_a_plan_with_no_drone_has_no_launch_point(other_plan, demo_folder, tmp_path):
    geofire.export(other_plan, format="tak,plan,dji,kmz", out=tmp_path)
    assert pyogrio.read_dataframe(other_plan / "mission.gpkg", layer="base").empty
    assert b"Drone base" not in zipfile.ZipFile(tmp_path / "mission.kmz").read("doc.kml")
    (base,) = pyogrio.read_dataframe(demo_folder / "mission.gpkg", layer="base").itertuples()
    assert (base.part, base.modelled) == ("assumed", True)
