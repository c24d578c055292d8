"""The simulated world of real aircraft and crews: a fire whose edge they line."""

import math
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple
from zlib import crc32

import numpy as np

from geofire.drones.camera import Camera, as_one_report
from geofire.drones.sensor import Frame, hidden_by_canopy
from geofire.fire.edge.rings import Nodes
from geofire.fire.growth.road_breaks import RoadTrial
from geofire.grid import Floats, Mask
from geofire.mission.loop import Information
from geofire.mission.outcome import Burn
from geofire.mission.scenario import Scenario
from geofire.mission.true_fire import TrueFire
from geofire.orders import Decision, Drop, Waypoint
from geofire.planning.state import MissionState
from geofire.random_streams import Stream
from geofire.simulation.sight import Sight
from geofire.suppression.attack.fire_edge import FireEdge
from geofire.suppression.attack_force import DRAWS_PER_DROP
from geofire.suppression.drop_aircraft import Turn
from geofire.suppression.line_ahead import LineAhead, as_assigned, as_breaks, as_made
from geofire.units import ZONE_M

_UNBURNED_RIM_ZONES = 3  # so that a map shows the fire to end before the map does
_minute = attrgetter("minute")


class Scene(NamedTuple):
    """The true fire at a look."""

    look: Waypoint
    edge: Nodes
    burning: Mask


class FieldWorld:
    def __init__(self, scenario: Scenario, truth: TrueFire, sees_all: bool = False) -> None:
        assert scenario.constants.force is not None
        self.attacked = truth.lit(scenario)
        self.alight_by_step: list[Mask] = []
        self.edge_by_step = self.attacked.edge_by_step
        self.scenes: list[Scene] | None = None  # They are kept only once this is a list.
        self._scenario = scenario
        self._force = scenario.constants.force
        self._truth = truth
        self._sees_all = sees_all
        self._reported = np.zeros(self.attacked.window.shape, bool)  # as alight
        self._line_error = truth.streams.generator(Stream.EYES).normal(size=2)
        # Those who walk in make for the smoke that they see, and not for the report of it.
        is_in_sight = (
            math.dist(truth.smoke, truth.ignition) * ZONE_M <= scenario.settings.fleet.crew_sight_m
        )
        self._squads = self._force.squads(truth.ignition if is_in_sight else truth.smoke, {})
        sensing = scenario.settings.drone
        hidden = hidden_by_canopy(sensing, truth.landscape.layers.canopy_cover)
        self._camera = Camera(sensing, hidden, truth.streams.generator(Stream.SENSOR))

    @property
    def steps_of_attack(self) -> int:
        """After so many, no line can be made.

        A drop is ordered only if the last step's wind allows it, and made only if this one's does.
        """
        speeds = [wind.speed_ms for wind in self._truth.winds]
        if self._force.crews:
            return len(speeds)
        limits = [each.settings.wind_limit_ms for each in self._force.drop_aircraft.values()]
        can_drop = np.maximum(speeds, [0.0, *speeds[:-1]]) <= max(limits, default=-1.0)
        return int(np.flatnonzero(can_drop).max(initial=-1)) + 1

    @property
    def is_free(self) -> bool:
        """Whether no line has been made so far."""
        return not self.attacked.fire.lattice.is_held_back

    @property
    def is_secured(self) -> bool:
        """Whether it is ringed by line that cannot rekindle."""
        return self.attacked.is_ringed and not self.attacked.edge.has_water_line

    def respond(self, state: MissionState, decision: Decision) -> Information:
        force, measured = self._force, self._truth.winds[state.step]
        sight = Sight(state, force, self._truth, self.attacked.edge.nodes)
        drops = self._drops_to_fly(state, decision)
        turns = [(drop.minute, drop.aircraft) for drop in drops]
        luck = self._luck(state.step, drops)
        (records,) = force.as_ordered(drops, [self._truth.drop_effect], luck)
        assignments = {each.name: each for each in decision.assignments}
        force.assign_drops(records, turns, assignments, state.next_minute)
        force.assign_squads(self._squads, assignments)
        self._post_crews(decision, sight)
        ahead = self._line_ahead(state, decision, turns)
        breaks = as_breaks(ahead, force, self._truth.landscape, self._trial, records)
        resources = sight.for_pilots(
            force.resources(records, self._squads, breaks), drops, decision
        )

        ordered = sorted(decision.looks, key=lambda look: look.minute)
        # A look that runs over into the next step shows the fire as this one leaves it.
        minutes = [min(max(look.minute, state.minute), state.next_minute) for look in ordered]
        made, edges = self.attacked.advance(state.next_minute, resources, minutes)
        looks = []
        for look, minute, edge in zip(ordered, minutes, edges, strict=True):
            burning = self._burning(minute, edge)
            looks.append(self._camera.look(state.known.drones[look.aircraft], look, burning))
            if self.scenes is not None:
                self.scenes.append(Scene(look, edge.nodes, burning > 0))
        self.alight_by_step.append(self._burning(state.next_minute, self.attacked.edge) > 0)
        for taken, _ in looks:
            self._reported.put(taken.zones[taken.alight], True)
        if size_up := sight.size_up(
            self.attacked.edge.nodes, records, self._squads, self._reported
        ):
            self._reported.put(size_up.zones, True)
            looks.append((size_up, self._scenario.fuel.first_lit_share * size_up.alight))
            looks.sort(key=lambda each: each[0].minute)

        frame = Frame.of_looks(as_one_report(looks), self.attacked.window.shape) if looks else None
        loads, stretches = as_made(ahead, breaks, state.next_minute)
        done = decision._replace(
            drops=tuple(sorted([*force.drops_made(turns, records, made), *loads], key=_minute)),
            lines=(*force.lines_built(made, state.next_minute), *stretches),
        )
        if self._sees_all:
            return Information(done, measured, self.whole_view())
        return Information(done, measured, frame, misplaced=sight.misplaced(done, self._line_error))

    def _drops_to_fly(self, state: MissionState, decision: Decision) -> list[Drop]:
        """A pilot with an assignment takes every turn, though no point was ordered for it."""
        drops = list(decision.drops)
        ordered = {(drop.minute, drop.aircraft) for drop in drops}
        turns = state.turns(state.next_minute) if decision.assignments else []
        for given in decision.assignments:
            own = {turn for turn in turns if turn[1] == given.name}
            if given.goal != "stage" and {each for each in ordered if each[1] == given.name} <= own:
                place = drops[0].centre if drops else given.anchor or self._truth.smoke
                drops += [Drop(name, minute, place, 0.0) for minute, name in own - ordered]
        wind_ms = self._truth.winds[state.step].speed_ms
        aircraft = self._force.drop_aircraft
        return sorted(
            (
                each
                for each in drops
                if not aircraft[each.aircraft].grounded_by(each.minute, wind_ms)
            ),
            key=_minute,
        )

    def _line_ahead(
        self, state: MissionState, decision: Decision, turns: list[Turn]
    ) -> list[LineAhead]:
        """That which is due in this step, from those who have orders for it."""
        lines = as_assigned(self._force, self._truth.landscape, decision.assignments, turns)
        at_work = {line.crew for line in decision.lines}
        due = (
            line.between(state.minute, state.next_minute) if line.turn is None else line
            for line in lines
            if line.turn is not None or line.name in at_work
        )
        return [line for line in due if line.path]

    @cached_property
    def _trial(self) -> RoadTrial:
        truth = self._truth
        steps = self.attacked.fire.steps
        return RoadTrial(truth.ignition, steps, truth.spread_multiplier, truth.break_luck)

    def whole_view(self) -> Frame:
        edge = self.attacked.edge.copy()
        burning = self._burning(edge.minute, edge)
        edge.progress["notes_behaviour"] = True
        edge.advance(edge.minute, self.attacked.fire.wind_until(edge.minute))
        edge.nodes["opens_at"] = np.inf  # Nobody can see what will rekindle.
        return Frame(np.ones(burning.shape, bool), burning > 0, burning, edge=edge.nodes)

    def step_cost(self) -> float:
        fire = self.attacked.fire
        burning = fire.burning(self._scenario.settings.fire, fire.minute, fire.window)
        burning[fire.window.place_of(self.attacked.window)] *= self.attacked.put_out_at == np.inf
        return float(np.vdot(self._scenario.surroundings.cost(fire.window), burning))

    def burn(self) -> Burn:
        attacked = self.attacked
        fire = attacked.fire
        reached = fire.lattice.reached.shifted(fire.window.corner).widened(_UNBURNED_RIM_ZONES)
        window = attacked.window.joined(reached).overlap(fire.window)
        held = attacked.held_at is not None
        return Burn(
            window,
            fire.arrival_in(window),
            attacked.acres,
            fire.left_map,
            held,
            by_water_alone=held and attacked.edge.has_water_line,
            is_free=self.is_free,
        )

    def _luck(self, step: int, drops: list[Drop]) -> Floats:
        """By aircraft and turn, so that a drop withheld or added changes that of no other."""
        luck = np.empty((1, len(drops), DRAWS_PER_DROP))
        for name in {drop.aircraft for drop in drops}:
            own = [drop.aircraft == name for drop in drops]
            rng = self._truth.streams.generator(Stream.DROPS, step << 32 | crc32(name.encode()))
            luck[0, own] = rng.random((sum(own), DRAWS_PER_DROP))
        return luck

    def _post_crews(self, decision: Decision, sight: Sight) -> None:
        """A crew works the edge only while it has orders. It stays where it is between steps."""
        elsewhere = {
            each.name for each in decision.assignments if each.ahead or each.goal == "stage"
        }
        for name, pair in self._force.by_crew(self._squads).items():
            orders = [
                line for line in decision.lines if line.crew == name and name not in elsewhere
            ]
            pair["start"] = min((line.minute for line in orders), default=0)
            pair["end"] = max((line.until for line in orders), default=0)
            if orders:
                pair["told_y"], pair["told_x"] = orders[0].anchor
                pair["sight"] = sight.crews_zones(orders[0].anchor)
                if not (pair["has_arrived"] | pair["walks_in"]).any():
                    pair["y"], pair["x"] = orders[0].anchor

    def _burning(self, minute: float, edge: FireEdge) -> Floats:
        """What a camera reads. Open edge always shows, and a zone that is lined never does."""
        flaming, lined = edge.edge_zones()
        attacked = self.attacked
        burning = attacked.fire.burning(self._scenario.settings.fire, minute, attacked.window)
        least = self._scenario.fuel.first_lit_share * flaming
        return np.asarray(np.maximum(burning * (attacked.put_out_at > minute), least) * ~lined)
