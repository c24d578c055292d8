"""The ellipses in which fire spreads in one zone, under one wind and at one moisture.

An ellipse with the ignition at its rear focus makes the time for a move v on the map

    slowness * sqrt(|v|^2 + (gradient . v)^2) - drift . v

where the root is the move's length on the sloping ground. Moves are in zones, east and north.
Each zone has an ellipse for its surface fire, and one for its crown fire if that can start.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from geofire.compiled import kernel
from geofire.fire.behaviour import crown
from geofire.fire.behaviour.rothermel import fuel_bed
from geofire.fire.behaviour.surface import (
    eccentricity,
    finney_crown_fill,
    surface_head,
    wind_adjustment_factor,
)
from geofire.fire.growth.landscape import SMOULDERING_MS, Conditions, Layers, moisture_of
from geofire.fire.weather.terrain_wind import bend, heading
from geofire.fire.weather.wind import Wind
from geofire.units import ZONE_M

_ELLIPSE = [
    (name, np.float32)
    for name in ("slowness", "drift_east", "drift_north", "eccentricity", "heat_kj_m2")
]
SURFACE_ELLIPSE = np.dtype(
    [
        *_ELLIPSE,
        ("gradient_east", np.float32),
        ("gradient_north", np.float32),
        ("period", np.int16),  # the wind period that it holds for, counted from 1
        ("can_crown", np.int16),
    ],
    align=True,
)
CROWN_ELLIPSE = np.dtype(
    [
        *_ELLIPSE,
        ("critical_kw_m", np.float32),
        ("is_active", np.int32),
        ("hot_pace", np.float32),  # minutes a zone: a slower surface fire lights no crowns
        # Moves of one minute, east + i north: in the crowns along each side of the sector that
        # catches, and on the surface to where the tangent from there touches its ellipse.
        ("runs", np.complex64, 2),
        ("flanks", np.complex64, 2),
    ],
    align=True,
)

# A stretch of steady wind, within one spell of the `MoistureTable`. (east, north) is the unit
# vector on the grid that it blows toward.
WIND_PERIOD = np.dtype(
    [
        *((name, np.float64) for name in ("start", "end", "speed_ms", "east", "north")),
        ("spell", np.int64),
    ],
    align=True,
)

_DAMP_BUT_BURNS = (0.1, 0.1, 0.1)  # moistures of dead fuel

Vector2 = tuple[Any, Any]


@lru_cache(maxsize=256)
def wind_periods(winds: tuple[tuple[float, Wind, int], ...], grid_north_deg: float) -> np.ndarray:
    """From each wind, with the minute at which it sets in and the spell of moisture."""
    ends = [start for start, *_ in winds[1:]] + [math.inf]
    periods = []
    for (start, wind, spell), end in zip(winds, ends, strict=True):
        toward = heading(wind, grid_north_deg)
        periods.append((start, end, wind.speed_ms, toward.real, toward.imag, spell))
    return np.array(periods, WIND_PERIOD)


@kernel
def fill_ellipses(
    surface: np.record,
    crown_ellipse: np.record,
    layers: Layers,
    conditions: Conditions,
    zone: int,
    wind: np.record,
) -> None:
    """`zone` is a flat index."""
    dead = moisture_of(layers, conditions.moisture.fractions, zone, wind.spell)
    bed = fuel_bed(conditions.fuels[layers.fuel_model.flat[zone]], dead)
    slope = layers.slope.flat[zone]
    up = (np.float32(0), np.float32(1))
    if slope != 0:
        slope = math.tan(slope * np.float32(math.pi / 180))
        facing = (layers.aspect.flat[zone] - np.float32(conditions.grid_north_deg)) * np.float32(
            math.pi / 180
        )
        up = -np.sin(facing), -np.cos(facing)
    surface.gradient_east = slope * up[0]
    surface.gradient_north = slope * up[1]
    wind_ms, east, north = _wind_in_zone(wind, layers, zone)
    toward = east * up[0] + north * up[1], east * up[1] - north * up[0]

    # Where a canopy layer is NaN, every comparison fails and the ground is open.
    cover = layers.canopy_cover.flat[zone]
    height_m = layers.canopy_height.flat[zone]
    shelter = wind_adjustment_factor(bed.depth_m, height_m, finney_crown_fill(cover / 100))
    rate_ms, ratio, head_up, head_across = surface_head(
        bed, wind_ms * shelter, toward[0], toward[1], slope
    )
    sized_up = min(wind.spell, len(conditions.rate_factors) - 1), layers.fuel_model.flat[zone]
    factor, least_ms = conditions.rate_factors[sized_up], conditions.least_rates_ms[sized_up]
    if rate_ms == 0 and least_ms > SMOULDERING_MS:  # It was seen to burn, so it has flames.
        bed = fuel_bed(conditions.fuels[layers.fuel_model.flat[zone]], _DAMP_BUT_BURNS)
    rate_ms = max(factor * rate_ms, least_ms)
    _set_ellipse(surface, rate_ms, ratio, (head_up, head_across), up, slope)
    surface.heat_kj_m2 = bed.heat_kj_m2
    surface.can_crown = 0

    if conditions.crown_fire and cover > crown.LEAST_COVER_PERCENT:
        base_m = layers.canopy_base_height.flat[zone]
        density = layers.canopy_bulk_density.flat[zone]
        # A size-up changes how fast the fire goes, and not where it crowns.
        critical = factor * crown.critical_intensity_kw_m(base_m, conditions.foliar_moisture)
        intensity = bed.heat_kj_m2 * rate_ms
        if density > 0 and height_m > 0 and intensity > 0 and intensity >= critical:
            rate_ms, crown_ellipse.is_active = crown.crown_fire(wind_ms, density, dead[0])
            # In a calm, trees torch where they stand.
            rate_ms = max(factor * rate_ms, SMOULDERING_MS)
            _set_ellipse(
                crown_ellipse,
                rate_ms,
                crown.crown_length_to_width(wind_ms),
                toward,
                up,
                slope,
            )
            crown_ellipse.heat_kj_m2 = crown.canopy_heat_kj_m2(density, height_m, base_m)
            crown_ellipse.critical_kw_m = critical
            head = complex(head_up, head_across)
            _set_crown_sector(
                surface, crown_ellipse, head, complex(toward[0], toward[1]), up, slope
            )
            surface.can_crown = 1


@kernel
def _wind_in_zone(wind: np.record, layers: Layers, zone: int) -> tuple[Any, Any, Any]:
    """Its speed, and the unit vector that it blows toward."""
    toward = complex(wind.east, wind.north)
    change = bend(
        toward, complex(layers.bend_east.flat[zone]), complex(layers.bend_north.flat[zone])
    )
    local = toward + change
    gain = math.sqrt(local.real**2 + local.imag**2) if change != 0 else 1.0
    if gain == 0:
        return 0.0, wind.east, wind.north
    return wind.speed_ms * gain, local.real / gain, local.imag / gain


@kernel
def _set_ellipse(
    ellipse: np.record, rate_ms: float, ratio: float, head: Vector2, up: Vector2, slope: float
) -> None:
    """`head` is (upslope, to its right), and `up` is (east, north)."""
    stretch = eccentricity(ratio)
    slowness = ZONE_M / (60 * rate_ms * (1 - stretch))
    # A step upslope on the map is longer on the ground.
    drift_up = slowness * stretch * head[0] * math.sqrt(1 + slope * slope)
    drift_across = slowness * stretch * head[1]
    ellipse.slowness = slowness
    ellipse.eccentricity = stretch
    ellipse.drift_east = drift_up * up[0] + drift_across * up[1]
    ellipse.drift_north = drift_up * up[1] - drift_across * up[0]


@kernel
def _set_crown_sector(
    surface: np.record,
    crown_ellipse: np.record,
    head: complex,
    downwind: complex,
    up: Vector2,
    slope: float,
) -> None:
    """Find the directions in which the crowns catch. Here they are upslope + i to its right."""
    stretch = np.float64(surface.eccentricity)
    slowness = np.float64(surface.slowness)
    spare = surface.heat_kj_m2 * ZONE_M / (60 * slowness * crown_ellipse.critical_kw_m)
    cosine = (1 + stretch**2 - spare**2) / (2 * stretch)
    if not cosine > -1:
        crown_ellipse.hot_pace = np.inf
        return
    cosine = min(cosine, 1.0)
    crown_ellipse.hot_pace = slowness * (1 - stretch * cosine)
    for side in range(2):
        turn = complex(cosine, (2 * side - 1) * math.sqrt(1 - cosine**2))
        run = head * turn
        reach = 1 / (
            crown_ellipse.slowness * (1 - crown_ellipse.eccentricity * (run / downwind).real)
        )
        # The tangent from the end of that run touches the surface ellipse this much farther round.
        farther = min(1 / (slowness * reach) + stretch * cosine, 1.0)
        turn *= complex(farther, (2 * side - 1) * math.sqrt(1 - farther**2))
        flank = head * turn / (slowness * (1 - stretch * turn.real))
        crown_ellipse.runs[side] = _on_the_map(run * reach, up, slope)
        crown_ellipse.flanks[side] = _on_the_map(flank, up, slope)


@kernel
def _on_the_map(move: complex, up: Vector2, slope: float) -> complex:
    upslope = move.real / math.sqrt(1 + slope * slope)
    return complex(upslope * up[0] + move.imag * up[1], upslope * up[1] - move.imag * up[0])


@kernel
def farthest_point(
    ellipse: np.record, surface: np.record, east: float, north: float
) -> tuple[float, float]:
    """Of the moves that take one minute, the one that gets farthest along (east, north).

    There the gradient of the time is `pace` times that direction, which gives a quadratic.
    """
    rise_east = np.float64(surface.gradient_east)
    rise_north = np.float64(surface.gradient_north)
    flatten = 1 / (1 + rise_east**2 + rise_north**2)
    drift_east = np.float64(ellipse.drift_east)
    drift_north = np.float64(ellipse.drift_north)
    normal_rise = east * rise_east + north * rise_north
    drift_rise = drift_east * rise_east + drift_north * rise_north
    square = 1 - flatten * normal_rise**2
    linear = east * drift_east + north * drift_north - flatten * normal_rise * drift_rise
    constant = drift_east**2 + drift_north**2 - flatten * drift_rise**2 - ellipse.slowness**2
    root = math.sqrt(linear**2 - square * constant)
    pace = (root - linear) / square
    rise = flatten * (drift_rise + pace * normal_rise)
    scale = 1 / (pace * root)
    return (
        float(scale * (drift_east + pace * east - rise * rise_east)),
        float(scale * (drift_north + pace * north - rise * rise_north)),
    )


@kernel
def head_minutes(ellipse: np.record) -> float:
    """For its head to run one zone over the ground."""
    return float(ellipse.slowness * (1 - ellipse.eccentricity))


@kernel
def ground_length(surface: np.record, east: np.float32, north: np.float32) -> float:
    rise = surface.gradient_east * east + surface.gradient_north * north
    return math.sqrt(east * east + north * north + rise * rise)


@kernel
def minutes_along(ellipse: np.record, length: float, east: np.float32, north: np.float32) -> float:
    return ellipse.slowness * length - ellipse.drift_east * east - ellipse.drift_north * north


@kernel
def front_rate_ms(ellipse: np.record, length: float, minutes: float) -> float:
    """The speed of the edge along its own normal, where a ray of this length and time meets it."""
    squared = ellipse.eccentricity**2 - 1 + 2 * minutes / (ellipse.slowness * length)
    return ZONE_M / (
        60 * ellipse.slowness * math.sqrt(max(squared, (1 - ellipse.eccentricity) ** 2))
    )
