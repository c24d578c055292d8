"""`geofire.export`"""

import re
from collections.abc import Sequence
from pathlib import Path

from data_ingest.landscape.source import parse_crs
from geofire.api.boundary import public
from geofire.errors import GeofireError, warn
from geofire.incident.values import FilePath, as_choice, as_path
from geofire.live.folder import TIMELINE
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


@public
def export(
    folder: FilePath,
    *,
    format: str | Sequence[str] = "all",
    crs: str | int | None = None,
    out: FilePath | None = None,
    overwrite: bool = False,
) -> list[Path]:
    """Make other formats from a stored plan, without simulating again.

    Parameters
    ----------
    folder : path
        A folder that `plan` or `mission_finish` wrote.
    format : str or sequence of str
        "all", or names from docs/export.md, such as "pdf,kmz".
    crs : str or int, optional
        Reproject the GeoTIFFs, the GeoPackage and the shapefiles.
    out : path, optional
        The folder to write to. By default `folder`, or a subfolder of it for `crs`.
    overwrite : bool
        Replace earlier output.

    Returns
    -------
    list of pathlib.Path
        The files of those formats.

    Raises
    ------
    GeofireError
        If the plan is missing, damaged or of a newer format, a format or `crs` is unknown, or a
        file exists and `overwrite` is false.

    Warns
    -----
    GeofireWarning
        For a flight file that breaks the ceiling, ends in the air or cannot be written.
    """
    target = as_path(folder if out is None else out)
    source, formats = as_path(folder), _as_formats(format)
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
    if (source / TIMELINE).is_file():
        from geofire.live.finish import stale_record_notes

        notes += stale_record_notes(source)
    warn(notes)
    return [path for name in (*kept, *wanted) for path in _files(target, name)]


def _files(folder: Path, format: str) -> list[Path]:
    return [path for pattern in FORMATS[format] for path in sorted(folder.glob(pattern))]


def _as_formats(given: str | Sequence[str]) -> list[str]:
    names = given.split(",") if isinstance(given, str) else given
    asked = [
        as_choice("--format", _ALSO_KNOWN_AS.get(name.strip().lower(), name), ["all", *FORMATS])
        for name in names
    ]
    return [name for name in FORMATS if name in asked or "all" in asked]
