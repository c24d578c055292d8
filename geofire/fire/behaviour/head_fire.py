"""The head of a surface fire in one fuel model, as Behave reports it."""

import math
from typing import NamedTuple

from geofire.fire.behaviour.fuel_models import FUEL_MODELS
from geofire.fire.behaviour.rothermel import Moisture, fuel_bed, fuel_complexes
from geofire.fire.behaviour.surface import byram_flame_length_m, surface_head


class SurfaceFire(NamedTuple):
    """At the head, measured on the sloping ground."""

    head_rate_ms: float
    length_to_width: float
    fireline_intensity_kw_m: float
    flame_length_m: float


def head_fire(
    fuel_model: int,
    moisture: Moisture,
    *,
    midflame_wind_ms: float,
    wind_toward_deg: float,
    slope: float,
    wind_limit: bool,
) -> SurfaceFire:
    """`wind_toward_deg` is clockwise from upslope, and `slope` is rise over run."""
    if fuel_model not in FUEL_MODELS:
        return SurfaceFire(0.0, 1.0, 0.0, 0.0)
    fuels = fuel_complexes(moisture.herbaceous, moisture.woody, wind_limit)
    bed = fuel_bed(fuels[fuel_model], moisture.dead)
    toward = math.radians(wind_toward_deg)
    rate_ms, ratio, _, _ = surface_head(
        bed, midflame_wind_ms, math.cos(toward), math.sin(toward), slope
    )
    intensity = bed.heat_kj_m2 * rate_ms
    return SurfaceFire(rate_ms, ratio, intensity, byram_flame_length_m(intensity))
