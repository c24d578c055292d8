"""A hand crew, an engine, a dozer or helitack."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from geofire.grid import Floats
from geofire.settings.fleet import HAND_TOOLS_FLAME_FT, FieldCrew, FleetSettings
from geofire.suppression.attack.line_rates import RATES_SHAPE, chains_per_hour
from geofire.suppression.attack.records import AS_ORDERED, SQUAD, TACTICS
from geofire.suppression.footing import BY_DOZER, ON_FOOT
from geofire.units import M_PER_CHAIN, M_PER_FT, ZONE_M


@dataclass(frozen=True, eq=False)
class Crew:
    settings: FieldCrew
    fleet: FleetSettings
    fuel_model: int  # the usual one at the fire
    in_hose_reach: bool  # Is the smoke?
    fast_end: float

    @property
    def name(self) -> str:
        return self.settings.name

    @property
    def shift(self) -> tuple[float, float]:
        """The minutes at which it arrives and leaves."""
        arrives = self.settings.arrives_minutes or 0.0
        return arrives, arrives + self.settings.works_minutes

    @property
    def flame_limit_m(self) -> float:
        """At the smoke."""
        limit_ft = self.settings.flame_limit_ft
        return M_PER_FT * (min(limit_ft, HAND_TOOLS_FLAME_FT) if self.works_by_hand else limit_ft)

    @property
    def travel(self) -> int:
        return BY_DOZER if self.settings.profile == "dozer" else ON_FOOT

    @property
    def needs_hose(self) -> bool:
        return self.settings.profile == "engine" and not self.settings.line_chains_per_hour

    @property
    def works_by_hand(self) -> bool:
        """Whether it is an engine's crew, and the smoke is beyond its hose."""
        return self.needs_hose and not self.in_hose_reach

    @property
    def manner(self) -> tuple[object, ...]:
        """Crews that have the same one work alike."""
        own = self.settings
        return own.profile, own.line_chains_per_hour, own.flame_limit_ft, own.station is None

    @cached_property
    def line_rates(self) -> Floats:
        """In chains an hour."""
        if given := self.settings.line_chains_per_hour:
            return np.full(RATES_SHAPE, float(given))
        return chains_per_hour(self.settings.profile)

    @property
    def usual_m_per_minute(self) -> float:
        """On level ground in the usual fuel."""
        return (
            float(self.line_rates[int(self.works_by_hand), self.fuel_model, 0, 0])
            * M_PER_CHAIN
            / 60
        )

    def squads(self, number: int, like: int) -> NDArray[np.void]:
        """Its two halves, with no place or shift yet. `number` is its place in the line rates."""
        squads = np.zeros(2, SQUAD)
        squads["way"] = 1, -1
        squads["crew"] = number
        squads["like"] = like
        squads["node"] = -1
        squads["flame_limit_m"] = self.settings.flame_limit_ft * M_PER_FT
        squads["sight"] = self.fleet.crew_sight_m / ZONE_M
        squads["fast_end"] = self.fast_end
        squads["least_margin"] = self.fleet.escape_margin_minutes
        squads["margin"] = np.inf
        squads["travel"] = self.travel
        squads["needs_hose"] = self.needs_hose
        squads["walks_in"] = self.settings.station is not None
        squads["tactic"] = TACTICS.get(self.settings.tactic, AS_ORDERED)
        return squads
