"""`geofire.demo`"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from geofire.api.ingest import ingest
from geofire.api.plan import plan
from geofire.inputs.values import FilePath, as_path
from geofire.products.destination import Destination
from maps import plan_files

_RUNS = 40
_SMOKE = "41.73, -122.53"


def demo(
    *,
    out: FilePath = "demo",
    overwrite: bool = False,
    progress: Callable[[int, int], None] | None = None,
    on_first_orders: Callable[[dict[str, Any]], None] | None = None,
) -> dict[str, Any]:
    """Ingest the synthetic sample region into `out`, and plan a mission on it there."""
    Destination.checked(out, [*plan_files.ALL, "region.nc"], overwrite)
    sample, region = sample_folder(), as_path(out) / "region.nc"
    ingest(
        sample,
        assets=sample / "houses.geojson",
        wind=sample / "wind-isd-lite.gz",
        out=region,
        overwrite=overwrite,
    )
    return plan(
        _SMOKE,
        region=region,
        out=out,
        overwrite=overwrite,
        runs=_RUNS,
        progress=progress,
        on_first_orders=on_first_orders,
    )


def sample_folder() -> Path:
    """A wheel carries the sample inside the package; a checkout has it beside the package."""
    package = Path(__file__).parents[1]
    inside = package / "sample_data"
    return inside if inside.is_dir() else package.parent / "sample_data"
