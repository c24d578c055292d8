"""`geofire.mission_orders`"""

from datetime import datetime
from typing import Any

from geofire.api.boundary import public
from geofire.incident.values import (
    FilePath,
    as_path,
)
from geofire.live.orders import issue_orders
from geofire.outputs.json_edge import as_json


@public
def mission_orders(
    folder: FilePath, *, minute: float | str | None = None, time: str | datetime | None = None
) -> dict[str, Any]:
    """Give the next orders, which replace all earlier ones, and refresh the map and flight files.

    Parameters
    ----------
    folder : path
        The mission's folder.
    minute : float, optional
        When the orders begin, if that is after the last report.
    time : str or datetime, optional
        Or the local time, like "15:42" or "now".

    Returns
    -------
    dict
        The `orders` for `minute` to `until_minute`, the `status` of the fire, and `notes`.

    Raises
    ------
    GeofireError
        If `folder` holds no mission that can be read, or the time is outside the mission.
    """
    return as_json(issue_orders(as_path(folder), minute, time))
