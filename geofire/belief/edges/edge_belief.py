"""A belief that is a set of simulated edges, kept near the real one by looks, drops and line."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from geofire.attack.attacked_fire import natural_walls
from geofire.attack.fire_edges import FireEdges
from geofire.attack.reported_line import Paths, open_edge_outside_m, with_wall
from geofire.attack.workspace import WORKSPACE
from geofire.belief.bias import systematic_picks
from geofire.belief.edges.correction import WISH, Evidence, correct
from geofire.belief.edges.coverage import count_cover, count_misfits
from geofire.belief.edges.first_fires import FirstFires, spread_out
from geofire.belief.edges.members import CENTRAL, Members
from geofire.belief.edges.sightings import GONE_OUT_BY_ITSELF, Sightings
from geofire.belief.protocol import PastStep
from geofire.fire.edge.rings import ManyRings
from geofire.fire.landscape import Landscape
from geofire.fleet.attack_force import AttackForce
from geofire.fleet.bomber import wetted_by
from geofire.fleet.orders import zones_crossed
from geofire.fleet.sensor import Frame, Look, miss_chances
from geofire.grid import Floats, Integers, Mask, near
from geofire.units import ZONE_M

# All of these are assumptions.
# The chance that a first sighting is not the reported fire, against the odds of a fire there:
_FALSE_ZONE = 0.02
_FALSE_PATCH = 0.002
_ODDS_ANYWHERE = 1e-12
_DRAWS_AT_FIRST_SIGHT = 2  # for each member
_REPLAYED_STEPS = 3  # A fire that has been missed for longer has not been growing all that time.
# How sharply misfit counts: at first sight, and later.
_FIRST_STRICTNESS = 4.0
_LATER_STRICTNESS = 1.0
_CENTRAL_IS_LOST = 3.0  # zones of misfit above the median, at which it takes the best edge
_HELD_BELOW_M = 3.0  # of open edge
_LOOKS_TO_BE_OUT = 2  # for a zone inside the edge


@dataclass(frozen=True, eq=False)
class EdgeBelief:
    """A belief never changes; each method returns a new one."""

    first_fires: FirstFires
    force: AttackForce
    members: Members
    seen: Sightings
    minute: float = 0.0
    step_minutes: float = 0.0  # of the last step
    is_found: bool = False  # Two looks have shown fire in one place, or it is mapped.
    past: tuple[PastStep, ...] = ()  # the last few steps
    line: Paths = ()  # all that has been reported

    @classmethod
    def from_report(
        cls, first_fires: FirstFires, force: AttackForce, rng: np.random.Generator
    ) -> Self:
        landscape = first_fires.landscape
        settings = first_fires.settings
        count = settings.ensemble.members + 1
        members = first_fires.drawn(count, first_fires.odds, natural_walls(landscape), 0.0, rng)
        seen = Sightings.none(miss_chances(settings.drone, landscape.layers.canopy_cover))
        return cls(first_fires, force, members, seen, is_found=first_fires.mapped is not None)

    @property
    def landscape(self) -> Landscape:
        return self.first_fires.landscape

    @cached_property
    def has_seen_fire(self) -> bool:
        return self.is_found or bool(self.seen.fire_looks.any())

    @property
    def alight(self) -> Floats:
        inside, flaming, lined = self._shares()
        is_out = self.seen.clear_looks >= np.where(self.seen.fire_looks, _LOOKS_TO_BE_OUT, 1)
        return np.asarray(np.where(is_out, flaming, inside - lined))

    @property
    def burned(self) -> Floats:
        return self._shares()[0]

    @property
    def can_burn(self) -> Mask:
        return self.landscape.burnable & (self.seen.treated_at < 0)

    @property
    def open_edge_zones(self) -> float:
        return float(self._open_edge_m.mean()) / ZONE_M

    @property
    def chance_contained(self) -> float:
        """The share of the members that have no open edge, counted so that it is never certain."""
        is_held = self._open_edge_m < _HELD_BELOW_M
        return float((is_held.sum() + 0.5) / (len(is_held) + 1))

    @cached_property
    def _open_edge_m(self) -> Floats:
        _, *edges = self.members.edges
        return np.array([open_edge_outside_m(nodes, self.line) for nodes in edges])

    def _shares(self) -> Floats:
        """Of the members that have each zone inside them, flaming and lined."""
        edges = self.members.edges
        counts = np.zeros((3, *self.landscape.shape), np.float32)
        WORKSPACE.cover(self.landscape.shape)
        count_cover(edges.rings, edges.walls, WORKSPACE.unburned, *counts)
        return counts / len(edges)

    def after(self, step: PastStep, frame: Frame | None, rng: np.random.Generator) -> Self:
        shape = self.landscape.shape
        members = self.members
        seen = self.seen
        if step.paths:
            walls = with_wall(members.edges.walls, step.paths)
            members = replace(members, edges=replace(members.edges, walls=walls))
        if step.drops or step.paths:
            wet = wetted_by(step.drops, self.force.bombers, shape)
            seen = seen.with_treated(wet | zones_crossed(step.paths, shape), step.until)
        members, misfits = members.through([step], self.force, rng)
        later = replace(
            self,
            members=members,
            seen=seen,
            minute=step.until,
            step_minutes=step.until - self.minute,
            past=(*self.past, step)[-_REPLAYED_STEPS:],
            line=self.line + step.paths,
        )
        if frame and frame.seen.any():
            return later._with_frame(frame, misfits, rng)
        if np.ptp(misfits):
            return replace(later, members=_fittest(members, misfits, _LATER_STRICTNESS, rng))
        return later

    def with_readings(self, frame: Frame, rng: np.random.Generator) -> Self:
        return self._with_frame(frame, np.zeros(len(self.members)), rng)

    def _with_frame(self, frame: Frame, misfits: Floats, rng: np.random.Generator) -> Self:
        """Keep the members that fit the frame, and move each one's edge to agree with it."""
        burnable = self.landscape.burnable.ravel()
        looks = [
            look._replace(alight=look.alight & burnable[look.zones])
            for look in frame.each_look(self.minute)
        ]
        seen, readings = self.seen.with_looks(looks, self.is_found)
        later = replace(self, seen=seen, is_found=self.is_found or self._confirms(looks))
        zones = np.unique(np.concatenate([look.zones for look in looks]))
        alight = zones[readings["fire_trust"].take(zones) > 0]
        members = self.members
        if self.has_seen_fire:
            misfits = misfits + later._misfits(members, readings, zones)
            members = _fittest(members, misfits, _LATER_STRICTNESS, rng)
        elif alight.size and frame.edge is None:
            members = later._at_first_sight(self.seen, readings, zones, rng)
        if frame.edge is not None:
            edges = FireEdges.of(self.landscape, members.edges.walls, [frame.edge], self.minute)
            members = replace(members, edges=edges.picked([0] * len(members)))
            return replace(later, members=members, is_found=True)
        evidence = Evidence(
            readings, seen, alight, float(self.minute), float(self.step_minutes), later.is_found
        )
        doubts = np.array([spread_out(len(members), rng) for _ in looks]).T.copy()
        corrected = replace(members, edges=_corrected(members.edges, evidence, doubts))
        if not later.is_found:
            corrected = later._with_the_search_kept_up(members, corrected, rng)
        return replace(later, members=corrected)

    def _confirms(self, looks: Sequence[Look]) -> bool:
        """Whether one shows fire beside that of another."""
        earlier = self.seen.fire_looks > 0
        for look in looks:
            if look.alight.any():
                if near(earlier).flat[look.zones[look.alight]].any():
                    return True
                earlier.flat[look.zones[look.alight]] = True
        return False

    def _misfits(self, members: Members, readings: NDArray[np.void], zones: Integers) -> Floats:
        misfits = np.zeros(len(members))
        edges = members.edges
        WORKSPACE.cover(self.landscape.shape)
        count_misfits(
            edges.rings,
            edges.walls,
            WORKSPACE.unburned,
            readings,
            self.seen.fire_looks,
            zones,
            misfits,
        )
        return misfits

    def _at_first_sight(
        self,
        before: Sightings,
        readings: NDArray[np.void],
        zones: Integers,
        rng: np.random.Generator,
    ) -> Members:
        """Most members move to it. The rest stay, since it may be false, or another fire."""
        count = len(self.members)
        odds = self.first_fires.unsearched_odds(before) + _ODDS_ANYWHERE * self.landscape.burnable
        is_alight = self.seen.fire_looks > 0
        there = odds * (near(is_alight) + 0.2 * near(near(is_alight)))
        drawn = self._drawn(_DRAWS_AT_FIRST_SIGHT * count, there, rng)
        misfits = self._misfits(drawn, readings, zones)
        misfits[CENTRAL] += _CENTRAL_IS_LOST  # It has no claim to stay.
        moved = _fittest(drawn, misfits, _FIRST_STRICTNESS, rng, count)
        stays = spread_out(count, rng) < self._chance_elsewhere(odds, 1.0)
        stays[CENTRAL] = False
        return moved.joined(self.members).picked(np.arange(count) + count * stays)

    def _chance_elsewhere(self, odds: Floats, fit_of_sighting: float) -> float:
        """That the reported fire is not the one that has been seen."""
        if self.is_found:
            return 0.0
        is_alight = self.seen.fire_looks > 0
        is_near = near(near(is_alight))
        false = _FALSE_ZONE if is_alight.sum() == 1 else _FALSE_PATCH
        elsewhere = false * odds[~is_near].sum()
        there = fit_of_sighting * self.first_fires.odds[is_near].sum()
        return float(elsewhere / (elsewhere + there + _ODDS_ANYWHERE))

    def _with_the_search_kept_up(
        self, before: Members, members: Members, rng: np.random.Generator
    ) -> Members:
        """One whose fire the looks have ruled out is drawn again, where none has been."""
        count = len(members)
        odds = self.first_fires.unsearched_odds(self.seen)
        is_lost = members.edges.rings.used == 0
        went_out = (members.edges.open_zones == 0) & (before.edges.open_zones > 0)
        if self.has_seen_fire and went_out.any():
            chance = self._chance_elsewhere(odds, GONE_OUT_BY_ITSELF)
            is_lost |= went_out & (spread_out(count, rng) < chance)
        if not (is_lost.any() and odds.any()):
            return members
        lost = np.flatnonzero(is_lost)
        picks = np.arange(count)
        picks[lost] = count + np.arange(len(lost)) + (not is_lost[CENTRAL])
        return members.joined(self._drawn(len(lost) + 1, odds, rng)).picked(picks)

    def _drawn(self, count: int, odds: Floats, rng: np.random.Generator) -> Members:
        began = self.past[0].began if self.past else self.minute
        members = self.first_fires.drawn(count, odds, self.members.edges.walls, began, rng)
        return members.through(self.past, self.force, rng)[0]


def _fittest(
    members: Members,
    misfits: Floats,
    strictness: float,
    rng: np.random.Generator,
    count: int | None = None,
) -> Members:
    others = systematic_picks(misfits[1:], strictness, (count or len(members)) - 1, rng) + 1
    is_lost = misfits[CENTRAL] > np.median(misfits) + _CENTRAL_IS_LOST or count
    central = np.argmin(misfits) if is_lost else CENTRAL
    return members.picked(np.array([central, *rng.permutation(others)])).shaken(rng)


def _corrected(edges: FireEdges, evidence: Evidence, doubts: Floats) -> FireEdges:
    def move(rings: ManyRings) -> bool:
        wishes = np.empty(rings.used.max(), WISH)
        return correct(rings, edges.walls, WORKSPACE.unburned, evidence, doubts, wishes)

    return edges.reshaped(move)
