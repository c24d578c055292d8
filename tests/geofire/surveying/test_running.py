"""A survey on several workers, on a cluster, and after it was stopped."""

import os
import pickle
import signal
from datetime import UTC, datetime, timedelta

import pytest

import geofire
from geofire.incident.values import as_time
from geofire.study.checkpoint import FILE_NAME as CHECKPOINT
from geofire.surveying.one_start import OneStart
from geofire.workers import Workers

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")


@pytest.fixture(scope="module")
def small(options):
    return options | {
        "grid": "1500m",
        "runs": 2,
        "stage": 1,
        "settings": {"scenario": {"steps": 4}},
    }


@pytest.fixture(scope="module")
def alone(small):
    return geofire.survey(**small)


def test_two_workers_give_what_one_does_and_no_job_carries_the_region(small, alone, monkeypatch):
    sizes, submit = [], Workers._submit

    def measured(workers, executor, function, job):
        sizes.append(len(pickle.dumps((function, job))))
        return submit(workers, executor, function, job)

    monkeypatch.setattr(Workers, "_submit", measured)
    assert geofire.survey(**small | {"workers": 2}) == alone
    assert 0 < max(sizes) < 2000


def test_a_cluster_gives_the_same_though_its_only_worker_is_killed(small, alone):
    from distributed import Client, LocalCluster

    with (
        LocalCluster(
            n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        (first,) = client.run(os.getpid).values()

        def kill_it(done, _):
            if done == 3:
                os.kill(first, signal.SIGKILL)

        assert (
            geofire.survey(**small, scheduler=cluster.scheduler_address, progress=kill_it) == alone
        )
        assert first not in client.run(os.getpid).values()
        assert not any(len(name) == 32 for name in cluster.scheduler.worker_plugins)


def stopped_after(count, given):
    def stop(done, _):
        if done == count:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        geofire.survey(**given, progress=stop)


@pytest.fixture
def begun(monkeypatch):
    """The position and seed of each start that is worked out."""
    starts, begin = [], OneStart.__init__

    def counted(start, ground, position, weather, seed):
        starts.append((position, seed))
        begin(start, ground, position, weather, seed)

    monkeypatch.setattr(OneStart, "__init__", counted)
    return starts


def test_a_stopped_survey_goes_on_with_nothing_lost_or_done_twice(small, alone, begun, tmp_path):
    stopped_after(3, small | {"out": tmp_path})
    stopped_after(11, small | {"out": tmp_path})
    assert not (tmp_path / "survey.json").exists()
    told = []
    assert geofire.survey(**small, out=tmp_path, progress=lambda *each: told.append(each)) == alone
    assert len(begun) == len(set(begun)) == 16
    assert (told[0], told[-1]) == ((8, 16), (16, 16))
    assert not (tmp_path / CHECKPOINT).exists()


@pytest.mark.parametrize(
    "change",
    [{"wind": "9 mph from NW"}, {"runs": 3}, {"close": "West"}, {"moisture": "9,9,9,60,90"}],
    ids=str,
)
def test_another_survey_reuses_none_of_it(small, begun, tmp_path, change):
    stopped_after(2, small | {"out": tmp_path})
    stopped_after(2, small | {"out": tmp_path} | change)
    assert len(begun) == 4


def test_a_survey_of_now_goes_on_though_the_clock_has_moved(small, begun, tmp_path, monkeypatch):
    given = small | {"time": "now", "stage": None, "out": tmp_path}
    stopped_after(3, given)

    later = datetime.now(UTC) + timedelta(minutes=20)
    monkeypatch.setattr(
        "geofire.incident.weather.as_time",
        lambda time, place: as_time(later if time == "now" else time, place),
    )
    geofire.survey(**given)
    assert len(begun) == 8
