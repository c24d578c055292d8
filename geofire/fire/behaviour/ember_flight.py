"""How far an ember can fly over level ground, by Albini's models as Behave computes them.

Winds are at 20 ft. Albini's formulas are in feet, miles and mph, but for the crown fire's.
"""

import math
from typing import NamedTuple

from geofire.compiled import kernel_apart
from geofire.units import KJ_PER_BTU, M_PER_FT, M_PER_MILE, MS_PER_MPH

_M_PER_INCH = M_PER_FT / 12
_LEAST_PLUME_KW_M = 1000.0
_EMBER_DIAMETER_MM = 0.5  # on landing, as Behave takes it
_GRAVITY_M_S2 = 9.82
_PLUME_STEP = 0.2  # in canopy heights
_PROFILE = 2.94  # The wind at z canopy heights above the canopy goes as 1 + ln(1 + this x z).


class TreeSpecies(NamedTuple):
    """One tree's flame height in feet and its duration, each a x (diameter in inches) ** b."""

    flame: tuple[float, float]
    duration: tuple[float, float]


DOUGLAS_FIR = TreeSpecies(flame=(15.7, 0.451), duration=(10.7, -0.278))


@kernel_apart
def glide_m(loft_m: float, wind_ms: float, cover_height_m: float) -> float:
    """From this height, over this cover. An open canopy counts for half of its height."""
    loft_ft = loft_m / M_PER_FT
    cover_ft = max(cover_height_m / M_PER_FT, 2.2 * loft_ft**0.337 - 4)
    if loft_ft <= 0 or cover_ft <= 0:
        return 0.0
    ratio = loft_ft / cover_ft
    shape = 0.362 + math.sqrt(ratio) * math.log(ratio) / 2
    return max(7.18e-4 * wind_ms / MS_PER_MPH * math.sqrt(cover_ft) * shape * M_PER_MILE, 0.0)


@kernel_apart
def surface_fire_reach_m(intensity_kw_m: float, wind_ms: float, cover_height_m: float) -> float:
    """From a wind-driven surface fire (Albini 1983), with the drift as the ember rises."""
    mph = wind_ms / MS_PER_MPH
    if mph <= 0:
        return 0.0
    btu_ft_s = intensity_kw_m * M_PER_FT / KJ_PER_BTU
    loft_ft = 1.055 * math.sqrt(322 * (0.474 * mph) ** -1.01 * btu_ft_s)
    drift_m = 2.78e-4 * mph * loft_ft**0.643 * M_PER_MILE
    return float(drift_m + glide_m(loft_ft * M_PER_FT, wind_ms, cover_height_m))


@kernel_apart
def torching_loft_m(species: TreeSpecies, trees: int, diameter_m: float, height_m: float) -> float:
    """How high a group of torching trees lifts an ember (Albini 1979)."""
    inches = diameter_m / _M_PER_INCH
    flame_m = species.flame[0] * inches ** species.flame[1] * trees**0.4 * M_PER_FT
    duration = species.duration[0] * inches ** species.duration[1] * trees**-0.2
    if height_m >= flame_m:
        scale, power = 4.24, 0.332
    elif height_m >= flame_m / 2:
        scale, power = 3.64, 0.391
    else:
        scale, power = (2.78, 0.418) if duration < 3.5 else (4.70, 0.0)
    return float(scale * duration**power * flame_m + height_m / 2)


@kernel_apart
def crown_fire_reach_m(intensity_kw_m: float, wind_ms: float, height_m: float) -> float:
    """From an active crown fire (Albini, Alexander & Cruz 2012). Lengths are in canopy heights.

    At one intensity this falls as the wind rises, because the plume lies down.
    """
    if intensity_kw_m < _LEAST_PLUME_KW_M or wind_ms <= 0:
        return 0.0
    canopy_wind_ms = wind_ms / (1 + math.log1p(_PROFILE * 20 * M_PER_FT / height_m))
    froude = canopy_wind_ms / math.sqrt(_GRAVITY_M_S2 * height_m)
    size = 1 + _EMBER_DIAMETER_MM / (0.064 * height_m)
    heat = 7.791e-3 * intensity_kw_m / (height_m * canopy_wind_ms)
    along, up = _leaves_the_plume(heat, froude, size)
    up = max(up, 0.0)
    start = math.sqrt(size / (size + up))
    end = math.sqrt(size / (size - 0.34))
    ratio = end / start
    tail = math.log((ratio + 1) / (ratio - 1)) - math.log((end + 1) / (end - 1))
    fall = 1 + math.log1p(_PROFILE * up) - start + tail / ratio
    return height_m * (along + 10.9 * froude * math.sqrt(up + size) * fall)


@kernel_apart
def _leaves_the_plume(heat: float, froude: float, size: float) -> tuple[float, float]:
    """How far downwind and how high the plume's lower edge is, where it last bears the ember."""
    tip = 1 + heat
    for _ in range(30):  # Newton's method, for tip ln(tip) = heat
        tip = (tip + heat) / (1 + math.log(tip))
    log_tip = math.log(tip)
    z = (tip - 1) / _PROFILE
    inflow = z + tip * log_tip**2
    flame_mass = 0.468 * tip * log_tip
    u = 1.3765 * inflow / flame_mass
    w = 1.4 * z * u / (froude * math.sqrt(tip - 1 + tip * log_tip**2))
    speed = math.sqrt(u * u + w * w)
    width = flame_mass / (0.6 * speed)
    x = z * u / w
    lift = flame_mass * w
    pressure = 0.3 * w**2
    edge = width * w / (2 * speed), 0.0
    while pressure >= 0.00838 * (z - width * u / (2 * speed) + size) / froude**2:
        edge = x + width * w / (2 * speed), z - width * u / (2 * speed)
        rise = _PLUME_STEP * w / speed
        x += _PLUME_STEP * u / speed
        z += rise
        lift += 2 * flame_mass * rise / (3 * froude**2 * speed)
        stretch = 1 + _PROFILE * z
        mass = 0.34 * stretch * math.log(stretch) + 0.2735 * flame_mass
        u = (z + 0.34 * stretch * math.log(stretch) ** 2 + 0.3765 * inflow) / mass
        w = lift / mass
        speed = math.sqrt(u * u + w * w)
        warmth = 1 + 2 * flame_mass / (3 * mass)
        width = mass * warmth / speed
        pressure = w**2 / (2 * warmth)
    return edge
