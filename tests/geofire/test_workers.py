import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import geofire
from geofire.errors import NeedsTheRegionError
from geofire.workers import Workers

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


def test_workers_and_dask_give_identical_results(study_options):
    from distributed import LocalCluster

    study = study_options | {"policy": ["ie-dla+cfa-dla", "ts-dla+dla-1"], "runs": 4}
    alone = geofire.evaluate(**study)
    assert geofire.evaluate(**study | {"workers": 2}) == alone
    with LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        assert geofire.evaluate(**study, scheduler=cluster.scheduler_address) == alone
