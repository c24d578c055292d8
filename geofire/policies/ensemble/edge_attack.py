"""Drops and crews' line for one step, found by attacking typical members with full sight."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from geofire.attack.pilot import PILOT_REACH_M
from geofire.attack.records import FROM_HEAD, FROM_REAR, MOST_SPREAD
from geofire.belief.ensemble.edge_member import EdgeMember
from geofire.belief.ensemble.ensemble_belief import EnsembleBelief
from geofire.fire.edge.rings import WET
from geofire.fleet.disc import Disc
from geofire.fleet.orders import Decision, Drop, Line, length_m_of
from geofire.grid import Floats, best_zone
from geofire.policies.heel import upwind_end
from geofire.policies.state import MissionState
from geofire.units import ACRES_PER_ZONE, ZONE_M

_TACTICS = (MOST_SPREAD, FROM_REAR, FROM_HEAD)
# All of these are assumptions.
_FREE_RUN_MINUTES = 20.0
_LEAST_LINE_M = 5.0  # to be worth ordering
_LEAST_CHANCE_UNSEEN = 0.4  # of fire within the pilot's reach, to drop before any has been seen
_LEAST_SHARE_OPEN = 0.125  # of the members, for the aircraft to go on fighting open edge
_ZONES_LOST_PER_OPEN_EDGE = 3.0  # for each zone's length of it, when a rollout ends
# What it is worth to see open edge and line, against the deviation of whether a zone has burned.
_OPEN_EDGE_WORTH = 0.5
_LINE_WORTH = 0.15

EdgeState = MissionState[EnsembleBelief[EdgeMember]]


def attack_the_edge(state: EdgeState, rng: np.random.Generator) -> tuple[Decision, Floats]:
    """The orders but the drones', and what each zone of the edge is worth seeing."""
    members = _most_typical_first(state.belief)
    settings = state.belief.settings
    tactics = _TACTICS[: settings.candidates]
    tactic = tactics[0]
    if len(tactics) > 1 and state.turns(state.next_minute) and _may_close(state, members[0]):
        tried = members[: settings.rollouts]
        tactic = min(tactics, key=lambda each: sum(_loss(state, one, each) for one in tried))
    return _orders(state, members[0], tactic), _worth_seeing(state.belief)


def _most_typical_first(belief: EnsembleBelief[EdgeMember]) -> list[EdgeMember]:
    """Of those that need work: open edge if enough have any, or else water to secure."""
    members = [each for each in belief.members if each.fire.open_edge_m]
    if len(members) < _LEAST_SHARE_OPEN * len(belief.members):
        members = [each for each in belief.members if (each.fire.nodes["state"] == WET).any()]
    burned = belief.burned
    return sorted(
        members or belief.members, key=lambda each: np.abs(each.fire.burned - burned).sum()
    )


def _may_close(state: EdgeState, member: EdgeMember) -> bool:
    """Whether it has open edge, and no more than the fleet could line in the time that is left."""
    minutes = state.known.last_minute - state.minute
    return 0 < member.fire.open_edge_m < minutes * state.line_m_per_minute()


def _loss(state: EdgeState, member: EdgeMember, tactic: int) -> float:
    """What burns if the aircraft keep to this tactic for some drops more."""
    force = member.force
    turns = state.turns(state.known.last_minute)[: member.settings.drops_ahead]
    until = min(turns[-1][0] + _FREE_RUN_MINUTES, state.known.last_minute)
    fire = member.fire.copy()
    drops = force.with_full_sight(state.turns(until), tactic, effect=1.0)
    squads = _squads(state, member, state.shifts)
    wind = member.bias.true_wind(state.wind, member.settings)
    fire.advance(until, wind, force.resources(drops, squads))
    worth = np.abs(force.worth)[fire.burned]
    zones = fire.acres / ACRES_PER_ZONE + _ZONES_LOST_PER_OPEN_EDGE * fire.open_edge_m / ZONE_M
    return zones * float(worth.mean()) if worth.size else 0.0


def _orders(state: EdgeState, member: EdgeMember, tactic: int) -> Decision:
    force = member.force
    turns = state.turns(state.next_minute)
    shifts = state.shifts_this_step()
    if not (turns or shifts):
        return Decision()
    resources = force.resources(
        force.with_full_sight(turns, tactic, effect=1.0), _squads(state, member, shifts)
    )
    wind = member.bias.true_wind(state.wind, member.settings)
    pieces = member.fire.copy().advance(state.next_minute, wind, resources)
    # Until the fire is seen, an anchor on one guess at it may lie ahead of the real one.
    is_seen = state.belief.seen_alight.any()
    built = {
        line.crew: line
        for line in force.lines_built(pieces, state.next_minute)
        if is_seen and length_m_of(line.paths) >= _LEAST_LINE_M
    }
    heel = upwind_end(state.belief.burned, state.wind, state.belief.landscape.grid_north_deg)
    lines = (
        Line(name, *shift, built[name].anchor, built[name].paths)
        if name in built
        else Line(name, *shift, heel)
        for name, shift in shifts.items()
    )
    drops = (drop for drop in force.drops_made(turns, resources, pieces) if drop.length_m)
    if state.drones and not is_seen:
        drops = (drop for drop in drops if _may_find_fire(state.belief, drop))
    return Decision(tuple(drops), lines=tuple(lines))


def _may_find_fire(belief: EnsembleBelief[EdgeMember], drop: Drop) -> bool:
    """A drop on a poor guess only keeps the drones from their search."""
    near = Disc.with_radius(PILOT_REACH_M).around(drop.zone, belief.landscape.shape)
    found = [member.fire.burned[near].any() for member in belief.members]
    return bool(np.mean(found) >= _LEAST_CHANCE_UNSEEN)


def _squads(
    state: EdgeState, member: EdgeMember, shifts: Mapping[str, tuple[float, float]]
) -> NDArray[np.void]:
    """A crew goes on from near the line that it last built, or else from the fire's origin."""
    squads = member.force.squads(best_zone(-member.arrival), shifts)
    for name, pair in member.force.by_crew(squads).items():
        if ends := state.last_line.get(name):
            pair["y"], pair["x"] = np.transpose(ends)
    return squads


def _worth_seeing(belief: EnsembleBelief[EdgeMember]) -> Floats:
    flaming, lined = np.mean([member.fire.edge_zones() for member in belief.members], axis=0)
    # A look that straddles the edge finds it, even if it is farther out than any member has it.
    burned = belief.burned
    flaming = np.maximum(flaming, ndimage.maximum_filter(flaming, 3) * (1 - burned))
    doubt = np.sqrt(burned * (1 - burned))
    return np.asarray(doubt + _OPEN_EDGE_WORTH * flaming + _LINE_WORTH * lined)
