"""One simulated fire of the ensemble, and what was seen of the real one."""

import math
from collections.abc import Iterable
from typing import NamedTuple, Protocol, Self

import numpy as np

from geofire.belief.protocol import PastStep
from geofire.fire.wind import Wind
from geofire.grid import Floats, Integers, Mask
from geofire.settings.model import EnsembleSettings

_MOST_MISSED_MINUTES = 15.0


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


class Observations(NamedTuple):
    """The zones of one frame, as flat indices, and flat grids."""

    hot: Integers
    burned_out: Integers  # cold, but once seen alight
    unburned: Integers
    seen_at: Floats
    cold_before: Floats  # when each zone was last seen cold; -1 for never
    treated: Mask  # ever, by a drop or a crew

    def missed_arrivals(self, zones: Integers, rng: np.random.Generator) -> Floats:
        """A fire that a member missed began at some time since the zone was last seen cold."""
        seen_at = self.seen_at[zones]
        earliest = np.maximum(self.cold_before[zones], seen_at - _MOST_MISSED_MINUTES)
        return np.asarray(rng.uniform(earliest.clip(0, seen_at), seen_at))


class Member(Protocol):
    """The methods that return nothing change it in place."""

    @property
    def bias(self) -> Bias: ...

    @property
    def arrival(self) -> Floats: ...

    @property
    def active(self) -> Mask:
        """Zones that have ignited and have not been put out."""

    @property
    def open_edge_zones(self) -> float: ...

    def copy(self, bias: Bias) -> Self:
        """The same fire, which goes on with this bias."""

    def replay(self, steps: Iterable[PastStep], rng: np.random.Generator) -> None:
        """Grow its fire through the winds, drops and line of these steps."""

    def nudge(self, observed: Observations, rng: np.random.Generator) -> None:
        """Make its fire agree with the observations, zone by zone."""

    def forget_unseen_fires(self, seen_alight: Mask) -> None:
        """A patch that joins nothing ever seen alight is left over from a wrong guess."""
