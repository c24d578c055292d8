"""`geofire.surface_fire`"""

import math
from typing import NamedTuple

from data_ingest.landscape.fuel_classes import fuel_number
from geofire.errors import GeofireError
from geofire.fire.fuel_models import FUEL_MODELS
from geofire.fire.rothermel import fuel_bed
from geofire.fire.surface import byram_flame_length_m, surface_head
from geofire.inputs.values import Percentages, as_moisture, as_number


class SurfaceFire(NamedTuple):
    """At the head, measured on the sloping ground."""

    head_rate_ms: float
    length_to_width: float
    fireline_intensity_kw_m: float
    flame_length_m: float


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

    `fuel_model` is a number or a code such as "GR2". `moisture` is 1 h, 10 h, 100 h, herbaceous
    and woody moisture in percent. `wind_toward_deg` is clockwise from upslope.
    """
    number, fractions = fuel_number(str(fuel_model)), as_moisture(moisture)
    if number is None:
        raise GeofireError(
            f"fuel_model is {fuel_model!r}. Give an Anderson or Scott & Burgan model, "
            "like 102 or 'GR2'."
        )
    wind_ms = as_number("midflame_wind_ms", midflame_wind_ms, 0, 50)
    slope = as_number("slope_percent", slope_percent, 0, 1000) / 100
    toward = math.radians(as_number("wind_toward_deg", wind_toward_deg, -360, 720))
    if number not in FUEL_MODELS:
        return SurfaceFire(0.0, 1.0, 0.0, 0.0)
    bed = fuel_bed(FUEL_MODELS[number], fractions, wind_limit=wind_limit)
    rate_ms, ratio, _, _ = surface_head(bed, wind_ms, math.cos(toward), math.sin(toward), slope)
    intensity = bed.heat_kj_m2 * rate_ms
    return SurfaceFire(rate_ms, ratio, intensity, byram_flame_length_m(intensity))
