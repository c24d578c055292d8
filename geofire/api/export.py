"""`geofire.export`"""

import re
from collections.abc import Sequence
from pathlib import Path

from data_ingest.landscape.source import parse_crs
from geofire.api.boundary import public, warn
from geofire.errors import GeofireError
from geofire.inputs.values import FilePath, as_choice, as_path
from geofire.products.destination import Destination
from maps.plan_files import FORMATS, WITH_EVERY_PLAN
from maps.plan_folder import export_plan, read_plan

_ALSO_KNOWN_AS = {
    "tif": "geotiff",
    "shp": "shapefile",
    "map": "html",
    "qgc": "plan",
    "wpl": "waypoints",
}


@public
def export(
    folder: FilePath,
    *,
    format: str | Sequence[str] = "all",
    crs: str | int | None = None,
    out: FilePath | None = None,
    overwrite: bool = False,
) -> list[Path]:
    """Make other formats from a stored plan, without simulating again, and return their paths.

    `crs` reprojects the GeoTIFFs, the GeoPackage and the shapefiles.
    """
    names = [
        _ALSO_KNOWN_AS.get(name.strip().lower(), name)
        for name in (format.split(",") if isinstance(format, str) else format)
    ]
    asked = [as_choice("--format", name, ["all", *FORMATS]) for name in names]
    formats = [name for name in FORMATS if name in asked or "all" in asked]
    source, target = as_path(folder), as_path(folder if out is None else out)
    projection, plan = None if crs is None else parse_crs(crs), read_plan(source)
    in_place = target.resolve() == source.resolve()
    if in_place and projection and {"geotiff", "gpkg"} & set(formats):
        target, in_place = (
            target / re.sub(r"\W+", "-", str(projection.to_string())[:30].lower()),
            False,
        )
    elif not in_place and (target / "plan.json").exists():
        raise GeofireError(
            f"{target} holds another plan, whose files these would not match. Choose another --out."
        )
    # The plan's own files are there already, and the same.
    kept = [
        name
        for name in formats
        if in_place
        and not overwrite
        and name in WITH_EVERY_PLAN
        and any((target / file).exists() for file in FORMATS[name])
    ]
    formats = [name for name in formats if name not in kept]
    destination = Destination.checked(
        target, (file for name in formats for file in FORMATS[name]), overwrite
    )
    with destination.staging() as scratch:
        notes = export_plan(plan, formats, scratch, projection)
    warn(notes)
    return [
        path
        for name in (*kept, *formats)
        for pattern in FORMATS[name]
        for path in sorted(target.glob(pattern))
    ]
