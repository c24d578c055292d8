"""Puts each assignment as it would be said on the radio, with its reason."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geofire.fire.behaviour.surface import byram_flame_length_m
from geofire.fire.edge.rings import BARRIER
from geofire.fire.weather.wind import turn_between
from geofire.grid import Window, Zone
from geofire.orders import Assignment, Drop, Line, Point
from geofire.planning.tactics.assigning import EdgeState, Tactic
from geofire.planning.tactics.exposed_flank import ExposedFlank, exposed_flank
from geofire.planning.tactics.size_up import Part, SizeUp, bearing_deg
from geofire.suppression.attack.drop_rule import rule_line_m
from geofire.suppression.attack.records import BOTH_WAYS
from geofire.units import ZONE_M

COMPASS = (
    "north",
    "north-east",
    "east",
    "south-east",
    "south",
    "south-west",
    "west",
    "north-west",
)
# LANDFIRE maps roads as urban ground.
_BARRIERS = {
    91: "the road or built-up ground",
    92: "the snow",
    93: "the farmland",
    98: "the water",
    99: "the rock or bare ground",
}
_SAVES_MORE = "that saves more than work on the edge"
_AHEAD = {
    "defend": (
        "defend the structures to the {side}: {work} between them and the fire",
        "the fire threatens them",
    ),
    "road": ("hold the road to the {side}: {work} along it, ahead of the fire", _SAVES_MORE),
    "ridge": ("hold the ridge to the {side}: {work} along it, ahead of the fire", _SAVES_MORE),
    "ahead": ("{work} ahead of the fire, to the {side}", _SAVES_MORE),
}
_LARGEST_SPOT_ZONES = 25.0  # round it
_TIED_IN_ZONES = 1.5
_KEEPS_ITS_NAME_DEG = 45.0  # A flank is not renamed each time that the wind wavers.
_LEAST_SHARE_OF_LINE = 0.5  # Assumed: the head is too fast if a drop makes less there.


@dataclass(frozen=True)
class Radio:
    state: EdgeState
    fire: SizeUp

    def in_words(
        self, tactic: Tactic, drops: Sequence[Drop], lines: Sequence[Line]
    ) -> tuple[Assignment, ...]:
        """Those whose tactic the fleet fixes are told that."""
        starts = {line.crew: line.anchor for line in lines if line.paths}
        # Aircraft with one assignment are told the same, by where the first of them drops.
        for drop in reversed(drops):
            shared = tactic.get(drop.aircraft, ())[1:4]
            starts |= {
                name: drop.centre
                for name in self.state.ready
                if tactic.get(name, ())[1:4] == shared
            }
        said = []
        on_shift = (name for name, (_, end) in self.state.shifts.items() if end > self.state.minute)
        for name in (*self.state.ready, *on_shift):
            if name in tactic:
                said.append(self._with_its_duty(self._said(tactic[name], starts.get(name))))
            elif (fixed := self._fixed_tactic(name)) != "auto":
                part = "head" if fixed == "head" else "heel"
                words = f"start at the {part} and work both flanks"
                said.append(
                    Assignment(name, BOTH_WAYS, words=words, reason="the resource file says so")
                )
        return tuple(said)

    def _with_its_duty(self, given: Assignment) -> Assignment:
        if not (duty := self.state.duties.get(given.name)):
            return given
        if given.goal == "stage" and duty.kind != "stage":
            reason = "none of the commander's line is left that it could reach and make in time"
            return given._replace(reason=reason)
        if given.goal == "head" and self.fire.is_open.any():
            given = given._replace(words="work as near to the head as will hold, both ways")
        if given.goal == "values":
            why_not = "it can lay no retardant ahead of the fire there in time"
            if self.state.belief.force.drop_aircraft[given.name].settings.agent == "water":
                why_not = "water ahead of the fire would dry"
            return given._replace(reason=f"the commander wants that place held, and {why_not}")
        if duty.facing_deg is not None and given.flank:
            asked = COMPASS[round(duty.facing_deg / 45)]
            if abs(turn_between(duty.facing_deg, 45 * COMPASS.index(given.flank))) > 45:
                reason = f"the commander asked for the {asked} flank, but the fire has none there"
                return given._replace(reason=reason)
        return given._replace(reason="the commander says so")

    def _fixed_tactic(self, name: str) -> str:
        force = self.state.belief.force
        return (force.crews.get(name) or force.drop_aircraft[name]).settings.tactic

    def _said(self, assignment: Assignment, start: Point | None) -> Assignment:
        fire = self.fire
        is_crew = assignment.name in self.state.shifts
        if assignment.goal == "stage":
            return assignment._replace(words="stage, and do no work on the fire")
        if assignment.ahead:
            return self._ahead(assignment, is_crew)
        if not fire.is_open.any():
            words = "secure the line and mop up" if is_crew else "go over the wet line again"
            return assignment._replace(words=words, reason="no open edge is known")
        if assignment.goal in ("values", "spot fire") and assignment.anchor:
            return self._diverted(assignment, assignment.anchor)
        start = start or assignment.anchor
        node = fire.nearest(start) if start else fire.node_at(180, 1)
        part, side = fire.part_at(node)
        if part == "spot fire":
            return self._diverted(assignment, fire.point_of(node))
        way = assignment.way
        # Past the head, the same way leads down the other flank.
        flank_way = side if part == "flank" or not way else way if part == "heel" else -way
        flank = self._flank_name(assignment.name, flank_way)
        beginning = self._beginning(assignment, node, part, flank, start is None)
        if way == BOTH_WAYS:
            work = "work both ways" if part == "flank" else "work both flanks"
        else:
            what = "it" if beginning.endswith(" flank") else f"the {flank} flank"
            work = f"work {what} toward the {'head' if flank_way == way else 'heel'}"
        words = f"{beginning} and {work}"
        reason = self._reason(assignment, part, flank_way)
        return assignment._replace(words=words, reason=reason, flank=flank)

    def _beginning(
        self, assignment: Assignment, node: int, part: Part, flank: str, is_later: bool
    ) -> str:
        name = assignment.name
        is_crew = name in self.state.shifts
        states = self.fire.nodes["state"]
        is_under_way = self.fire.has_line and (name in self.state.last_line or not is_crew)
        if is_under_way and assignment.anchor is None:
            return "go on from the end of the line"
        where = f"on the {flank} flank" if part == "flank" else f"at the {part}"
        nearby = np.abs(self.fire.places - self.fire.places[node]) < _TIED_IN_ZONES
        if assignment.anchor and not is_crew:  # A long drop is centred well along from its anchor.
            nearby |= np.abs(self.fire.places - complex(*assignment.anchor[::-1])) < _TIED_IN_ZONES
        if (states[nearby] == BARRIER).any() and self.state.belief.has_seen_fire:
            return f"anchor on {self._barrier_near(node)} {where}"
        if is_crew and not is_later and part != "heel":
            return f"anchor on the line {where}"
        return "hit the head" if part == "head" else f"anchor {where}"

    def _ahead(self, assignment: Assignment, is_crew: bool) -> Assignment:
        row, col = assignment.ahead[0][0]
        side = self._compass(bearing_deg(complex(col, row) - self.fire.centre))
        work = "build line and burn out" if is_crew else "lay retardant"
        words, reason = _AHEAD[assignment.goal]
        return assignment._replace(words=words.format(side=side, work=work), reason=reason)

    def _diverted(self, assignment: Assignment, point: Point) -> Assignment:
        side = self._compass(bearing_deg(complex(point[1], point[0]) - self.fire.centre))
        if assignment.goal == "values":
            words = f"shield the values at risk to the {side}, on the edge nearest to them"
            return assignment._replace(words=words, reason="the fire threatens them")
        fire = self.fire
        ring = fire.nodes["ring"] == fire.nodes["ring"][fire.nearest(point)]
        if fire.lengths[ring].sum() > _LARGEST_SPOT_ZONES:
            words = f"take the part of the fire to the {side} first"
            return assignment._replace(words=words, reason="drops save the most there")
        words = f"take the spot fire to the {side} first"
        return assignment._replace(words=words, reason="it would outflank the attack")

    def _reason(self, assignment: Assignment, part: Part, flank_way: int) -> str:
        if assignment.name in self.state.shifts and flank_way == -self._exposed.way != 0:
            return f"the other flank lies {self._exposed.lies} the fire"
        if too := self._head_is_too(assignment.name):
            if part != "head":
                return f"the head is too {too}"
            if too == "hot":
                return "the head itself is too hot, so never get in front of it"
            return "slowing the head saves the most"
        if part == "head":
            return "the head is slow enough to stop"
        if assignment.way == BOTH_WAYS:
            return "that keeps both ends of the line moving"
        if flank_way == self.fire.active_way:
            return "it is the more active flank"
        return "that closes the line soonest"

    def _head_is_too(self, name: str) -> str | None:
        rate_m_min, flame_m = self._head
        force = self.state.belief.force
        if crew := force.crews.get(name):
            return "hot" if flame_m > crew.flame_limit_m else None
        drop_aircraft = [force.drop_aircraft[each] for each in self.state.ready]
        at_the_head, at_rest = (
            sum(
                rule_line_m(each.load_gal, each.is_tanker, each.site.fuel_model, rate)
                / each.cycle_minutes
                for each in drop_aircraft
            )
            for rate in (rate_m_min, 0.0)
        )
        return "fast" if at_the_head < max(rate_m_min, _LEAST_SHARE_OF_LINE * at_rest) else None

    @cached_property
    def _exposed(self) -> ExposedFlank:
        return exposed_flank(self.state, self.fire)

    @cached_property
    def _head(self) -> tuple[float, float]:
        """Its rate in metres a minute, and its flame length."""
        head = self.fire.nodes.take(self.fire.head)
        flame_m = byram_flame_length_m(float(head["intensity"].max()))
        return float(head["rate"].max()) * ZONE_M, flame_m

    def _barrier_near(self, node: int) -> str:
        fuel = self.state.belief.landscape.layers.fuel_model
        zone = Zone(*map(round, self.fire.point_of(node)))
        nearby = fuel[Window.around(zone, 5).clipped(fuel.shape).slices].ravel().tolist()
        known = [model for model in nearby if model in _BARRIERS]
        return _BARRIERS[max(known, key=known.count)] if known else "the ground that will not burn"

    def _flank_name(self, name: str, way: int) -> str:
        facing_deg = self.fire.flank_deg(way)
        true_deg = facing_deg + self.state.belief.landscape.grid_north_deg
        before = self.state.assignments.get(name)
        if before and before.flank:
            turn_deg = turn_between(45 * COMPASS.index(before.flank), true_deg)
            if abs(turn_deg) < _KEEPS_ITS_NAME_DEG:
                return before.flank
        return self._compass(facing_deg)

    def _compass(self, on_grid_deg: float) -> str:
        true_deg = on_grid_deg + self.state.belief.landscape.grid_north_deg
        return COMPASS[round(true_deg / 45) % len(COMPASS)]
