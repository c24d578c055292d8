"""The paper's helicopter policies."""

import numpy as np

from geofire.grid import Floats, Zone, best_zone
from geofire.policies.state import State


def dla_1(state: State, rng: np.random.Generator) -> Zone | None:
    """Cover the most cost that is about to ignite."""
    forecast = state.belief.forecast(state.wind)
    return _best_drop(state, state.known.cost * (forecast - state.belief.alight), forecast)


def cfa_dla(state: State, rng: np.random.Generator) -> Zone | None:
    """Put out the most burning cost, plus theta_heli times the cost about to ignite."""
    belief = state.belief
    forecast = belief.forecast(state.wind)
    worth = belief.levels.burning + belief.theta.theta_heli * (forecast - belief.alight)
    return _best_drop(state, state.known.cost * worth, forecast)


def _best_drop(state: State, worth: Floats, forecast: Floats) -> Zone | None:
    helicopter = state.known.helicopter
    # The second term settles ties, as when every cost is zero, in favour of covering fire.
    drop = best_zone(helicopter.drop.sums(worth + 1e-9 * forecast))
    return drop if forecast[state.footprint(drop)].sum() >= helicopter.hold_below_zones else None
