import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import geofire
from geofire.errors import NeedsTheRegionError
from geofire.parcel import Courier, Parcel
from geofire.workers import Workers, start_workers

BUSY_PARENT = """
import sys, threading, time
from geofire.workers import start_workers

def work(job):
    print("working", flush=True)
    time.sleep(45)

for _ in range(int(sys.argv[1])):  # With none, the workers are forked.
    threading.Thread(target=time.sleep, args=[45], daemon=True).start()
with start_workers(2) as workers:
    list(workers.results(work, range(2)))
"""


@pytest.mark.parametrize("threads", [0, 1])
def test_workers_end_with_a_killed_parent_even_if_its_id_never_changes(tmp_path, threads):
    """As on Windows. The output closes only when the last process that shares it has ended."""
    (tmp_path / "sitecustomize.py").write_text(
        "import os\nparent = os.getppid()\nos.getppid = lambda: parent\n"
    )
    with subprocess.Popen(
        [sys.executable, "-c", BUSY_PARENT, str(threads)],
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as parent:
        said = parent.stdout.readline() + parent.stdout.readline()
        parent.kill()
        parent.communicate(timeout=30)
    assert said.count(b"working") == 2


def squared_if_the_ground_is_known(job):
    number, every = job
    if number % every == 0 and threading.current_thread() is not threading.main_thread():
        raise NeedsTheRegionError
    return number**2


@pytest.mark.parametrize("joins_in", [False, True])
@pytest.mark.parametrize("every", [1, 3, 100])
def test_each_job_ends_once_though_workers_send_some_back(joins_in, every):
    jobs = [(number, every) for number in range(60)]
    with ThreadPoolExecutor(2) as executor:
        results = Workers(executor, 2, joins_in).results(squared_if_the_ground_is_known, jobs)
        assert sorted(results) == [(job, job[0] ** 2) for job in jobs]


def test_a_worker_finds_the_last_content_in_a_parcel_that_comes_empty():
    courier, parcel = Courier(workers=1), Parcel(["near"])
    unpack, whole = courier.pack(parcel)
    _, empty = courier.pack(parcel)
    found = [unpack(*each).content for each in (empty, whole, empty)]
    assert found == [None, ["near"], ["near"]]


def test_each_content_of_a_parcel_is_sent_once_for_each_worker_and_again_when_missed():
    courier, parcel = Courier(workers=2), Parcel(["near"])

    def sent():
        return [courier.pack(parcel)[1][1] for _ in range(3)]

    assert sent() == [["near"], ["near"], None]
    parcel.content = ["far"]
    assert sent() == [["far"], ["far"], None]
    courier.send_all_again()
    assert sent() == [["far"], ["far"], None]


@pytest.mark.parametrize("count", [2, 3])
def test_workers_get_the_ground_that_the_parent_reads(count):
    def square_from_the_ground(job):
        ground, number, parent = job
        time.sleep(0.01)
        if number >= len(ground.content or ()):
            if os.getpid() != parent:
                raise NeedsTheRegionError
            ground.content = [each**2 for each in range(number + 20)]
        return ground.content[number], os.getpid() != parent

    ground = Parcel()
    with start_workers(count) as workers:
        jobs = [(ground, number, os.getpid()) for number in range(30)]
        first = {
            job[1]: square for job, (square, _) in workers.results(square_from_the_ground, jobs)
        }
        again = [result for _, result in workers.results(square_from_the_ground, jobs)]
    assert first == {number: number**2 for number in range(30)}
    assert sorted(square for square, _ in again) == sorted(first.values())
    assert sum(is_by_worker for _, is_by_worker in again) > count


def test_workers_and_dask_give_identical_results(study_options):
    from distributed import LocalCluster

    study = study_options | {"policy": ["ie-dla+cfa-dla", "ts-dla+dla-1"], "runs": 4}
    alone = geofire.evaluate(**study)
    assert geofire.evaluate(**study | {"workers": 2}) == alone
    with LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        assert geofire.evaluate(**study, scheduler=cluster.scheduler_address) == alone
