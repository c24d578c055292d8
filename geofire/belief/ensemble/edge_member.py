"""A member that is a fire's edge, for real aircraft and crews."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from geofire.attack.attacked_fire import AttackedFire
from geofire.attack.reported_line import Paths, build_wall, open_edge_outside_m, secure_edge_beside
from geofire.belief.ensemble.member import Bias, Observations
from geofire.belief.protocol import PastStep
from geofire.fire.edge import outlines
from geofire.fire.edge.rings import GONE, OPEN, SEEN_OUT, Nodes
from geofire.fleet.attack_force import AttackForce
from geofire.grid import Floats, Integers, Mask
from geofire.settings.model import EnsembleSettings
from geofire.units import ZONE_M

# The radius and sides of the ring that adds a zone to the fire, and of the one that takes it away.
_ADDED = 0.6, 8
_TAKEN = 0.74, 4
_SPARK = 0.02, 8


@dataclass(eq=False)
class EdgeMember:
    fire: AttackedFire
    bias: Bias
    settings: EnsembleSettings
    force: AttackForce
    burned_out: Mask  # as seen; never changed in place
    line: Paths = ()  # all that has been reported

    @property
    def arrival(self) -> Floats:
        return self.fire.arrival

    @property
    def active(self) -> Mask:
        flaming, lined = self.fire.edge_zones()
        return flaming | (self.fire.burned & ~lined & ~self.burned_out)

    @property
    def open_edge_zones(self) -> float:
        return open_edge_outside_m(self.fire, self.line) / ZONE_M

    def copy(self, bias: Bias) -> "EdgeMember":
        fire = self.fire.copy()
        fire.spread_multiplier = bias.multiplier(self.settings)
        return replace(self, fire=fire, bias=bias)

    def replay(self, steps: Iterable[PastStep], rng: np.random.Generator) -> None:
        for step in steps:
            drops = self.force.as_ordered(step.drops, self.bias.drop_effect(self.settings), rng)
            paths = step.paths
            if paths:
                self.line += paths
                build_wall(self.fire, paths)
            wind = self.bias.true_wind(step.wind, self.settings)
            self.fire.advance(step.until, wind, self.force.resources(drops))
            if paths:
                secure_edge_beside(self.fire, paths)

    def nudge(self, observed: Observations, rng: np.random.Generator) -> None:
        hot, burned_out, unburned, seen_at, _, treated = observed
        fire = self.fire
        arrival = fire.arrival.reshape(-1)
        # Cold ground that has been treated may have burned unseen, and been put out.
        was_burned = arrival[unburned] <= seen_at[unburned]
        early = unburned[was_burned & ~treated[unburned]]
        out = np.concatenate([burned_out, unburned[was_burned & treated[unburned]]])
        is_clear = fire.walls.reshape(-1) == 0
        late = hot[(arrival[hot] == np.inf) & is_clear[hot]]
        missed = burned_out[(arrival[burned_out] == np.inf) & is_clear[burned_out]]
        # Where reported line runs through a zone, its fire is on the same side as its centre.
        astride = hot[(arrival[hot] == np.inf) & ~is_clear[hot]]

        if early.size:
            arrival[early] = np.inf
            fire.add(outlines.as_nodes(self._rings_at(early, *_TAKEN)[:, ::-1]))
        if late.size or missed.size:
            arrival[late] = observed.missed_arrivals(late, rng)
            arrival[missed] = seen_at[missed]
            fire.add(outlines.as_nodes(self._rings_at(np.concatenate([late, missed]), *_ADDED)))
        if astride.size:
            fire.add(outlines.as_nodes(self._rings_at(astride, *_SPARK)))
        arrival[hot] = np.minimum(arrival[hot], seen_at[hot])

        self.burned_out = self.burned_out.copy()
        self.burned_out.reshape(-1)[out] = True
        self.burned_out.reshape(-1)[hot] = False
        self._match_the_edge(observed)

    def forget_unseen_fires(self, seen_alight: Mask) -> None:
        fire = self.fire
        nodes = fire.nodes
        if len(np.unique(nodes["ring"][~nodes["is_island"]])) == 1:
            return
        patches, _ = ndimage.label(fire.burned, np.ones((3, 3)))
        is_seen = np.isin(patches, patches[seen_alight]) & fire.burned
        zones = fire.zones_of_segments()
        kept = nodes["ring"][(zones >= 0) & is_seen.take(zones)]
        nodes = nodes.copy()
        nodes["next"][~np.isin(nodes["ring"], kept)] = GONE
        fire.arrival[~is_seen] = np.inf
        fire.replace_edge(outlines.packed(nodes))

    def _rings_at(self, zones: Integers, radius: float, sides: int) -> Floats:
        centres = np.column_stack(np.unravel_index(zones, self.fire.landscape.shape))
        return outlines.regular_rings(centres, radius, sides)

    def _match_the_edge(self, observed: Observations) -> None:
        """Open edge is out where it was seen cold, and a drop has failed where fire was seen."""
        nodes: Nodes = self.fire.nodes
        zones = self.fire.zones_of_segments()
        rows, cols = (np.rint(nodes[axis]).astype(int) for axis in "yx")
        within = np.ravel_multi_index((rows, cols), self.fire.landscape.shape, mode="clip")
        # A finger of fire that has reached no zone's centre goes by the zone that it is in.
        is_finger = zones < 0
        zones = np.where(is_finger, within, zones)
        when = observed.seen_at[zones]
        is_hot, is_cold = np.zeros((2, len(observed.seen_at)), bool)
        is_hot[observed.hot] = True
        is_cold[observed.burned_out] = True
        is_cold[observed.unburned] = True
        closes = is_cold[zones] & (is_finger | self.burned_out.take(zones))
        closes &= nodes["state"] == OPEN
        opens = is_hot[zones] & (nodes["made_at"] < when)
        opens &= (nodes["state"] > OPEN) & (nodes["state"] <= SEEN_OUT)
        if closes.any() or opens.any():
            nodes = nodes.copy()
            nodes["state"][closes] = SEEN_OUT
            nodes["made_at"][closes] = when[closes]
            nodes["state"][opens] = OPEN
            self.fire.replace_edge(nodes)
