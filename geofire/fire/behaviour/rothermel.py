"""Rothermel's (1972) fuel bed with Albini's (1976) changes, as Behave computes it.

Nothing here depends on wind or slope. A `FUEL_COMPLEX` is worked out once for each fuel model, and
leaves only the moisture of dead fuel to be put in, which differs by zone and by hour.
The equations run in their published units (ft, lb, Btu, min); a `FuelBed` is SI.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel
from geofire.fire.behaviour.fuel_models import (
    FUEL_MODELS,
    SAV_10H_PER_FT,
    SAV_100H_PER_FT,
    TABLE_LENGTH,
    FuelModel,
)
from geofire.grid import Floats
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

    @property
    def dead(self) -> tuple[float, float, float]:
        return float(self.dead_1h), float(self.dead_10h), float(self.dead_100h)


class FuelBed(NamedTuple):
    calm_rate_ms: float
    wind_coefficient: float  # The wind factor is this x (midflame m/s) ** wind_exponent.
    wind_exponent: float
    slope_coefficient: float  # The slope factor is this x (rise / run) ** 2.
    wind_limit_ms: float
    heat_kj_m2: float  # Fireline intensity is this x the spread rate.
    depth_m: float


# Each triple weighs the moisture of 1 h, 10 h and 100 h fuel.
FUEL_COMPLEX = np.dtype(
    [
        *((name, np.float64, 3) for name in ("area_shares", "fine_shares", "sink_per_moisture")),
        *(
            (name, np.float64)
            for name in (
                "dead_extinction",
                "dead_reaction",  # The reaction intensity of each, before moisture damps it.
                "live_reaction",
                "live_moisture",
                "live_extinction_gain",
                "dry_sink",  # The heat sink with no water in the dead fuel.
                "flux_ratio",
                "residence_minutes",
                "wind_coefficient",
                "wind_exponent",
                "slope_coefficient",
                "depth_m",
                "has_wind_limit",
            )
        ),
    ],
    align=True,
)


class _Particles(NamedTuple):
    load: float
    sav: float
    moisture: float = 0.0  # if it is alive
    time_lag: int = 0  # if it is dead: 0 for 1 h, 1 for 10 h and 2 for 100 h


def cured_share(herbaceous_moisture: float) -> float:
    """The share of a dynamic model's herbaceous load that is dead."""
    if herbaceous_moisture < 0.3:
        return 1.0
    return 1.333 - 1.11 * herbaceous_moisture if herbaceous_moisture <= 1.2 else 0.0


@kernel
def fuel_bed(fuel: np.record, dead: tuple[float, float, float]) -> FuelBed:
    """A `FUEL_COMPLEX`, with its dead fuel at these moistures."""
    reaction = fuel.dead_reaction * _damping(_sum(fuel.area_shares, dead) / fuel.dead_extinction)
    dryness = 1 - _sum(fuel.fine_shares, dead) / fuel.dead_extinction
    live_extinction = max(fuel.live_extinction_gain * dryness - 0.226, fuel.dead_extinction)
    reaction += fuel.live_reaction * _damping(fuel.live_moisture / live_extinction)
    heat_sink = fuel.dry_sink + _sum(fuel.sink_per_moisture, dead)
    return FuelBed(
        reaction * fuel.flux_ratio / heat_sink * MS_PER_FT_MIN if reaction else 0.0,
        fuel.wind_coefficient,
        fuel.wind_exponent,
        fuel.slope_coefficient,
        0.9 * reaction * MS_PER_FT_MIN if fuel.has_wind_limit else math.inf,
        reaction * fuel.residence_minutes * KJ_PER_BTU / M_PER_FT**2,
        fuel.depth_m,
    )


@kernel
def _sum(weights: Floats, dead: tuple[float, float, float]) -> float:
    return float(weights[0] * dead[0] + weights[1] * dead[1] + weights[2] * dead[2])


@kernel
def _damping(wetness: float) -> float:
    return 1 - 2.59 * wetness + 5.11 * wetness**2 - 3.52 * wetness**3 if wetness < 1 else 0.0


@lru_cache(maxsize=64)
def fuel_complexes(herbaceous: float, woody: float, wind_limit: bool) -> NDArray[np.void]:
    """At this moisture of live fuel, by fuel model number; all zero where none burns."""
    table = np.zeros(TABLE_LENGTH, FUEL_COMPLEX)
    for number, model in FUEL_MODELS.items():
        for name, value in _fuel_complex(model, herbaceous, woody).items():
            table[name][number] = value
    table["has_wind_limit"] = wind_limit
    return table


def _fuel_complex(model: FuelModel, herbaceous: float, woody: float) -> dict[str, Any]:
    dead, live = _dead_and_live(model, herbaceous, woody)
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
    reaction_per_load = reaction_velocity * model.heat_btu_lb * _MINERAL_DAMPING

    area = sum(p.load * p.sav for p in everything)
    heated = [bulk_density * p.load * p.sav / area * math.exp(-138 / p.sav) for p in everything]
    dead_areas = _by_time_lag(dead, [p.load * p.sav for p in dead])
    fine_dead = _by_time_lag(dead, [p.load * math.exp(-138 / p.sav) for p in dead])
    fine_live = sum(p.load * math.exp(-500 / p.sav) for p in live)
    wind_exponent = 0.02526 * sav**0.54
    wind_coefficient = (
        7.47
        * math.exp(-0.133 * sav**0.55)
        * relative_packing ** (-0.715 * math.exp(-3.59e-4 * sav))
    )
    return {
        "area_shares": dead_areas / dead_areas.sum(),
        "fine_shares": fine_dead / fine_dead.sum(),
        "sink_per_moisture": 1116 * _by_time_lag(dead, heated[: len(dead)]),
        "dead_extinction": model.dead_extinction,
        "dead_reaction": reaction_per_load * _net_load(dead),
        "live_reaction": reaction_per_load * _net_load(live),
        "live_moisture": _area_weighted(live, [p.moisture for p in live]) if live else 0.0,
        "live_extinction_gain": 2.9 * fine_dead.sum() / fine_live if live else 0.0,
        "dry_sink": np.dot(heated, [250 + 1116 * p.moisture for p in everything]),
        "flux_ratio": math.exp((0.792 + 0.681 * sav**0.5) * (packing + 0.1)) / (192 + 0.2595 * sav),
        "residence_minutes": 384 / sav,
        "wind_coefficient": wind_coefficient / MS_PER_FT_MIN**wind_exponent,
        "wind_exponent": wind_exponent,
        "slope_coefficient": 5.275 * packing**-0.3,
        "depth_m": model.depth_ft * M_PER_FT,
    }


def _dead_and_live(
    model: FuelModel, herbaceous_moisture: float, woody_moisture: float
) -> tuple[list[_Particles], list[_Particles]]:
    load_1h, load_10h, load_100h, herbaceous, woody = model.loads_lb_ft2
    sav_1h, sav_herbaceous, sav_woody = model.savs_per_ft
    cured = herbaceous * cured_share(herbaceous_moisture) if model.cures else 0.0
    dead = [
        _Particles(load_1h, sav_1h),
        _Particles(load_10h, SAV_10H_PER_FT, time_lag=1),
        _Particles(load_100h, SAV_100H_PER_FT, time_lag=2),
        _Particles(cured, sav_herbaceous),
    ]
    live = [
        _Particles(herbaceous - cured, sav_herbaceous, herbaceous_moisture),
        _Particles(woody, sav_woody, woody_moisture),
    ]
    return [p for p in dead if p.load > 0], [p for p in live if p.load > 0]


def _area_weighted(group: list[_Particles], values: list[float]) -> float:
    areas = [particles.load * particles.sav for particles in group]
    return sum(area * value for area, value in zip(areas, values, strict=True)) / sum(areas)


def _by_time_lag(dead: list[_Particles], values: list[float]) -> Floats:
    return np.bincount([particles.time_lag for particles in dead], values, 3).astype(float)


def _net_load(group: list[_Particles]) -> float:
    """Of the dead or the live fuel."""
    sizes = [sum(p.sav >= edge for edge in _SIZE_CLASS_EDGES_PER_FT) for p in group]
    load = sum(
        particles.load * _area_weighted(group, [other == size for other in sizes])
        for particles, size in zip(group, sizes, strict=True)
    )
    return load * (1 - _TOTAL_MINERAL)
