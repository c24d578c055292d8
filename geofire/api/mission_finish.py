"""`geofire.mission_finish`"""

from typing import Any

from geofire.api.boundary import public
from geofire.incident.values import (
    FilePath,
    as_path,
)
from geofire.live.finish import finish_mission
from geofire.outputs.json_edge import as_json


@public
def mission_finish(folder: FilePath, *, overwrite: bool = False) -> dict[str, Any]:
    """Write the record: `timeline.csv`, the map and the GIS layers.

    The flight files are removed, and the journal is kept.

    Parameters
    ----------
    folder : path
        The mission's folder.
    overwrite : bool
        Write the record of a finished mission again.

    Returns
    -------
    dict
        What `plan.json` holds: the last `status` of the fire, with no orders.

    Raises
    ------
    GeofireError
        If `folder` holds no mission that can be read, or a finished one and `overwrite` is false.
    """
    return as_json(finish_mission(as_path(folder), overwrite))
