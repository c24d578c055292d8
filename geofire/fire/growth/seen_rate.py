"""What a head's seen rate makes of the modelled rates, and how much of that lasts."""

from typing import NamedTuple

import numpy as np

from geofire.fire.growth.landscape import SMOULDERING_MS, Conditions, Landscape
from geofire.fire.growth.potential import potential
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats
from geofire.settings.model import SizeUpSettings

# Assumed.
SLOWEST_TOLD_MS = 0.1 / 60  # Nobody can tell a slower head from one that stands.
_MOST_SLOWED = 0.1  # A head that is slower still is not in the fuel or weather of the model.
_LEAST_SHARE = 0.15  # of the ground at the head, for a fuel to be one that it was seen in


class FuelCorrection(NamedTuple):
    fuel_model: int
    modelled_ms: float  # of the head
    factor: float


def corrections(
    landscape: Landscape, odds: Floats, wind: Wind, minute: float, seen_ms: float
) -> list[FuelCorrection]:
    """For the fuels at the head, the commonest first. `odds` say where that is.

    Each fuel is raised to the seen rate. A slow head may be in the slowest of them, so they are
    lowered only as far as that one needs.
    """
    fuel, odds = landscape.layers.fuel_model, odds * landscape.burnable
    shares = np.bincount(fuel.ravel(), odds.ravel()) / odds.sum()
    common = [
        each for each in np.argsort(-shares) if shares[each] >= min(_LEAST_SHARE, shares.max())
    ]
    rates = potential(landscape, wind, minute).head.rate_ms
    modelled = np.array([np.average(rates, weights=odds * (fuel == each)) for each in common])
    ratios = max(seen_ms, SLOWEST_TOLD_MS) / np.maximum(modelled, SLOWEST_TOLD_MS)
    factors = np.maximum(ratios, np.clip(ratios.max(), _MOST_SLOWED, 1.0))
    return [
        FuelCorrection(int(number), float(rate_ms), float(factor))
        for number, rate_ms, factor in zip(common, modelled, factors, strict=True)
    ]


def corrected(conditions: Conditions, fuels: list[FuelCorrection], minute: float) -> Conditions:
    """From that minute on, in place of any earlier correction.

    Fire that was seen to move does so even where the model has the fuel too damp.
    """
    moisture = conditions.moisture.split_at(minute)
    spell = moisture.spell_at(minute)
    rows = np.minimum(np.arange(spell + 1), len(conditions.rate_factors) - 1)
    factors, least_ms = conditions.rate_factors[rows], conditions.least_rates_ms[rows]
    factors[spell], least_ms[spell] = 1, conditions.can_burn * SMOULDERING_MS
    for number, modelled_ms, factor in fuels:
        factors[spell, number] = factor
        if modelled_ms < SLOWEST_TOLD_MS and factor > 1:
            least_ms[spell, number] = factor * SLOWEST_TOLD_MS
    return conditions._replace(moisture=moisture, rate_factors=factors, least_rates_ms=least_ms)


def lasting_shares(factors: Floats, deviation: float | Floats, settings: SizeUpSettings) -> Floats:
    """Of each correction, in logarithms: 0 for the model's rate, and 1 for the seen one.

    The higher the standard normal `deviation`, the faster the fire.
    """
    spread = settings.lasting_sigma * deviation
    shares = np.where(factors > 1, settings.faster_lasts + spread, settings.slower_lasts - spread)
    return np.asarray(np.clip(shares, 0, 1))


def as_it_lasts(conditions: Conditions, deviation: float, settings: SizeUpSettings) -> Conditions:
    """For one simulated fire."""
    return _with_shares(conditions, lasting_shares(conditions.rate_factors, deviation, settings))


def never_slower(conditions: Conditions) -> Conditions:
    """Than the model, for what people's safety rests on."""
    return _with_shares(conditions, 1.0 * (conditions.rate_factors > 1))


def as_modelled(conditions: Conditions) -> Conditions:
    return _with_shares(conditions, np.zeros(1))


def _with_shares(conditions: Conditions, shares: Floats) -> Conditions:
    factors = conditions.rate_factors
    return conditions._replace(
        rate_factors=factors**shares,
        least_rates_ms=conditions.least_rates_ms * factors ** (shares - 1),
    )
