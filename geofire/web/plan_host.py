"""A process that keeps the engine loaded, and makes each plan in a copy of itself.

A copy starts at once, and can be killed in the middle of a long fire. Each line of the standard
input names a job's folder; an empty one only asks it to look after the last.
"""

import multiprocessing
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from geofire.own_process import tune_process

READY = "ready"
TRIAL = "trial"


def host_plans(scratch: Path) -> None:
    tune_process()
    from geofire.web.plan_job import leave_view, run_job
    from geofire.web.refusal import Refusal

    _load_the_engine(scratch / TRIAL)
    (scratch / READY).touch()
    multiprocessing.set_start_method("fork" if sys.platform == "linux" else "spawn", force=True)
    running = folder = None
    for line in sys.stdin:
        if running and folder and running.exitcode:
            failure = Refusal("The plan failed, perhaps for lack of memory. Click the smoke again.")
            leave_view(folder, {"refusal": failure.as_json()})
            running = None
        if line.strip():
            if running:
                running.kill()  # Its workers follow it.
                running.join()
            if folder:
                shutil.rmtree(folder, ignore_errors=True)
            folder = scratch / line.strip()
            running = multiprocessing.Process(target=run_job, args=(folder,))
            running.start()
    # The server has ended, and if it was killed it has left its scratch folder behind.
    if running:
        running.kill()
        running.join()
    shutil.rmtree(scratch, ignore_errors=True)


def _load_the_engine(trial: Path) -> None:
    from geofire.web.plan_job import job_in
    from geofire.web.refusal import BAD_INPUT
    from geofire.web.views import view_of

    with suppress(*BAD_INPUT, FileNotFoundError):  # Nothing may burn where it is tried.
        for draft, _ in job_in(trial).stages():
            if draft.plan:
                view_of(draft.stored())
                break


if __name__ == "__main__":
    host_plans(Path(sys.argv[1]))
