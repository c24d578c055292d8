"""`geofire.mission_drill`"""

from typing import Any

from geofire.api.boundary import public
from geofire.incident.values import (
    FilePath,
    as_metres,
    as_path,
    as_seed,
)
from geofire.live.drill import play_drill
from geofire.outputs.json_edge import as_json


@public
def mission_drill(
    folder: FilePath,
    *,
    seed: int | str | None = None,
    offset: str | float | None = None,
    auto: bool = False,
    stills: bool = False,
) -> dict[str, Any]:
    """Play the latest orders against a hidden simulated fire, and write what the crews would send.

    Parameters
    ----------
    folder : path
        The mission's folder.
    seed : int, optional
        Which hidden fire; by default 0. The first call fixes it.
    offset : str or float, optional
        How far the fire is from the smoke: text with a unit, or metres. The first call fixes it.
    auto : bool
        Send the reports and ask for orders, step after step, to the end.
    stills : bool
        Render the drones' looks as oblique thermal stills, in place of points and outlines.

    Returns
    -------
    dict
        `reports`, each the keywords for `mission_report`, and the `true_acres` so far, which is a
        lower bound if `left_map`. With `auto`, the last `status` too.

    Raises
    ------
    GeofireError
        If `folder` holds no mission, or one with real sightings or drops, or a drill that began
        with another `seed` or `offset`.
    """
    seed = None if seed is None else as_seed(seed)
    offset_m = None if offset is None else as_metres("--offset", offset)
    return as_json(play_drill(as_path(folder), seed, offset_m, auto, stills))
