"""A live mission: the loop, with reports in place of a simulated fire."""

import math
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
from scipy import ndimage

from geofire.belief.ensemble import EnsembleBelief
from geofire.fire.wind import Wind
from geofire.fleet.orders import Decision, Drop
from geofire.fleet.sensor import Frame
from geofire.grid import Mask, Zone
from geofire.mission.journal import Fact
from geofire.mission.loop import Change, Information, Step, changed, fly
from geofire.mission.scenario import Scenario
from geofire.policies.state import State

_SAME_DROP_ZONES = 1.5
_SAME_DROP_MINUTES = 6.0
_CATCH_UP_MINUTES = 30.0


@dataclass(frozen=True, eq=False)
class ReportedWorld:
    """Only reported drops and sightings count. The drones are taken to fly as ordered."""

    scenario: Scenario
    facts: list[Fact]
    orders: dict[int, Decision]

    def begun(self, state: State) -> State:
        """With what was reported for minute 0."""
        if frame := self._frame(-math.inf, 0, ()):
            state = replace(state, belief=state.belief.with_readings(frame))
        return changed(replace(state, wind=self._wind(state, 0)), self._changes(-math.inf, 0))

    def replayed(self, state: State, steps: int) -> tuple[State, list[Step]]:
        """The state after `steps`, and each step on the way."""
        done = list(islice(fly(state, self._ordered, self), steps))
        return done[-1].state if done else state, done

    def respond(self, state: State, decision: Decision) -> Information:
        start, end = state.minute, state.next_minute
        drops = tuple(drop for step, drop in self.drops() if step == state.step)
        done = Decision(drops, decision.waypoints)
        return Information(
            done, self._wind(state, end), self._frame(start, end, drops), self._changes(start, end)
        )

    def step_cost(self) -> float:
        return math.nan  # Nobody knows the true fire.

    def drops(self) -> list[tuple[int, Drop]]:
        """Each with its step. One that matches an order takes its place, aircraft and heading."""
        step_minutes, made = self.scenario.settings.scenario.step_minutes, []
        for fact in self._of("drop", -math.inf, math.inf):
            centre, minute = Zone(*fact["zone"]), fact["minute"]
            step, order = min(
                (
                    (step, order)
                    for step, order in self._all_orders()
                    if _is_same_drop(order, centre, minute)
                ),
                key=lambda each: abs(each[1].minute - minute),
                default=(None, None),
            )
            aircraft = fact["aircraft"] or (
                order.aircraft if order else next(iter(self.scenario.known.helicopters), "")
            )
            if aircraft in self.scenario.known.helicopters:
                heading = (
                    order.heading_deg
                    if order and fact["heading_deg"] is None
                    else fact["heading_deg"]
                )
                if heading is None and self.scenario.known.is_field:
                    heading = 0.0
                if step is None or step * step_minutes != minute:
                    step = max(math.ceil(minute / step_minutes) - 1, 0)
                made.append(
                    (step, Drop(aircraft, minute, order.centre if order else centre, heading))
                )
        return made

    def unreported(self, before_step: int) -> list[Drop]:
        made = [drop for _, drop in self.drops()]
        return [
            order
            for step, order in self._all_orders()
            if step < before_step
            and not any(_is_same_drop(order, drop.centre, drop.minute) for drop in made)
        ]

    def zones(self, fact: Fact) -> Mask:
        zones = np.zeros(self.scenario.landscape.shape, bool)
        zones.reshape(-1)[fact["zones"]] = True
        return zones

    def _ordered(self, state: State) -> Decision:
        waypoints = self.orders.get(state.step, Decision()).waypoints
        return Decision((), tuple(each for each in waypoints if each.aircraft in state.drones))

    def _all_orders(self) -> list[tuple[int, Drop]]:
        return [(step, drop) for step, decision in self.orders.items() for drop in decision.drops]

    def _of(self, kind: str, after: float, until: float) -> list[Fact]:
        return [
            fact for fact in self.facts if fact["kind"] == kind and after < fact["minute"] <= until
        ]

    def _wind(self, state: State, minute: float) -> Wind:
        winds = self._of("wind", -math.inf, minute)
        return Wind(*winds[-1]["wind"]) if winds else state.known.wind.expected(minute)

    def _changes(self, after: float, until: float) -> tuple[Change, ...]:
        return tuple(
            Change(fact["aircraft"], fact["minute"], fact["change"], fact["percent"])
            for fact in self._of("aircraft", after, until)
        )

    def _frame(self, after: float, until: float, drops: tuple[Drop, ...]) -> Frame | None:
        """Each zone as it was last seen, unless a drop has hit it since."""
        sightings = self._of("looked", after, until) + self._of("fire", after, until)
        if not sightings:
            return None
        shape = self.scenario.landscape.shape
        minutes, alight = np.full(shape, -1.0), np.zeros(shape, bool)
        for fact in sorted(sightings, key=lambda fact: fact["minute"]):
            zones = self.zones(fact)
            minutes[zones], alight[zones] = fact["minute"], fact["kind"] == "fire"
        for drop in drops:
            minutes[self.scenario.known.wetted_by([drop]) & (minutes < drop.minute)] = -1
        alight &= minutes >= 0
        return Frame(minutes >= 0, alight, self.scenario.fuel.first_lit_share * alight, minutes)


def _is_same_drop(order: Drop, centre: Zone, minute: float) -> bool:
    return (
        math.dist(order.centre, centre) <= _SAME_DROP_ZONES
        and abs(order.minute - minute) <= _SAME_DROP_MINUTES
    )


def believed_burned(state: State) -> Mask:
    belief = state.belief
    return np.asarray(
        (belief.burned if isinstance(belief, EnsembleBelief) else belief.alight) >= 0.5
    )


def open_edge_zones(state: State) -> float:
    """The expected number of burning zones that have fuel beside them."""
    belief = state.belief
    if not isinstance(belief, EnsembleBelief):
        return float(
            belief.alight[ndimage.binary_dilation(belief.can_burn & (belief.alight < 0.5))].sum()
        )
    fuel = (
        belief.landscape.burnable & ~member.front.burned & (member.front.opens < np.inf)
        for member in belief.members
    )
    return float(
        np.mean(
            [
                (member.active & ndimage.binary_dilation(each)).sum()
                for member, each in zip(belief.members, fuel, strict=True)
            ]
        )
    )


def assess(state: State, before: State | None, has_been_seen: bool) -> str:
    """searching, contained, outgrown or active"""
    if not has_been_seen:
        return "searching"
    edge = open_edge_zones(state)
    if edge < 0.5:
        return "contained"
    helicopters = [state.known.helicopters[name] for name in state.ready]
    reach = sum(
        _CATCH_UP_MINUTES / each.cycle_minutes * max(map(len, each.patterns.values()))
        for each in helicopters
    )
    return (
        "outgrown"
        if edge > reach and (before is None or edge >= open_edge_zones(before))
        else "active"
    )
