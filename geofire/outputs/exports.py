"""Other formats of a stored plan."""

import re
from collections.abc import Sequence
from pathlib import Path

from data_ingest.landscape.source import parse_crs
from geofire.errors import GeofireError, warn
from geofire.incident.values import as_choice
from geofire.outputs.destination import Destination, restore
from maps.plan_folder import export_plan, read_plan
from maps.store.plan_files import FORMATS, WITH_EVERY_PLAN

_ALSO_KNOWN_AS = {
    "tif": "geotiff",
    "shp": "shapefile",
    "map": "html",
    "qgc": "plan",
    "wpl": "waypoints",
}
_LONGEST_FOLDER_NAME = 30


def as_formats(given: str | Sequence[str]) -> list[str]:
    names = given.split(",") if isinstance(given, str) else given
    asked = [
        as_choice("--format", _ALSO_KNOWN_AS.get(name.strip().lower(), name), ["all", *FORMATS])
        for name in names
    ]
    return [name for name in FORMATS if name in asked or "all" in asked]


def produce_exports(
    source: Path, target: Path, formats: list[str], crs: str | int | None, overwrite: bool
) -> list[Path]:
    """The files of these formats, be they new or the plan's own."""
    projection = None if crs is None else parse_crs(crs)
    restore(source)
    plan = read_plan(source)
    kept = []
    if target.resolve() != source.resolve():
        if (target / "plan.json").exists():
            raise GeofireError(
                f"{target} holds another plan, whose files these would not match. "
                "Choose another --out."
            )
    elif projection and {"geotiff", "gpkg"} & set(formats):
        target /= re.sub(r"\W+", "-", str(projection.to_string())[:_LONGEST_FOLDER_NAME].lower())
    elif not overwrite:  # The plan's own files are there already, and the same.
        kept = [name for name in formats if name in WITH_EVERY_PLAN and _files(target, name)]
    wanted = [name for name in formats if name not in kept]
    patterns = [pattern for name in wanted for pattern in FORMATS[name]]
    with Destination.checked(target, patterns, overwrite).staging() as scratch:
        notes = export_plan(plan, wanted, scratch, projection)
    warn(notes)
    return [path for name in (*kept, *wanted) for path in _files(target, name)]


def _files(folder: Path, format: str) -> list[Path]:
    return [path for pattern in FORMATS[format] for path in sorted(folder.glob(pattern))]
