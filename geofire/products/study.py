"""What `evaluate` and `tune` share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from geofire.errors import GeofireError
from geofire.incident.setup import Site
from geofire.inputs.values import as_workers
from geofire.products.destination import Destination
from geofire.study.checkpoint import open_journal
from geofire.study.runner import Runner
from geofire.study.runs import Study
from geofire.version import VERSION
from geofire.workers import start_workers

FORMAT_VERSION = 1
JOURNAL = "unfinished-runs.sqlite"


@contextmanager
def running(
    site: Site,
    destination: Destination | None,
    total: int,
    workers: int | str | None,
    scheduler: str | None,
    progress: Callable[[int, int], None] | None,
) -> Iterator[Runner]:
    """Write the results inside the block, for the finished runs are forgotten when it ends."""
    if not site.scenario.ignition_ground().any():
        margin = site.scenario.settings.scenario.edge_margin_m
        raise GeofireError(
            f"Nothing can burn in the area around {site.reported}, {margin:g} m or more from its "
            "edge. Choose another --center, or check --moisture."
        )
    count = as_workers(workers)
    with (
        start_workers(count, scheduler) as pool,
        open_journal(destination.beside(JOURNAL) if destination else None) as journal,
    ):
        yield Runner(Study((site.scenario,)), pool, journal, progress, total)


def study_record(site: Site, seed: int, runs: int) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "geofire_version": VERSION,
        "inputs": site.describe(),
        "settings": site.scenario.settings.model_dump(mode="json", exclude_none=True),
        "seed": seed,
        "runs": runs,
    }
