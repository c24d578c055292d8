"""Simulated fires, each with its own errors of rate, wind and drops."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from geofire.belief.bias import KEPT_SHARE, Bias
from geofire.belief.embers import burned_since, with_spot_fires
from geofire.belief.protocol import PastStep, Winds
from geofire.fire.growth.road_breaks import RoadTrial
from geofire.fire.growth.spotting import Embers
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Integers, Zone, near
from geofire.orders import zones_crossed
from geofire.settings.model import EnsembleSettings
from geofire.suppression.attack.fire_edges import Attacked, FireEdges
from geofire.suppression.attack.records import AS_REPORTED, Resources
from geofire.suppression.attack.reported_line import bring_edge_to_line
from geofire.suppression.attack_force import DRAWS_PER_DROP, AttackForce

CENTRAL = 0  # the member that has the others' mean errors, and no bad luck

# A gap that only the model has would draw the next drops, so the central member has fewer. In
# zones, from benchmarks/fit_tactics.py.
_CENTRAL_JOINS_WITHIN = 2.0
_MISFIT_OF_A_DROP = 4.0  # in zones, for a reported drop that finds none of a member's edge


@dataclass(frozen=True, eq=False)
class Members:
    edges: FireEdges
    biases: Floats  # a `Bias` in each row
    settings: EnsembleSettings
    last_thrown: FireEdges  # the edges, as they were after their last embers

    def __len__(self) -> int:
        return len(self.biases)

    @property
    def drop_effects(self) -> list[float]:
        return [bias.drop_effect(self.settings) for bias in self._each_bias]

    @property
    def _each_bias(self) -> list[Bias]:
        return [Bias(*row) for row in self.biases.tolist()]

    @property
    def multipliers(self) -> Floats:
        return np.array([bias.multiplier(self.settings) for bias in self._each_bias])

    def _winds(self, measured: Wind) -> list[Wind]:
        return [bias.true_wind(measured, self.settings) for bias in self._each_bias]

    def picked(self, members: Sequence[int] | Integers) -> "Members":
        edges, last_thrown = (each.picked(members) for each in (self.edges, self.last_thrown))
        return Members(edges, self.biases[members], self.settings, last_thrown)

    def joined(self, others: "Members") -> "Members":
        biases = np.concatenate([self.biases, others.biases])
        last_thrown = self.last_thrown.joined(others.last_thrown)
        return Members(self.edges.joined(others.edges), biases, self.settings, last_thrown)

    def shaken(self, rng: np.random.Generator) -> "Members":
        """So that copies of one member part company."""
        noise = drawn_biases(len(self), rng)
        biases = KEPT_SHARE * self.biases + math.sqrt(1 - KEPT_SHARE**2) * noise
        biases[CENTRAL] = biases[CENTRAL + 1 :].mean(axis=0)
        return replace(self, biases=biases)

    def for_trial_of_attack(self, line_stride: float = 1.0) -> "Members":
        """A long edge then takes less time to run, but lags where no line could stop it."""
        progress = self.edges.progress.copy()
        progress["lets_head_go"] = True
        progress["line_stride"] = line_stride
        return replace(self, edges=replace(self.edges, progress=progress))

    def attacked(self, until: float, measured: Wind, resources: Resources | None) -> Attacked:
        return self.edges.advanced(until, self._winds(measured), self.multipliers, resources)

    def trials(self, origin: Zone, measured: Winds, luck: Iterable[float]) -> list[RoadTrial]:
        """Each one's fire against line ahead of it."""
        winds = zip(*(self._winds(wind) for _, wind in measured), strict=True)
        ends = [until for until, _ in measured]
        return [
            RoadTrial(origin, list(zip(ends, own, strict=True)), multiplier, chance)
            for own, multiplier, chance in zip(winds, self.multipliers.tolist(), luck, strict=True)
        ]

    def with_embers(self, measured: Wind, embers: Embers, spared: int = CENTRAL) -> "Members":
        """Orders are worked out on the central member, which therefore throws none."""
        earlier = self.last_thrown
        sources = burned_since(self.edges, earlier, self._winds(measured), self.multipliers)
        sources = sources.where(sources.fires != spared)
        edges = with_spot_fires(self.edges, earlier, sources, embers)
        return replace(self, edges=edges, last_thrown=edges)

    def through(
        self,
        steps: Iterable[PastStep],
        force: AttackForce,
        rng: np.random.Generator,
        breaks: NDArray[np.void] | None = None,
    ) -> tuple["Members", Floats]:
        """After these steps, each of one wind; and how badly each fits the drops."""
        members = self
        misfits = np.zeros(len(self))
        for step in steps:
            luck = rng.random((len(self), len(step.drops), DRAWS_PER_DROP))
            drops = force.as_ordered(step.drops, self.drop_effects, luck)
            drops[CENTRAL] = force.as_ordered(step.drops, self.drop_effects[:1], None)[0]
            drops["tactic"] = AS_REPORTED
            drops["joins_within"][CENTRAL] = _CENTRAL_JOINS_WITHIN
            resources = force.resources(drops, None, breaks)
            edges, resources, _ = members.attacked(step.until, step.wind, resources)
            members = replace(members, edges=edges)
            misfits += _MISFIT_OF_A_DROP * (~resources.drops["is_made"]).sum(axis=1)
            if step.paths:
                members = replace(members, edges=_lined(members.edges, step))
        return members, misfits


def drawn_biases(count: int, rng: np.random.Generator) -> Floats:
    """Their mean is 0, so that a few members do not lean one way by chance."""
    biases = rng.normal(size=(count, len(Bias._fields)))
    others = biases[CENTRAL + 1 :]
    others -= others.mean(axis=0)
    others /= others.std(axis=0) + 1e-9
    biases[CENTRAL] = 0
    return biases


def _lined(edges: FireEdges, step: PastStep) -> FireEdges:
    is_new = near(zones_crossed(step.paths, edges.barriers.shape))
    return edges.reshaped(
        lambda rings: bring_edge_to_line(rings, edges.barriers, is_new, step.until)
    )
