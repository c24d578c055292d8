"""What each zone is worth seeing: to find the fire, then to aim drops and catch spot fires."""

import numpy as np
from scipy import ndimage

from geofire.fire.weather.terrain_wind import heading
from geofire.grid import Floats
from geofire.paper.ensemble.ensemble_belief import EnsembleBelief
from geofire.planning.state import MissionState

# All of these are assumptions.
_WIDE_SEARCH_MINUTES = 20.0
_PATROL_DOWNWIND_ZONES = 2
_PATROL_BLUR_ZONES = 2.5
_PATROL_STALE_MINUTES = 30
_PATROL_WORTH = 0.1  # against the best look at the fire's edge


def worth_seeing(state: MissionState[EnsembleBelief], edge_worth: Floats) -> Floats:
    """`edge_worth` is how much a look at each zone would help to place the next drops."""
    belief = state.belief
    if belief.seen_alight.any():
        edge = edge_worth / (edge_worth.max() or 1)
        patrol = _spot_fire_patrol(state)
        return edge + _PATROL_WORTH * patrol / (patrol.max() or 1)
    unsearched = belief.unsearched_odds * ~belief.treated
    if state.minute >= _WIDE_SEARCH_MINUTES and unsearched.any():
        return np.sqrt(unsearched)  # Flatter, so that new ground beats a second look.
    return edge_worth / (edge_worth.sum() or 1) + unsearched / (unsearched.sum() or 1)


def _spot_fire_patrol(state: MissionState[EnsembleBelief]) -> Floats:
    """No member has embers, so time that is left goes to the ground beside and downwind."""
    belief = state.belief
    toward = heading(state.wind, belief.landscape.grid_north_deg)
    down = round(-_PATROL_DOWNWIND_ZONES * toward.imag)
    across = round(_PATROL_DOWNWIND_ZONES * toward.real)
    downwind = np.roll(belief.seen_alight.astype(float), (down, across), (0, 1))
    staleness = np.minimum((state.minute - belief.cold_at) / _PATROL_STALE_MINUTES, 1)
    unburned = belief.landscape.burnable & ~belief.seen_alight
    return ndimage.gaussian_filter(downwind, _PATROL_BLUR_ZONES, truncate=3) * staleness * unburned
