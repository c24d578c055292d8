"""`geofire.export`"""

from collections.abc import Sequence
from pathlib import Path

from geofire.api.boundary import public
from geofire.incident.values import (
    FilePath,
    as_path,
)
from geofire.outputs.exports import as_formats, produce_exports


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
    return produce_exports(as_path(folder), target, as_formats(format), crs, overwrite)
