"""What an evaluation and a tuning share."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from geofire.incident.options import RunOptions
from geofire.incident.setup import IncidentSetup
from geofire.outputs.destination import Destination
from geofire.outputs.input_summary import InputSummary
from geofire.settings.model import Settings
from geofire.study import checkpoint
from geofire.study.runner import Runner
from geofire.study.runs import Study
from geofire.version import VERSION
from geofire.workers import start_workers

FORMAT_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class StudySummary:
    format_version: int = FORMAT_VERSION
    geofire_version: str = VERSION
    inputs: InputSummary
    settings: Settings
    seed: int
    runs: int


@contextmanager
def study_runner(
    setup: IncidentSetup, options: RunOptions, destination: Destination | None, total_runs: int
) -> Iterator[Runner]:
    """Write the results inside the block, for the finished runs are forgotten when it ends."""
    with start_workers(options.workers, options.scheduler) as workers:
        path = destination.beside(checkpoint.FILE_NAME) if destination else None
        with checkpoint.open_checkpoint(path) as finished:
            yield Runner(Study((setup.scenario,)), workers, finished, options.progress, total_runs)
