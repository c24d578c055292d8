import re
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
import tomli_w

import geofire
from builders import GRASS, PLACE, region
from hrrr_archive import serving

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

TIME = "2025-08-15 15:00"


@pytest.fixture(scope="module")
def ground(tmp_path_factory):
    return region(tmp_path_factory.mktemp("ground"), np.full((41, 41), GRASS))


@pytest.fixture
def archive(tmp_path, ground):
    def wind(time=TIME):
        settings = {"services": server.services, "scenario": {"steps": 2}}
        options = {"wind": "forecast", "time": time, "runs": 1, "policy": "none"}
        used = geofire.plan(PLACE, region=ground, settings=settings, **options)["inputs"]["wind"]
        return 1.15 * used["speed_20ft_ms"], used["from_deg"]

    with serving(tmp_path / "cache") as server:
        server.wind = wind
        yield server


def test_the_newest_run_is_fetched_by_ranges_and_then_cached(archive):
    assert archive.wind() == pytest.approx((4, 205), abs=0.2)
    ranges = [asked for path, asked in archive.asked if not path.endswith(".idx")]
    assert len(ranges) == 4 * 5 + 1  # the fields of four hours, and the ground
    assert sum(each.endswith("-") for each in ranges) == 4  # V is the last of its file.
    archive.asked.clear()
    assert archive.wind() == pytest.approx((4, 205), abs=0.2)
    assert not archive.asked
    archive.newest += timedelta(hours=1)
    assert archive.wind() == pytest.approx((3, 215), abs=0.2)


def test_the_command_shows_the_downloads_progress(archive, ground, tmp_path, command):
    ground.to_netcdf(tmp_path / "r.nc")
    (tmp_path / "s.toml").write_text(tomli_w.dumps({"services": archive.services}))
    files = "--region", tmp_path / "r.nc", "--settings", tmp_path / "s.toml"
    weather = "--wind", "forecast", "--time", TIME
    done = command("spread", "41.73, -122.53", "--minutes", 20, *weather, *files)
    assert done.code == 0, done.err
    assert re.search(r"Downloading the HRRR run.* 21/21", done.err)


def test_a_file_named_forecast_is_read_as_before(archive, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "forecast").write_text(f"time,speed (m/s),direction\n{TIME},2,90\n")
    with pytest.warns(geofire.GeofireWarning, match="no forecast is downloaded"):
        assert archive.wind() == pytest.approx((2.3, 90))
    assert not archive.asked


def test_with_no_time_the_fire_starts_now(archive):
    archive.newest = datetime.now(UTC) - timedelta(hours=1)
    assert archive.wind(None)[1] == pytest.approx(10 * archive.newest.hour + 5, abs=0.3)


@pytest.mark.parametrize(
    ("part", "fault", "cause"),
    [
        ("field", "late", "timed out"),
        ("field", "cut", "cut off part-way"),
        ("field", "short", "field that is cut off"),
        ("field", "page", "web page"),
        ("field", "whole", "the whole file"),
        ("field", "busy", "HTTP 503"),
        ("index", "page", "web page"),
        ("index", "short", "index that is cut off"),
    ],
)
def test_a_bad_answer_is_tried_again_and_never_kept(archive, part, fault, cause):
    if fault == "late":
        archive.services |= {"timeout_s": 0.3, "retries": 1}
    archive.faults[part] = [fault] * 99
    with pytest.raises(geofire.GeofireError, match=f"{cause}.*type the wind"):
        archive.wind()
    archive.services["retries"] = 3
    archive.faults[part] = [fault]
    assert archive.wind() == pytest.approx((4, 205), abs=0.2)


def test_hours_that_no_run_holds_are_refused(archive):
    with pytest.raises(geofire.GeofireError, match="has no run from 2025-08-17 14Z"):
        archive.wind("2025-08-17 15:00")
    with pytest.raises(geofire.GeofireError, match="reaches only to"):
        archive.wind(datetime.now(UTC) + timedelta(days=4))
