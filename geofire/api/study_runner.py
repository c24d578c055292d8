"""The workers and the checkpoint that `evaluate`, `tune` and `survey` share."""

from collections.abc import Iterator
from contextlib import contextmanager

from geofire.incident.options import RunOptions
from geofire.incident.setup import IncidentSetup
from geofire.outputs.destination import Destination
from geofire.parcel import Resident
from geofire.study import checkpoint
from geofire.study.runner import Runner, StudyRunner
from geofire.study.runs import Study
from geofire.workers import start_workers


@contextmanager
def open_runner(
    options: RunOptions,
    destination: Destination | None,
    total: int,
    resident: Resident | None = None,
) -> Iterator[Runner]:
    """Write the results inside the block, for the finished runs are forgotten when it ends."""
    with start_workers(options.workers, options.scheduler, resident) as workers:
        path = destination.beside(checkpoint.FILE_NAME) if destination else None
        with checkpoint.open_checkpoint(path) as finished:
            yield Runner(workers, finished, options.progress, total)


@contextmanager
def study_runner(
    setup: IncidentSetup, options: RunOptions, destination: Destination | None, total_runs: int
) -> Iterator[StudyRunner]:
    with open_runner(options, destination, total_runs) as runner:
        yield StudyRunner(Study((setup.scenario,)), runner)
