"""A belief that is a set of simulated edges, kept near the real one by looks, drops and line."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from geofire.belief.assimilation import corrected, fittest
from geofire.belief.correction import Evidence
from geofire.belief.coverage import count_cover
from geofire.belief.first_fires import FirstFires, spread_out
from geofire.belief.members import CENTRAL, Members
from geofire.belief.protocol import PastStep, Winds
from geofire.belief.sightings import GONE_OUT_BY_ITSELF, Sightings
from geofire.drones.sensor import Frame, Look, miss_chances
from geofire.fire.edge.rings import FROM_AN_EMBER, SEEN_OUT, Nodes
from geofire.fire.growth.landscape import Landscape
from geofire.fire.growth.road_breaks import EVEN_LUCK, RoadTrial
from geofire.fire.growth.spotting import Embers
from geofire.grid import Floats, Mask, Zone, best_zone, near
from geofire.orders import zones_crossed
from geofire.suppression.attack.fire_edge import natural_barriers
from geofire.suppression.attack.fire_edges import FireEdges
from geofire.suppression.attack.reported_line import Paths, open_edge_outside_m, with_barrier
from geofire.suppression.attack.workspace import WORKSPACE
from geofire.suppression.attack_force import AttackForce
from geofire.suppression.drop_aircraft import wetted_by
from geofire.suppression.line_ahead import LineAhead, as_breaks
from geofire.units import ZONE_M

# From benchmarks/fit_tactics.py.
_DRAWS_AT_FIRST_SIGHT = 3  # for each member
_FIRST_STRICTNESS = 3.0  # how sharply misfit counts at first sight
_LATER_STRICTNESS = 1.0
_PAST_FIRE = 0.8  # zones
# The rest are assumptions.
# The chance that a first sighting is not the reported fire, against the odds of a fire there:
_FALSE_ZONE = 0.02
_FALSE_PATCH = 0.002
_ODDS_ANYWHERE = 1e-12
_FARTHER_ODDS = 0.2  # that the fire began two zones from what was seen of it, against one
_REPLAYED_STEPS = 3  # A fire that has been missed for longer has not been growing all that time.
_EDGE_FOR_ALL_ZONES = 15.0  # of open edge, up to which every member is kept
_LEAST_SHARE_KEPT = 0.3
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
    ahead: tuple[LineAhead, ...] = ()  # likewise; it holds in some members and not in others

    @classmethod
    def from_report(
        cls, first_fires: FirstFires, force: AttackForce, rng: np.random.Generator
    ) -> Self:
        landscape = first_fires.landscape
        settings = first_fires.settings
        count = settings.ensemble.members + 1
        members = first_fires.drawn(count, first_fires.odds, natural_barriers(landscape), 0.0, rng)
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
        seen = self.seen
        is_out = (seen.fire_looks > 0) & (seen.clear_looks >= _LOOKS_TO_BE_OUT)
        is_out |= (seen.treated_at >= 0) & (seen.clear_looks > 0)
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
        has_left = self.members.edges.progress["left_map"][CENTRAL + 1 :]
        is_held = (self._open_edge_m < _HELD_BELOW_M) & ~has_left
        return float((is_held.sum() + 0.5) / (len(is_held) + 1))

    @cached_property
    def _open_edge_m(self) -> Floats:
        _, *edges = self.members.edges
        return np.array([open_edge_outside_m(nodes, self.line) for nodes in edges])

    @property
    def chance_held_but_for_embers(self) -> float:
        """The share of the members whose only open edge is that of unseen spot fires."""
        _, *edges = self.members.edges
        for nodes in edges:
            nodes["state"][nodes["made_at"] == FROM_AN_EMBER] = SEEN_OUT
        is_held = np.less([open_edge_outside_m(nodes, self.line) for nodes in edges], _HELD_BELOW_M)
        return float((is_held & (self._open_edge_m >= _HELD_BELOW_M)).mean())

    def _shares(self) -> Floats:
        """Of the members that have each zone inside them, flaming and lined."""
        edges = self.members.edges
        counts = np.zeros((3, *self.landscape.shape), np.float32)
        WORKSPACE.cover(self.landscape.shape)
        count_cover(edges.rings, edges.barriers, WORKSPACE.unburned, *counts)
        return counts / len(edges)

    def after(self, step: PastStep, frame: Frame | None, rng: np.random.Generator) -> Self:
        """A wind at a time, since a look is carried forward at the present rates of spread."""
        belief = self
        looks = frame.each_look(step.until) if frame else ()
        for part, after, until in step.by_wind():
            own = [look for look in looks if after < look.minute <= until]
            belief = belief._after(part, own, frame.edge if frame else None, rng)
        # As in the true fire, they fly once in each whole step, however often orders are given.
        settings = self.first_fires.settings
        began, ended = np.floor(
            np.divide((step.began, step.until), settings.scenario.step_minutes) + 1e-9
        )
        if began == ended:
            return belief
        embers = replace(Embers.drawn(settings.fire, rng), corner=self.first_fires.corner)
        return replace(belief, members=belief.members.with_embers(step.wind, embers))

    def _after(
        self, step: PastStep, looks: Sequence[Look], edge: Nodes | None, rng: np.random.Generator
    ) -> Self:
        shape = self.landscape.shape
        members = self.members
        seen = self.seen
        if step.paths:
            barriers = with_barrier(members.edges.barriers, step.paths)
            members = replace(members, edges=replace(members.edges, barriers=barriers))
        if step.drops or step.paths:
            wet = wetted_by(step.drops, self.force.drop_aircraft, shape)
            seen = seen.with_treated(wet | zones_crossed(step.paths, shape), step.until)
        members, misfits = members.through([step], self.force, rng, self._breaks(step.winds))
        later = replace(
            self,
            members=members,
            seen=seen,
            minute=step.until,
            step_minutes=step.until - self.minute,
            past=(*self.past, step)[-_REPLAYED_STEPS:],
            line=self.line + step.paths,
            ahead=self.ahead + step.ahead,
        )
        if looks:
            return later._with_looks(looks, edge, misfits, rng)
        if np.ptp(misfits) or self._wanted(members) < len(members):
            return replace(
                later,
                members=fittest(members, misfits, _LATER_STRICTNESS, rng, self._wanted(members)),
            )
        return later

    @cached_property
    def origin(self) -> Zone:
        """Where the fire is taken to come from."""
        return best_zone(self.first_fires.odds)

    def breaks_made(self, trial: RoadTrial) -> NDArray[np.void]:
        """The line ahead that has been reported, as one fire meets it."""
        breaks = as_breaks(self.ahead, self.force, self.landscape, trial)
        breaks["is_made"], breaks["is_due"] = True, False
        return breaks

    def _breaks(self, winds: Winds) -> NDArray[np.void] | None:
        if not self.ahead:
            return None
        luck = [EVEN_LUCK, *np.linspace(0, 1, len(self.members) + 1)[1:-1].tolist()]
        return np.stack([*map(self.breaks_made, self.members.trials(self.origin, winds, luck))])

    def with_readings(self, frame: Frame, rng: np.random.Generator) -> Self:
        looks = frame.each_look(self.minute)
        return self._with_looks(looks, frame.edge, np.zeros(len(self.members)), rng)

    def _with_looks(
        self, looks: Sequence[Look], edge: Nodes | None, misfits: Floats, rng: np.random.Generator
    ) -> Self:
        """Keep the members that fit, and move their edges to agree. A true `edge` replaces all."""
        burnable = self.landscape.burnable.ravel()
        looks = [look._replace(alight=look.alight & burnable[look.zones]) for look in looks]
        seen, readings = self.seen.with_looks(looks, self.is_found)
        later = replace(self, seen=seen, is_found=self.is_found or self._confirms(looks))
        zones = np.unique(np.concatenate([look.zones for look in looks]))
        alight = zones[readings["fire_trust"].take(zones) > 0]
        evidence = Evidence(
            readings,
            seen,
            alight,
            float(self.minute),
            float(self.step_minutes),
            _PAST_FIRE,
            later.is_found,
        )
        count = len(self.members)
        members, more = corrected(self.members, looks, zones, evidence, rng, self.has_seen_fire)
        if self.has_seen_fire:
            # Whether to believe looks that show nothing is settled by each member's doubt alone.
            more *= alight.size > 0
            members = fittest(
                members, misfits + more, _LATER_STRICTNESS, rng, self._wanted(members)
            )
        elif alight.size and edge is None:
            odds = self.first_fires.unsearched_odds(self.seen)
            drawn = later._drawn_at_the_sighting(odds, rng)
            drawn, more = corrected(drawn, looks, zones, evidence, rng, learns_rate=False)
            # One that doubts the sighting may be left with no fire, and would count as contained.
            has_fire = drawn.edges.rings.used > 0
            kept = np.flatnonzero(has_fire | ~has_fire.any())
            moved = fittest(
                drawn.picked(kept), more[kept], _FIRST_STRICTNESS, rng, count, are_new=True
            )
            # The sighting may be false, or another fire, so some keep their own fire as well.
            stays = spread_out(count, rng) < later._chance_elsewhere(odds, 1.0)
            stays[CENTRAL] = False
            members = moved.joined(members).picked(np.arange(count) + count * stays)
        if edge is not None:
            edges = FireEdges.of(self.landscape, members.edges.barriers, [edge], self.minute)
            edges = edges.picked([0] * len(members))
            members = replace(members, edges=edges, last_thrown=edges)
            return replace(later, members=members, is_found=True)
        if not later.is_found:
            members = later._with_the_search_kept_up(members, rng)
        return replace(later, members=members)

    def _wanted(self, members: Members) -> int:
        """A long open edge is followed by fewer, so that the work stays within bounds."""
        most = members.settings.members
        share = _EDGE_FOR_ALL_ZONES / max(members.edges.open_zones[CENTRAL], _EDGE_FOR_ALL_ZONES)
        return math.ceil(most * max(share, _LEAST_SHARE_KEPT)) + 1

    def _confirms(self, looks: Sequence[Look]) -> bool:
        """Whether one shows fire beside that of another."""
        earlier = self.seen.fire_looks > 0
        for look in looks:
            if look.alight.any():
                if near(earlier).flat[look.zones[look.alight]].any():
                    return True
                earlier.flat[look.zones[look.alight]] = True
        return False

    def _drawn_at_the_sighting(self, odds: Floats, rng: np.random.Generator) -> Members:
        """However far that is from the report."""
        is_alight = self.seen.fire_looks > 0
        nearness = near(is_alight) + _FARTHER_ODDS * near(near(is_alight))
        odds = (odds + _ODDS_ANYWHERE * self.landscape.burnable) * nearness
        return self._drawn(_DRAWS_AT_FIRST_SIGHT * len(self.members), odds, rng)

    @property
    def chance_elsewhere(self) -> float:
        """That the reported fire is not one that has been seen."""
        return self._chance_elsewhere(self.first_fires.unsearched_odds(self.seen), 1.0)

    def _chance_elsewhere(self, odds: Floats, fit_of_sighting: float) -> float:
        if self.is_found:
            return 0.0
        is_alight = self.seen.fire_looks > 0
        is_near = near(near(is_alight))
        false = _FALSE_ZONE if is_alight.sum() == 1 else _FALSE_PATCH
        elsewhere = false * odds[~is_near].sum()
        there = fit_of_sighting * self.first_fires.odds[is_near].sum()
        return float(elsewhere / (elsewhere + there + _ODDS_ANYWHERE))

    def _with_the_search_kept_up(self, members: Members, rng: np.random.Generator) -> Members:
        """One whose fire the looks have ruled out is drawn again, where none has been."""
        count = len(members)
        odds = self.first_fires.unsearched_odds(self.seen)
        is_lost = members.edges.open_zones == 0
        if self.has_seen_fire:  # or else it has gone out
            is_lost &= spread_out(count, rng) < self._chance_elsewhere(odds, GONE_OUT_BY_ITSELF)
            is_lost &= not self.line
        else:
            is_lost &= members.edges.rings.used == 0
            odds = self.first_fires.search_odds(self.seen, self.minute)
        if not (is_lost.any() and odds.any()):
            return members
        lost = np.flatnonzero(is_lost)
        picks = np.arange(count)
        picks[lost] = count + np.arange(len(lost)) + (not is_lost[CENTRAL])
        return members.joined(self._drawn(len(lost) + 1, odds, rng)).picked(picks)

    def _drawn(self, count: int, odds: Floats, rng: np.random.Generator) -> Members:
        began = self.past[0].began if self.past else self.minute
        members = self.first_fires.drawn(count, odds, self.members.edges.barriers, began, rng)
        return members.through(self.past, self.force, rng)[0]
