"""The simulated fires that a threat is worked out from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geofire.grid import Floats, Mask, Window
from geofire.incident.setup import IncidentSetup
from geofire.mission.outcome import Burn
from geofire.study.exposure import exposures, fast_end_arrival
from geofire.suppression.structures import Structures


@dataclass(frozen=True, kw_only=True)
class Risk:
    """A live mission has only the last two, for a fire that is not stopped."""

    p_reached_planned: float | None
    earliest_minute_planned: int | None
    p_reached_no_action: float
    earliest_minute_no_action: int | None

    @property
    def chance(self) -> float:
        planned = self.p_reached_planned
        return self.p_reached_no_action if planned is None else planned

    @property
    def minute(self) -> int | None:
        is_planned = self.p_reached_planned is not None
        return self.earliest_minute_planned if is_planned else self.earliest_minute_no_action


@dataclass(frozen=True, eq=False)
class Runs:
    setup: IncidentSetup
    window: Window  # that holds them all, from the corner of the setup's
    planned: Sequence[Burn]
    left_alone: Sequence[Burn]
    since: float  # the minutes that they span
    until: float

    @property
    def in_region(self) -> Window:
        return self.window.shifted(self.setup.window.corner)

    @cached_property
    def reach(self) -> Mask:
        """The zones that any of them burns."""
        reach = np.zeros(self.window.shape, bool)
        for run in (*self.planned, *self.left_alone):
            reach[self.window.place_of(run.window)] |= run.arrival < np.inf
        return reach

    @cached_property
    def earliest_arrival(self) -> Floats:
        """With no attack, since nobody should count on that for a life."""
        return fast_end_arrival(self.left_alone, self.window)

    def risks(self, places: Structures) -> list[Risk]:
        planned, left_alone = (
            exposures(places, each, self.window) for each in (self.planned, self.left_alone)
        )
        return [
            Risk(
                p_reached_planned=fought.chance,
                earliest_minute_planned=fought.earliest_minute,
                p_reached_no_action=free.chance or 0.0,
                # Attack never hastens a fire, though the few that get past it are the fast ones.
                earliest_minute_no_action=first_of([free.earliest_minute, fought.earliest_minute]),
            )
            for fought, free in zip(planned, left_alone, strict=True)
        ]


def first_of(minutes: Iterable[int | None]) -> int | None:
    return min((each for each in minutes if each is not None), default=None)
