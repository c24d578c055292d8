"""A member that is a fire of whole zones, for the paper's helicopter."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from geofire.belief.bias import Bias
from geofire.belief.protocol import PastStep
from geofire.grid import Floats, Integers, Mask
from geofire.paper.front.front import Front
from geofire.paper.front.rays import NO_RAY
from geofire.paper.helicopter import PaperHelicopter
from geofire.settings.model import EnsembleSettings

_MOST_MISSED_MINUTES = 15.0


class Observations(NamedTuple):
    """The zones of one frame, as flat indices, and flat grids."""

    hot: Integers
    burned_out: Integers  # cold, but once seen alight
    unburned: Integers
    seen_at: Floats
    cold_before: Floats  # when each zone was last seen cold; -1 for never

    def missed_arrivals(self, zones: Integers, rng: np.random.Generator) -> Floats:
        """A fire that a member missed began at some time since the zone was last seen cold."""
        seen_at = self.seen_at[zones]
        earliest = np.maximum(self.cold_before[zones], seen_at - _MOST_MISSED_MINUTES)
        return np.asarray(rng.uniform(earliest.clip(0, seen_at), seen_at))


@dataclass(frozen=True, eq=False)
class ZoneMember:
    """The methods that return nothing change it in place."""

    front: Front
    bias: Bias
    settings: EnsembleSettings
    helicopter: PaperHelicopter

    @property
    def arrival(self) -> Floats:
        return self.front.arrival

    @property
    def active(self) -> Mask:
        return self.front.active

    @property
    def open_edge_zones(self) -> float:
        return float((self.active & ndimage.binary_dilation(self.front.fuel_left)).sum())

    def copy(self, bias: Bias) -> "ZoneMember":
        front = self.front.copy()
        front.spread_multiplier = bias.multiplier(self.settings)
        return replace(self, front=front, bias=bias)

    def replay(self, steps: Iterable[PastStep], rng: np.random.Generator) -> None:
        for step in steps:
            wind = self.bias.true_wind(step.wind, self.settings)
            rng.random(
                2 * len(step.drops)
            )  # Unused; skipping them keeps the paper's seeded results.
            self.helicopter.release_in_turn(step.drops, self.front, wind)
            if self.front.active.any():
                self.front.advance(step.until, wind)
            self.front.minute = step.until

    def nudge(self, observed: Observations, rng: np.random.Generator) -> None:
        """Make its fire agree with the observations, zone by zone."""
        hot, burned_out, unburned, seen_at, _ = observed
        front = self.front
        arrival = front.arrival.reshape(-1)
        blocked_until_min = front.blocked_until_min.reshape(-1)

        arrival[burned_out] = np.minimum(arrival[burned_out], seen_at[burned_out])
        blocked_until_min[burned_out] = np.inf

        was_alight = (arrival[unburned] <= seen_at[unburned]) & front.active.take(unburned)
        early = unburned[was_alight]
        blocked_until_min[early] = seen_at[early]
        arrival[early] = np.inf
        front.intensity.reshape(-1)[early] = 0

        late = hot[arrival[hot] > seen_at[hot]]
        arrival[late] = observed.missed_arrivals(late, rng)
        front.ray.reshape(-1)[late] = NO_RAY
        blocked_until_min[hot] = 0

    def forget_unseen_fires(self, seen_alight: Mask) -> None:
        """A patch that joins nothing ever seen alight is left over from a wrong guess."""
        front = self.front
        box = ndimage.find_objects(front.burned.view(np.uint8))[0]
        patches, _ = ndimage.label(front.burned[box], np.ones((3, 3)))
        unseen = ~np.isin(patches, patches[seen_alight[box]])
        unseen &= front.blocked_until_min[box] < np.inf
        front.arrival[box][unseen] = np.inf
        front.intensity[box][unseen] = 0
