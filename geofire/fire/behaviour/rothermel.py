"""Rothermel's (1972) fuel bed with Albini's (1976) changes, as Behave computes it.

Everything here is independent of wind and slope, so it is worked out once for each fuel model.
The equations run in their published units (ft, lb, Btu, min); a `FuelBed` is SI.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.fire.behaviour.fuel_models import (
    FUEL_MODELS,
    SAV_10H_PER_FT,
    SAV_100H_PER_FT,
    TABLE_LENGTH,
    FuelModel,
)
from geofire.units import KJ_PER_BTU, M_PER_FT, MS_PER_FT_MIN

_PARTICLE_DENSITY_LB_FT3 = 32.0
_TOTAL_MINERAL = 0.0555
_MINERAL_DAMPING = 0.174 * 0.010**-0.19
_SIZE_CLASS_EDGES_PER_FT = (16, 48, 96, 192, 1200)


class Moisture(NamedTuple):
    """Fuel moisture as fractions of oven-dry weight."""

    dead_1h: float
    dead_10h: float
    dead_100h: float
    herbaceous: float
    woody: float


class FuelBed(NamedTuple):
    calm_rate_ms: float
    wind_coefficient: float  # The wind factor is this x (midflame m/s) ** wind_exponent.
    wind_exponent: float
    slope_coefficient: float  # The slope factor is this x (rise / run) ** 2.
    wind_limit_ms: float
    heat_kj_m2: float  # Fireline intensity is this x the spread rate.
    depth_m: float


class _Particles(NamedTuple):
    load: float
    sav: float
    moisture: float


def cured_share(herbaceous_moisture: float) -> float:
    """The share of a dynamic model's herbaceous load that is dead."""
    if herbaceous_moisture < 0.3:
        return 1.0
    return 1.333 - 1.11 * herbaceous_moisture if herbaceous_moisture <= 1.2 else 0.0


def fuel_bed(model: FuelModel, moisture: Moisture, *, wind_limit: bool) -> FuelBed:
    dead, live = _dead_and_live(model, moisture)
    everything = dead + live
    sav = _area_weighted(everything, [particles.sav for particles in everything])
    bulk_density = sum(particles.load for particles in everything) / model.depth_ft
    packing = bulk_density / _PARTICLE_DENSITY_LB_FT3
    relative_packing = packing / (3.348 * sav**-0.8189)

    shape = 133 * sav**-0.7913
    reaction_velocity = (
        sav**1.5
        / (495 + 0.0594 * sav**1.5)
        * (relative_packing * math.exp(1 - relative_packing)) ** shape
    )
    damped_load = _damped_net_load(dead, model.dead_extinction)
    if live:
        damped_load += _damped_net_load(live, _live_extinction(dead, live, model.dead_extinction))
    reaction_intensity = reaction_velocity * damped_load * model.heat_btu_lb * _MINERAL_DAMPING

    flux_ratio = math.exp((0.792 + 0.681 * sav**0.5) * (packing + 0.1)) / (192 + 0.2595 * sav)
    heat_sink = bulk_density * _area_weighted(
        everything, [math.exp(-138 / p.sav) * (250 + 1116 * p.moisture) for p in everything]
    )
    wind_exponent = 0.02526 * sav**0.54
    wind_coefficient = (
        7.47
        * math.exp(-0.133 * sav**0.55)
        * relative_packing ** (-0.715 * math.exp(-3.59e-4 * sav))
    )
    residence_minutes = 384 / sav
    return FuelBed(
        calm_rate_ms=reaction_intensity * flux_ratio / heat_sink * MS_PER_FT_MIN,
        wind_coefficient=wind_coefficient / MS_PER_FT_MIN**wind_exponent,
        wind_exponent=wind_exponent,
        slope_coefficient=5.275 * packing**-0.3,
        wind_limit_ms=0.9 * reaction_intensity * MS_PER_FT_MIN if wind_limit else math.inf,
        heat_kj_m2=reaction_intensity * residence_minutes * KJ_PER_BTU / M_PER_FT**2,
        depth_m=model.depth_ft * M_PER_FT,
    )


@lru_cache(maxsize=64)
def fuel_bed_table(moisture: Moisture, wind_limit: bool) -> NDArray[np.void]:
    """Records with the fields of `FuelBed`, by fuel model number; all zero where none burns."""
    table = np.zeros(TABLE_LENGTH, [(field, np.float64) for field in FuelBed._fields])
    for number, model in FUEL_MODELS.items():
        table[number] = fuel_bed(model, moisture, wind_limit=wind_limit)
    return table


def _dead_and_live(
    model: FuelModel, moisture: Moisture
) -> tuple[list[_Particles], list[_Particles]]:
    load_1h, load_10h, load_100h, herbaceous, woody = model.loads_lb_ft2
    sav_1h, sav_herbaceous, sav_woody = model.savs_per_ft
    cured = herbaceous * cured_share(moisture.herbaceous) if model.cures else 0.0
    dead = [
        _Particles(load_1h, sav_1h, moisture.dead_1h),
        _Particles(load_10h, SAV_10H_PER_FT, moisture.dead_10h),
        _Particles(load_100h, SAV_100H_PER_FT, moisture.dead_100h),
        _Particles(cured, sav_herbaceous, moisture.dead_1h),
    ]
    live = [
        _Particles(herbaceous - cured, sav_herbaceous, moisture.herbaceous),
        _Particles(woody, sav_woody, moisture.woody),
    ]
    return [p for p in dead if p.load > 0], [p for p in live if p.load > 0]


def _area_weighted(group: list[_Particles], values: list[float]) -> float:
    areas = [particles.load * particles.sav for particles in group]
    return sum(area * value for area, value in zip(areas, values, strict=True)) / sum(areas)


def _damped_net_load(group: list[_Particles], extinction: float) -> float:
    """The net load of the dead or the live fuel, times its moisture damping."""
    sizes = [sum(p.sav >= edge for edge in _SIZE_CLASS_EDGES_PER_FT) for p in group]
    load = sum(
        particles.load * _area_weighted(group, [other == size for other in sizes])
        for particles, size in zip(group, sizes, strict=True)
    )
    wetness = _area_weighted(group, [particles.moisture for particles in group]) / extinction
    damping = 1 - 2.59 * wetness + 5.11 * wetness**2 - 3.52 * wetness**3 if wetness < 1 else 0.0
    return load * (1 - _TOTAL_MINERAL) * damping


def _live_extinction(
    dead: list[_Particles], live: list[_Particles], dead_extinction: float
) -> float:
    fine_dead = [p.load * math.exp(-138 / p.sav) for p in dead]
    fine_live = sum(p.load * math.exp(-500 / p.sav) for p in live)
    water = sum(load * p.moisture for load, p in zip(fine_dead, dead, strict=True))
    dryness = 1 - water / sum(fine_dead) / dead_extinction
    return max(2.9 * sum(fine_dead) / fine_live * dryness - 0.226, dead_extinction)
