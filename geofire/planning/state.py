"""What a policy is handed, and what it must return."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from geofire.belief.protocol import Belief
from geofire.drones.drone import Drone
from geofire.fire.weather.wind import Wind, WindWalk
from geofire.grid import Floats, Mask
from geofire.orders import Assignment, Decision, Drop, Duty, Path, Waypoint
from geofire.settings.model import Settings
from geofire.suppression.attack_force import AttackForce
from geofire.suppression.crew import Crew
from geofire.suppression.drop_aircraft import DropAircraft, Turn, take_turns, wetted_by
from geofire.suppression.field_drop_aircraft import REFUELLING

SomeBelief = TypeVar("SomeBelief", bound=Belief)


@dataclass(frozen=True, eq=False)
class MissionConstants:
    """What stays the same through a mission."""

    settings: Settings
    cost: Floats  # of each zone, for a step with all its fuel burning
    wind: WindWalk
    drones: Mapping[str, Drone]
    drop_aircraft: Mapping[str, DropAircraft]
    no_fly: Mask
    no_drop: Mask
    force: AttackForce | None = None  # the same aircraft and the crews, if they are real ones
    duties: Mapping[str, Duty] = field(default_factory=dict)  # that are fixed from the start

    @property
    def crews(self) -> Mapping[str, Crew]:
        return self.force.crews if self.force else {}

    @property
    def last_minute(self) -> float:
        return self.settings.scenario.last_minute

    def wetted_by(self, drops: Iterable[Drop]) -> Mask:
        """If every drop lands where it is aimed."""
        return wetted_by(drops, self.drop_aircraft, self.cost.shape)


@dataclass(frozen=True, eq=False)
class MissionState(Generic[SomeBelief]):
    """All that the aircraft know when they decide. The fields are public, in `geofire.State`."""

    known: MissionConstants
    step: int  # from 0
    wind: Wind  # as last measured
    belief: SomeBelief
    drones: Mapping[str, Waypoint]  # where each one on the mission last was
    ready: Mapping[str, float]  # the minute from which each helicopter or tanker on it can drop
    moments: Sequence[float]  # the minute at which each step begins, and then the last minute
    shifts: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # of each crew on it
    last_line: Mapping[str, Path] = field(default_factory=dict)  # the ends of what each last built
    assignments: Mapping[str, Assignment] = field(default_factory=dict)  # that stand
    duties: Mapping[str, Duty] = field(default_factory=dict)  # that the commander has fixed

    @property
    def steps_left(self) -> int:
        return len(self.moments) - 1 - self.step

    @property
    def minute(self) -> float:
        return self.moments[self.step]

    @property
    def next_minute(self) -> float:
        return self.moments[self.step + 1]

    def wind_at(self, minute: float) -> Wind:
        """As last measured through this step, and after that as the forecast changes it."""
        if self.steps_left and minute <= self.next_minute:
            return self.wind
        return self.known.wind.ahead(self.wind, self.minute, minute)

    def turns(self, until: float) -> list[Turn]:
        """The drops that the expected wind allows before this minute, in time order."""
        drop_aircraft = self.known.drop_aircraft
        ready = {
            name: max(minute, self.minute + drop_aircraft[name].lead_minutes)
            for name, minute in self.ready.items()
        }
        return take_turns(drop_aircraft, ready, until, lambda minute: self.wind_at(minute).speed_ms)

    def ready_after(self, drops: Iterable[Drop]) -> dict[str, float]:
        last = {drop.aircraft: drop.minute for drop in drops}
        return {
            name: last[name] + self.known.drop_aircraft[name].cycle_minutes
            if name in last
            else minute
            for name, minute in self.ready.items()
        }

    def line_m_per_minute(self) -> float:
        """What those that are on it could make, on a slow edge in the usual fuel."""
        drop_aircraft = (self.known.drop_aircraft[name] for name in self.ready)
        crews = (
            self.known.crews[name] for name, (_, end) in self.shifts.items() if end > self.minute
        )
        return sum(crew.usual_m_per_minute for crew in crews) + sum(
            aircraft.edge_m / aircraft.cycle_minutes
            for aircraft in drop_aircraft
            if aircraft.grounded_by(self.minute, self.wind.speed_ms) in (None, REFUELLING)
        )

    def shifts_this_step(self) -> dict[str, tuple[float, float]]:
        """From when until when each crew works in it."""
        clipped = {
            name: (max(start, self.minute), min(end, self.next_minute))
            for name, (start, end) in self.shifts.items()
        }
        return {name: shift for name, shift in clipped.items() if shift[0] < shift[1]}


class Planner(Protocol):
    def __call__(self, state: MissionState[Any], rng: np.random.Generator, /) -> Decision:
        """The orders of every aircraft and crew for the step that begins now."""
