"""How a member of an ensemble differs from the model, and which members are kept."""

import math
from typing import NamedTuple

import numpy as np

from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Integers
from geofire.settings.model import EnsembleSettings

KEPT_SHARE = 0.95  # of a member's bias, each time it is copied


class Bias(NamedTuple):
    """How a fire differs from the model, in standard deviations."""

    rate: float
    wind_speed: float
    wind_direction: float
    drops: float = 0.0

    @classmethod
    def drawn(cls, settings: EnsembleSettings, rng: np.random.Generator) -> "Bias":
        return cls(*rng.normal(size=4 if settings.drop_sigma else 3).tolist())

    def multiplier(self, settings: EnsembleSettings) -> float:
        return math.exp(self.rate * settings.spread_sigma)

    def drop_effect(self, settings: EnsembleSettings) -> float:
        return math.exp(settings.drop_sigma * (self.drops - settings.drop_sigma / 2))

    def true_wind(self, measured: Wind, settings: EnsembleSettings) -> Wind:
        speed_ms = measured.speed_ms * math.exp(self.wind_speed * settings.wind_speed_sigma)
        turn_deg = self.wind_direction * settings.wind_direction_sigma_deg
        return Wind(speed_ms, (measured.from_deg + turn_deg) % 360)


RATE = Bias._fields.index("rate")  # its column, in an array with a `Bias` in each row


def systematic_picks(
    misfits: Floats, strictness: float, count: int, rng: np.random.Generator
) -> Integers:
    """Those that fit best, by systematic resampling. A misfit is a number of zones."""
    # Errors in neighbouring zones go together, so their count is weak evidence.
    weights = np.exp(-strictness * (misfits - misfits.min()) / (1 + misfits.std()))
    marks = (np.arange(count) + rng.random()) / count
    return np.searchsorted(np.cumsum(weights) / weights.sum(), marks)
