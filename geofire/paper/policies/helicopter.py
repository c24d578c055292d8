"""The paper's helicopter policies."""

import numpy as np

from geofire.grid import Floats, Zone, best_zone
from geofire.paper.belief.zone_belief import ZoneBelief
from geofire.paper.policies.state import State

_TIE_BREAK = 1e-9  # in favour of covering fire, as when every cost is zero


def dla_1(state: State[ZoneBelief], rng: np.random.Generator) -> Zone | None:
    """Cover the most cost that is about to ignite."""
    return _best_drop(state, *drop_worth(state, now_counts=False))


def cfa_dla(state: State[ZoneBelief], rng: np.random.Generator) -> Zone | None:
    """Put out the most burning cost, plus theta_heli times the cost about to ignite."""
    return _best_drop(state, *drop_worth(state, now_counts=True))


def drop_worth(state: State[ZoneBelief], *, now_counts: bool) -> tuple[Floats, Floats]:
    """The worth of wetting each zone, and the forecast behind it."""
    belief = state.belief
    forecast = belief.forecast(state.wind)
    worth = forecast - belief.alight
    if now_counts:
        worth = belief.levels.burning + belief.theta.theta_heli * worth
    return state.known.cost * worth + _TIE_BREAK * forecast, forecast


def _best_drop(state: State[ZoneBelief], worth: Floats, forecast: Floats) -> Zone | None:
    drop = best_zone(state.drop_disc.sums(worth))
    expected_zones = forecast[state.footprint(drop)].sum()
    return drop if expected_zones >= state.known.settings.helicopter.hold_below_zones else None
