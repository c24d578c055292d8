"""Healthy, burning and dead fuel inside a zone."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from geofire.fire.behaviour.fuel_models import FUEL_MODELS, TABLE_LENGTH
from geofire.grid import Floats, Integers, Mask
from geofire.settings.model import FireSettings
from geofire.units import KG_PER_LB, M_PER_FT, ZONE_M

# The multinomial's E[QH] holds eta - 1, so a zone of one unit could not grow a fire.
_FEWEST_UNITS = 2


@dataclass(frozen=True, eq=False)
class FuelLevels:
    """The paper's H, Q and D, as shares of each zone's fuel. They sum to 1."""

    healthy: Floats
    burning: Floats
    dead: Floats

    @classmethod
    def untouched(cls, shape: tuple[int, ...]) -> "FuelLevels":
        return cls(np.ones(shape), np.zeros(shape), np.zeros(shape))

    def put_out(self, zones: Mask) -> "FuelLevels":
        quenched = self.burning * zones
        return FuelLevels(self.healthy, self.burning - quenched, self.dead + quenched)

    def lit(self, share: Floats) -> "FuelLevels":
        """After `share` of the fuel catches, or as much as is still healthy."""
        caught = np.minimum(share, self.healthy)
        return FuelLevels(self.healthy - caught, self.burning + caught, self.dead)


@dataclass(frozen=True, eq=False)
class ZoneFuel:
    """The constants of burning, for one step."""

    units: Floats  # eta
    burnout: Floats  # xi
    growth: float  # lambda x eta
    first_lit_share: float  # Q_init / eta
    spent_share: float

    @classmethod
    def from_fuel_models(
        cls, fuel_model: Integers, settings: FireSettings, step_minutes: float
    ) -> "ZoneFuel":
        units, burnout = _tables(settings, step_minutes)
        growth = settings.growth_per_10_minutes * step_minutes / 10
        return cls(
            units[fuel_model],
            burnout[fuel_model],
            growth,
            settings.first_lit_share,
            settings.spent_share,
        )

    def burn(self, levels: FuelLevels) -> FuelLevels:
        """One step of the paper's difference equations. A dying zone with little left goes out."""
        caught = levels.lit(self.growth * levels.burning * levels.healthy)
        died = self.burnout * levels.burning
        burning = caught.burning - died
        after = FuelLevels(caught.healthy, burning, levels.dead + died)
        return after.put_out((burning < self.spent_share) & (burning < levels.burning))


@lru_cache(maxsize=16)
def burning_by_age(settings: FireSettings, step_minutes: float, steps: int) -> Floats:
    """The share of a zone's fuel that is alight, by the steps since it ignited and its model."""
    fuel = ZoneFuel.from_fuel_models(np.arange(TABLE_LENGTH), settings, step_minutes)
    levels = [FuelLevels.untouched(fuel.units.shape).lit(np.asarray(fuel.first_lit_share))]
    for _ in range(steps):
        levels.append(fuel.burn(levels[-1]))
    return np.array([each.burning for each in levels])


@lru_cache(maxsize=16)
def _tables(settings: FireSettings, step_minutes: float) -> tuple[Floats, Floats]:
    units = np.full(TABLE_LENGTH, float(_FEWEST_UNITS))
    burnout = np.ones(TABLE_LENGTH)
    for number, model in FUEL_MODELS.items():
        load = sum(model.loads_lb_ft2)
        zone_kg = load * KG_PER_LB * (ZONE_M / M_PER_FT) ** 2
        units[number] = max(round(zone_kg / settings.fuel_unit_kg), _FEWEST_UNITS)
        fine = (model.loads_lb_ft2[0] + model.loads_lb_ft2[3]) / load
        minutes = (
            fine * settings.fine_burnout_minutes + (1 - fine) * settings.coarse_burnout_minutes
        )
        burnout[number] = -math.expm1(-step_minutes / minutes)
    return units, burnout
