"""A surface fire under wind and slope: its head, its ellipse and its flames.

Rates and directions are measured on the sloping ground.
"""

import math

from geofire.compiled import kernel
from geofire.fire.behaviour.rothermel import FuelBed
from geofire.units import KJ_PER_BTU, M_PER_FT, MS_PER_MPH


@kernel
def surface_head(
    bed: FuelBed, midflame_wind_ms: float, wind_up: float, wind_across: float, slope: float
) -> tuple[float, float, float, float]:
    """The head rate in m/s, the length-to-width ratio, and the head's direction.

    Both directions are unit vectors (upslope, to the right of upslope); `slope` is rise over run.
    """
    wind_factor = bed.wind_coefficient * midflame_wind_ms**bed.wind_exponent
    up = wind_factor * wind_up + bed.slope_coefficient * slope * slope
    across = wind_factor * wind_across
    factor = math.sqrt(up * up + across * across)
    if factor == 0 or bed.calm_rate_ms == 0:
        return bed.calm_rate_ms, 1.0, 1.0, 0.0
    up /= factor
    across /= factor
    effective_wind_ms = midflame_wind_ms
    if slope != 0:
        effective_wind_ms = (factor / bed.wind_coefficient) ** (1 / bed.wind_exponent)
    if effective_wind_ms > bed.wind_limit_ms:
        effective_wind_ms = bed.wind_limit_ms
        factor = bed.wind_coefficient * effective_wind_ms**bed.wind_exponent
    return bed.calm_rate_ms * (1 + factor), length_to_width(effective_wind_ms), up, across


@kernel
def length_to_width(effective_wind_ms: float) -> float:
    """Anderson's (1983) curve, shifted to 1 in calm air and capped at 8, as in Behave."""
    mph = effective_wind_ms / MS_PER_MPH
    return max(
        1.0, min(0.936 * math.exp(0.1147 * mph) + 0.461 * math.exp(-0.0692 * mph) - 0.397, 8)
    )


@kernel
def eccentricity(length_to_width: float) -> float:
    """With the ignition at the rear focus, the rate at angle t is head (1 - e) / (1 - e cos t)."""
    return math.sqrt(1 - 1 / (length_to_width * length_to_width))


@kernel
def byram_flame_length_m(intensity_kw_m: float) -> float:
    return 0.45 * (intensity_kw_m * (M_PER_FT / KJ_PER_BTU)) ** 0.46 * M_PER_FT


@kernel
def wind_adjustment_factor(fuel_depth_m: float, canopy_height_m: float, crown_fill: float) -> float:
    """Midflame wind over 20 ft wind (Albini & Baughman 1979)."""
    height_ft = canopy_height_m / M_PER_FT
    if crown_fill >= 0.05 and height_ft >= 6:
        return 0.555 / (math.sqrt(crown_fill * height_ft) * _log_profile(height_ft))
    return 1.83 / _log_profile(fuel_depth_m / M_PER_FT)


@kernel
def finney_crown_fill(canopy_cover: float) -> float:
    """The share of the canopy's volume that crowns fill, from cover as a fraction (FARSITE)."""
    return canopy_cover * (math.pi / 12)


@kernel
def _log_profile(height_ft: float) -> float:
    return math.log((20 + 0.36 * height_ft) / (0.13 * height_ft))
