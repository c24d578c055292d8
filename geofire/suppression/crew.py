"""A hand crew, an engine or a dozer."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from geofire.grid import Floats
from geofire.orders import Point
from geofire.settings.fleet import FieldCrew
from geofire.suppression.attack.line_rates import RATES_SHAPE, chains_per_hour
from geofire.suppression.attack.records import AS_ORDERED, SQUAD, TACTICS
from geofire.units import M_PER_CHAIN, M_PER_FT


@dataclass(frozen=True, eq=False)
class Crew:
    settings: FieldCrew
    fuel_model: int  # the usual one at the fire

    @property
    def name(self) -> str:
        return self.settings.name

    @property
    def shift(self) -> tuple[float, float]:
        """The minutes at which it arrives and leaves."""
        own = self.settings
        return own.arrives_minutes, own.arrives_minutes + own.works_minutes

    @property
    def flame_limit_m(self) -> float:
        return self.settings.flame_limit_ft * M_PER_FT

    @cached_property
    def line_rates(self) -> Floats:
        """In chains an hour."""
        if given := self.settings.line_chains_per_hour:
            return np.full(RATES_SHAPE, float(given))
        return chains_per_hour(self.settings.profile)

    @property
    def usual_m_per_minute(self) -> float:
        """On level ground in the usual fuel."""
        return float(self.line_rates[self.fuel_model, 0, 0]) * M_PER_CHAIN / 60

    def squads(self, number: int, near: Point) -> NDArray[np.void]:
        """Its two halves, which are not yet at work. `number` is its place in the line rates."""
        squads = np.zeros(2, SQUAD)
        squads["way"] = 1, -1
        squads["crew"] = number
        squads["node"] = -1
        squads["y"], squads["x"] = near
        squads["flame_limit_m"] = self.flame_limit_m
        squads["tactic"] = TACTICS.get(self.settings.tactic, AS_ORDERED)
        return squads
