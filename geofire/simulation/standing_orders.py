"""A true fire under the first orders of standard practice, which then stand to the end.

No estimate is kept and no drone flies, which makes it many times quicker than a mission.
"""

import math
from bisect import bisect
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from geofire.fire.edge.rings import OPEN, Nodes
from geofire.fire.growth.landscape import Terrain
from geofire.grid import Window, Zone
from geofire.mission.scenario import Scenario
from geofire.mission.true_fire import TrueFire
from geofire.orders import Decision, Drop
from geofire.planning.tactics.assigning import EdgeState, Tactic, with_crews_staged
from geofire.planning.tactics.crew_safety import crews_would_stage, escapes
from geofire.planning.tactics.fire_to_fight import fire_to_fight
from geofire.planning.tactics.rollouts import luck_by_aircraft
from geofire.planning.tactics.size_up import SizeUp
from geofire.planning.tactics.standard_practice import AnchorAndFlank
from geofire.random_streams import FIRST_ORDERS, Stream
from geofire.simulation.first_state import first_state
from geofire.simulation.policy_registry import policy_for
from geofire.simulation.sight import Sight
from geofire.suppression.attack.records import Resources
from geofire.suppression.drop_aircraft import take_turns

# Assumed.
_MAY_BE_LOST_ACRES = 20.0  # A smaller fire may yet be stopped by its fuel.
FOLLOWED_ACRES = 1000.0
_FOLLOWED_SIDE_ZONES = 335  # A fire takes memory by the ground that it spans.


class Ending(NamedTuple):
    held: bool
    acres: float
    structures: int  # that it reaches
    is_lower_bound: bool  # It was not followed to the end, or it left the map.


@dataclass(frozen=True, eq=False)
class StandingOrders:
    scenario: Scenario
    state: EdgeState
    tactic: Tactic
    run: complex  # the way that wind and slope drive the fire

    @classmethod
    def from_report(cls, scenario: Scenario, smoke: Zone) -> "StandingOrders":
        practice = policy_for("anchor-and-flank", scenario.settings)
        state = cast(EdgeState, first_state(scenario, smoke, practice, FIRST_ORDERS))
        fire = fire_to_fight(state)[1]
        tactic = AnchorAndFlank()(state, fire) if len(fire.nodes) else {}
        must_stage = tactic and crews_would_stage(state)
        tactic = with_crews_staged(state, tactic) if must_stage else tactic
        return cls(scenario, state, tactic, fire.run)

    @cached_property
    def first_drop_minute(self) -> float | None:
        """None if there is none in time."""
        return next((minute for minute, _ in self.state.turns(self.state.known.last_minute)), None)

    @cached_property
    def first_crew_minute(self) -> float | None:
        """At which one gets there; None if none is in time."""
        starts = (start for start, _ in self.state.shifts.values())
        return min((each for each in starts if each < self.state.known.last_minute), default=None)

    @cached_property
    def _most_m_per_minute(self) -> float:
        """Of line, if every unit were there and at work."""
        known = self.state.known
        return sum(each.usual_m_per_minute for each in known.crews.values()) + sum(
            each.edge_m / each.cycle_minutes for each in known.drop_aircraft.values()
        )

    def ending(self, truth: TrueFire) -> Ending:
        """A fire with more edge than could be lined in time burns on with no more attack."""
        cut, limits = truth.terrain
        limits = limits.overlap(Window.around(truth.smoke, _FOLLOWED_SIDE_ZONES))
        attacked = replace(truth, terrain=Terrain(cut, limits)).lit(self.scenario, is_coarse=True)
        fire, resources = attacked.fire, self._resources(truth, attacked.edge.nodes)
        last = self.state.known.last_minute
        is_lost = is_cut_short = False
        for step, (until, _) in enumerate(fire.steps):
            if is_lost:
                fire.advance(until)
            else:
                if len(resources.drops):  # Smoke and canopy hide other ground in each step.
                    sight = self._sight(truth, attacked.edge.nodes, step)
                    resources = resources._replace(hidden=sight.hidden)
                else:
                    self._pull_off_crews(resources.squads, truth, attacked.edge.nodes, step)
                attacked.advance(until, resources)
            if attacked.is_ringed and not attacked.edge.has_water_line:
                break
            if is_cut_short := fire.acres > FOLLOWED_ACRES and until < last:
                break
            is_lost = is_lost or (
                fire.acres > _MAY_BE_LOST_ACRES
                and attacked.edge.open_edge_m > self._most_m_per_minute * (last - until)
            )
        structures = self.scenario.surroundings.structures(fire.window)
        return Ending(
            held=attacked.held_at is not None,
            acres=attacked.acres,
            structures=structures.reached(fire.lattice.arrival),
            is_lower_bound=is_cut_short or bool(fire.left_map),
        )

    def _pull_off_crews(
        self, squads: NDArray[np.void], truth: TrueFire, edge: Nodes, step: int
    ) -> None:
        """For this step, those that have no way out.

        It is slow, and seldom changes the ending of a fire that aircraft drop on.
        """
        state = replace(self.state, step=step, wind=truth.winds[step])
        staged = {name for name, each in self.tactic.items() if each.goal == "stage"}
        at_work = [name for name in state.shifts_this_step() if name not in staged]
        if not (at_work and (edge["state"] == OPEN).any()):
            return
        fire, by_crew = SizeUp(edge, self.run), state.belief.force.by_crew(squads)
        posts = dict.fromkeys(at_work, (fire.point_of(fire.node_at(180, 1)), math.inf))
        for name in at_work:
            if (pair := by_crew[name])["has_arrived"].any():
                posts[name] = (float(pair["y"][0]), float(pair["x"][0])), math.inf
        for name, escape in escapes(state, fire, posts).items():
            by_crew[name]["end"] = 0 if escape.stages else state.shifts[name][1]

    def _sight(self, truth: TrueFire, edge: Nodes, step: int) -> Sight:
        return Sight(replace(self.state, step=step), self.state.belief.force, truth, edge)

    def _resources(self, truth: TrueFire, edge: Nodes) -> Resources:
        """Pilots and crews make for the smoke, and work on what they see from there."""
        state, force = self.state, self.state.belief.force
        ends = state.moments[1:]
        turns = take_turns(
            force.drop_aircraft,
            state.ready,
            ends[-1],
            lambda minute: truth.winds[bisect(ends, minute)].speed_ms,
        )
        key = int(truth.streams.generator(Stream.DROPS).integers(2**63))
        (drops,) = force.drops(turns, [truth.drop_effect], luck_by_aircraft(turns, 1, key))
        drops["y"], drops["x"] = truth.ignition
        force.assign_drops(drops, turns, self.tactic, ends[0])
        sight = self._sight(truth, edge, 0)
        squads = force.squads(truth.ignition, state.shifts)
        squads["sight"] = sight.crews_zones(truth.ignition)
        force.assign_squads(squads, self.tactic)
        sent = tuple(Drop(name, minute, truth.ignition, 0.0) for minute, name in turns)
        return sight.for_pilots(force.resources(drops, squads), sent, Decision(sent))
