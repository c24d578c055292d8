"""The fires that fit a report of smoke."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from geofire.belief.members import CENTRAL, Members, drawn_biases
from geofire.belief.sightings import Sightings
from geofire.fire.edge import outlines
from geofire.fire.edge.ground import SWELLS
from geofire.fire.edge.rings import Nodes
from geofire.fire.growth.landscape import Landscape
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Integers, Zone
from geofire.settings.model import Settings
from geofire.suppression.attack.fire_edges import FireEdges
from geofire.units import ACRES_PER_ZONE

_SEED_RADIUS = 0.45  # zones, so that it lies within its own zone
_SEED_SIDES = 12
# Assumed: the radius of a fire that has not been found, and how many looks it would reach into.
_UNFOUND_FIRST_ZONES = 0.5
_UNFOUND_MINUTES_PER_ZONE = 20
_UNFOUND_MOST_ZONES = 2.0
_LOOKS_AT_AN_UNFOUND_FIRE = 2.5
_CALM = Wind(0.0, 0.0)


@dataclass(frozen=True, eq=False)
class FirstFires:
    landscape: Landscape
    settings: Settings
    odds: Floats  # of where the fire began, by the report; they sum to 1
    mapped: Nodes | None  # its edge, if that is known
    corner: Zone  # of the landscape, so that a zone throws the same embers on a wider map

    def unsearched_odds(self, seen: Sightings) -> Floats:
        """Less for each look that missed it. Their sum is the chance of so many misses."""
        odds = self.odds.copy()
        looked = np.flatnonzero(seen.clear_looks)
        odds.flat[looked] *= seen.miss_chance.flat[looked] ** seen.clear_looks.flat[looked]
        return odds

    def search_odds(self, seen: Sightings, minute: float) -> Floats:
        """The same for a fire that is still unfound, which by now would show nearby too."""
        odds = self.unsearched_odds(seen)
        is_clear = (seen.clear_looks > 0) & (seen.treated_at < 0) & self.landscape.burnable
        if not is_clear.any():
            return odds
        radius = min(_UNFOUND_FIRST_ZONES + minute / _UNFOUND_MINUTES_PER_ZONE, _UNFOUND_MOST_ZONES)
        nearby = ndimage.gaussian_filter(is_clear * np.log(seen.miss_chance), radius, truncate=3)
        return np.asarray(odds * np.exp(_LOOKS_AT_AN_UNFOUND_FIRE * nearby))

    def drawn(
        self, count: int, odds: Floats, barriers: Integers, minute: float, rng: np.random.Generator
    ) -> Members:
        """The first is the likeliest. Each is round, but for the barriers that it swells up to."""
        biases = drawn_biases(count, rng)
        if self.mapped is not None:
            edges = FireEdges.of(self.landscape, barriers, [self.mapped], minute).picked(
                [0] * count
            )
            return Members(edges, biases, self.settings.ensemble, edges)
        running = np.cumsum(odds)
        zones = np.searchsorted(running, spread_out(count, rng) * running[-1], "right")
        zones[CENTRAL] = np.argmax(odds)
        centres = np.column_stack(np.unravel_index(zones, odds.shape))
        sizes = self.settings.scenario
        acres = np.interp(
            spread_out(count, rng), (0, 1), (sizes.first_fire_min_acres, sizes.first_fire_max_acres)
        )
        seed = outlines.as_nodes(
            outlines.regular_rings(np.zeros((1, 2), int), _SEED_RADIUS, _SEED_SIDES)
        )
        seeds = np.tile(seed, (count, 1))
        seeds["y"] += centres[:, :1]
        seeds["x"] += centres[:, 1:]
        swell = np.maximum(np.sqrt(acres / ACRES_PER_ZONE / math.pi) - _SEED_RADIUS, 0)
        edges = FireEdges.of(self.landscape, barriers, list(seeds), 0.0)
        edges = edges.advanced(swell, [_CALM] * count, np.full(count, SWELLS)).edges
        edges = edges.at_minute(minute)
        return Members(edges, biases, self.settings.ensemble, edges)


def spread_out(count: int, rng: np.random.Generator) -> Floats:
    """Uniform draws, evenly spaced and shuffled, and a half for the central member."""
    return np.array([0.5, *(rng.permutation(count - 1) + rng.random()) / (count - 1)])
