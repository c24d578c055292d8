"""`geofire.surface_fire`"""

from geofire.fire.behaviour.head_fire import SurfaceFire, head_fire
from geofire.incident.values import Percentages, as_fuel_model, as_moisture, as_number

_FASTEST_MIDFLAME_MS = 50
_STEEPEST_PERCENT = 1000


def surface_fire(
    *,
    fuel_model: int | str,
    moisture: Percentages,
    midflame_wind_ms: float = 0.0,
    slope_percent: float = 0.0,
    wind_toward_deg: float = 0.0,
    wind_limit: bool = False,
) -> SurfaceFire:
    """Rothermel's surface fire, as Behave computes it.

    Parameters
    ----------
    fuel_model : int or str
        An Anderson or Scott & Burgan model, like 102 or "GR2".
    moisture : str or sequence of float
        1 h, 10 h, 100 h, herbaceous and woody fuel moisture, in percent.
    midflame_wind_ms : float
        From 0 to 50.
    slope_percent : float
        From 0 to 1000.
    wind_toward_deg : float
        Where the wind blows to, clockwise from upslope.
    wind_limit : bool
        Apply Rothermel's wind limit.

    Returns
    -------
    named tuple
        `head_rate_ms`, `length_to_width`, `fireline_intensity_kw_m` and `flame_length_m`, at the
        head and on the sloping ground. A model that cannot burn has a rate of 0.

    Raises
    ------
    GeofireError
        If the fuel model is unknown, or a value is out of range.
    """
    return head_fire(
        as_fuel_model(fuel_model),
        as_moisture(moisture),
        midflame_wind_ms=as_number("midflame_wind_ms", midflame_wind_ms, 0, _FASTEST_MIDFLAME_MS),
        wind_toward_deg=as_number("wind_toward_deg", wind_toward_deg, -360, 720),
        slope=as_number("slope_percent", slope_percent, 0, _STEEPEST_PERCENT) / 100,
        wind_limit=wind_limit,
    )
