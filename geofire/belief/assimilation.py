"""Brings the members into line with the looks of one step, and keeps those that were nearest."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geofire.belief.bias import RATE, systematic_picks
from geofire.belief.correction import MISFIT, WISH, Evidence, correct
from geofire.belief.coverage import count_conflicts
from geofire.belief.first_fires import spread_out
from geofire.belief.members import CENTRAL, Members
from geofire.drones.sensor import Look
from geofire.fire.edge.rings import ManyRings
from geofire.grid import Floats, Integers
from geofire.suppression.attack.fire_edges import FireEdges
from geofire.suppression.attack.workspace import WORKSPACE

# From benchmarks/fit_tactics.py, but for the last two, which are assumed. Misfits are in zones.
_MOST_CONFLICT = 4.0  # with a look that shows no fire, which can be put down to smoke
_DEEP_INSIDE = 2.0  # for each zone of such a conflict
_CENTRAL_IS_LOST = 5.0  # above the median misfit
_RATE_GAIN = 0.5  # the share of a step's shortfall that is put down to a member's rate
_MOST_RATE_CHANGE = 0.7  # standard deviations
_EDGE_NOISE = 2.0  # against the growth of the edge that was seen


def corrected(
    members: Members,
    looks: Sequence[Look],
    zones: Integers,
    evidence: Evidence,
    rng: np.random.Generator,
    learns_rate: bool,
) -> tuple[Members, Floats]:
    """And how badly each fitted. `zones` are those of all the looks."""
    edges = members.edges
    doubts = np.array([spread_out(len(members), rng) for _ in looks]).T.copy()
    misfits = np.zeros(len(members), MISFIT)

    def move(rings: ManyRings) -> bool:
        misfits[:] = 0
        wishes = np.empty(rings.used.max(), WISH)
        return correct(rings, edges.barriers, WORKSPACE.unburned, evidence, doubts, wishes, misfits)

    members = replace(members, edges=edges.reshaped(move))
    sigma = members.settings.spread_sigma
    if learns_rate and sigma:
        too_slow = misfits["shortfall"] / (misfits["growth"] * evidence.step_minutes + _EDGE_NOISE)
        biases = members.biases.copy()
        biases[:, RATE] += np.clip(
            _RATE_GAIN * too_slow / sigma, -_MOST_RATE_CHANGE, _MOST_RATE_CHANGE
        )
        members = replace(members, biases=biases)
    # What is left over after that lies deep inside a member, which is the worse for it.
    most = [np.inf if look.alight.any() else _MOST_CONFLICT for look in looks]
    left_over = np.minimum(_conflicts(members.edges, evidence, zones, len(looks)), most)
    return members, misfits["size"] + _DEEP_INSIDE * left_over.sum(axis=1)


def fittest(
    members: Members,
    misfits: Floats,
    strictness: float,
    rng: np.random.Generator,
    count: int,
    are_new: bool = False,
) -> Members:
    """The central one stays, unless it is new or has gone astray. Then it is a middling one."""
    others = systematic_picks(misfits, strictness, count - 1, rng)
    central = CENTRAL
    if are_new or misfits[CENTRAL] > np.median(misfits) + _CENTRAL_IS_LOST:
        central = _most_typical(members.edges, others)
    return members.picked(np.array([central, *rng.permutation(others)])).shaken(rng)


def _most_typical(edges: FireEdges, fires: Integers) -> int:
    """The one whose bounds are nearest to the median."""
    bounds = np.array(
        [
            [
                end(nodes[axis], initial=start)
                for axis in "xy"
                for end, start in ((np.min, 1e6), (np.max, -1e6))
            ]
            for nodes in map(edges.nodes_of, fires.tolist())
        ]
    )
    return int(fires[np.argmin(np.abs(bounds - np.median(bounds, axis=0)).sum(axis=1))])


def _conflicts(edges: FireEdges, evidence: Evidence, zones: Integers, looks: int) -> Floats:
    conflicts = np.zeros((len(edges), looks))
    WORKSPACE.cover(edges.barriers.shape)
    readings, seen, *_ = evidence
    count_conflicts(
        edges.rings, edges.barriers, WORKSPACE.unburned, readings, seen.fire_looks, zones, conflicts
    )
    return conflicts
