"""`geofire.demo`"""

from collections.abc import Callable
from typing import Any

from data_ingest.text.columns import plain_choices
from geofire.api.ingest import ingest
from geofire.api.plan import plan
from geofire.incident.sample import SAMPLE_SMOKE, sample_folder
from geofire.incident.values import FilePath, as_path
from geofire.outputs.destination import Destination
from maps.store import plan_files

_RUNS = 40


def demo(
    *,
    out: FilePath = "demo",
    overwrite: bool = False,
    progress: Callable[[int, int], None] | None = None,
    on_first_orders: Callable[[dict[str, Any]], None] | None = None,
) -> dict[str, Any]:
    """Ingest the synthetic sample region, and plan a mission on it.

    Parameters
    ----------
    out : path
        The folder for `region.nc` and the plan.
    overwrite : bool
        Replace earlier output.
    progress : callable, optional
        Called with the runs done and their total.
    on_first_orders : callable, optional
        Called with a dict of `inputs` and `first_orders`, before the outlook is begun.

    Returns
    -------
    dict
        What `plan.json` holds.

    Raises
    ------
    GeofireError
        If `out` cannot be written, or holds a plan and `overwrite` is false.
    """
    Destination.checked(out, [*plan_files.ALL, "region.nc"], overwrite)
    region = as_path(out) / "region.nc"
    ingest_sample(region, overwrite)
    return plan(
        SAMPLE_SMOKE,
        region=region,
        out=out,
        overwrite=overwrite,
        runs=_RUNS,
        progress=progress,
        on_first_orders=on_first_orders,
    )


def ingest_sample(out: FilePath, overwrite: bool = False) -> None:
    sample = sample_folder()
    with plain_choices():  # The columns of its own files are no news.
        ingest(
            sample,
            assets=sample / "houses.geojson",
            roads=sample / "roads.geojson",
            fire_stations=sample / "stations.csv",
            wind=sample / "wind-isd-lite.gz",
            out=out,
            overwrite=overwrite,
        )
