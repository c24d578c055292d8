"""A belief that is worked out only when it is read, from the latest one that was kept."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from geofire.belief.protocol import Belief, PastStep
from geofire.drones.sensor import Frame
from geofire.grid import Floats, Mask
from geofire.workers import on_one_thread


class BeliefStore(Protocol):
    """`first` is the belief at minute 0, whose ground and fleet the later ones share."""

    def load(self, digest: str, first: Belief) -> Belief | None: ...

    def save(self, digest: str, belief: Belief, first: Belief) -> None: ...


@dataclass(eq=False)
class DeferredBelief:
    """Its digest covers all that it was told, so a late or withdrawn report gives it a new one."""

    first: Belief
    store: BeliefStore
    digest: str = ""
    known: Belief | None = None  # The first always is.
    source: "tuple[DeferredBelief, Callable[[Belief], Belief]] | None" = None  # and its update

    def worked_out(self) -> Belief:
        waiting = []
        link = self
        while (belief := link.known or self.store.load(link.digest, self.first)) is None:
            assert link.source is not None
            earlier, update = link.source
            waiting.append((link, update))
            link = earlier
        link.known = belief
        for link, update in reversed(waiting):
            link.known = belief = on_one_thread(update, belief)
            self.store.save(link.digest, belief, self.first)
        return belief

    def after(
        self, step: PastStep, frame: Frame | None, rng: np.random.Generator
    ) -> "DeferredBelief":
        return self._then(lambda belief: belief.after(step, frame, rng), step, frame, rng)

    def with_readings(self, frame: Frame, rng: np.random.Generator) -> "DeferredBelief":
        return self._then(lambda belief: belief.with_readings(frame, rng), None, frame, rng)

    def _then(
        self,
        update: Callable[[Belief], Belief],
        step: PastStep | None,
        frame: Frame | None,
        rng: np.random.Generator,
    ) -> "DeferredBelief":
        digest = hashlib.sha256(repr((self.digest, step, rng.bit_generator.state)).encode())
        # A reported frame is made of its looks and the step's drops alone.
        for minute, zones, alight in frame.looks if frame else ():
            digest.update(repr((minute, len(zones))).encode() + zones.tobytes() + alight.tobytes())
        return DeferredBelief(self.first, self.store, digest.hexdigest(), source=(self, update))

    @property
    def alight(self) -> Floats:
        return self.worked_out().alight

    @property
    def burned(self) -> Floats:
        return self.worked_out().burned

    @property
    def can_burn(self) -> Mask:
        return self.worked_out().can_burn

    @property
    def open_edge_zones(self) -> float:
        return self.worked_out().open_edge_zones
