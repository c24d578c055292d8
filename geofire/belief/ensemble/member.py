"""One simulated fire of the ensemble."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from geofire.belief.protocol import PastStep
from geofire.fire.front import Front
from geofire.fire.wind import Wind
from geofire.fleet.helicopter import Helicopter, release_in_turn
from geofire.settings.model import EnsembleSettings


class Bias(NamedTuple):
    """How a fire differs from the model, in standard deviations."""

    rate: float
    wind_speed: float
    wind_direction: float

    def multiplier(self, settings: EnsembleSettings) -> float:
        return math.exp(self.rate * settings.spread_sigma)

    def true_wind(self, measured: Wind, settings: EnsembleSettings) -> Wind:
        speed_ms = measured.speed_ms * math.exp(self.wind_speed * settings.wind_speed_sigma)
        turn_deg = self.wind_direction * settings.wind_direction_sigma_deg
        return Wind(speed_ms, (measured.from_deg + turn_deg) % 360)


class Member(NamedTuple):
    front: Front
    bias: Bias

    def copy(self) -> "Member":
        return Member(self.front.copy(), self.bias)

    def replay(
        self,
        steps: Iterable[PastStep],
        helicopters: Mapping[str, Helicopter],
        settings: EnsembleSettings,
        rng: np.random.Generator,
    ) -> None:
        """Grow its fire through the winds and drops of these steps."""
        for until, measured, drops in steps:
            wind = self.bias.true_wind(measured, settings)
            release_in_turn(drops, helicopters, self.front, wind, rng)
            if self.front.active.any():
                self.front.advance(until, wind)
            self.front.minute = until
