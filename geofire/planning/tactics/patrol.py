"""Where the drones should look: a search, then laps of the edge and sweeps downwind."""

from collections.abc import Sequence

import numpy as np

from geofire.fire.edge.rings import BARRIER, OPEN, WET
from geofire.fire.weather.terrain_wind import heading
from geofire.grid import Floats, Integers
from geofire.orders import Drop
from geofire.planning.drone_tasking import WantedLooks, look_spacing, looks_over
from geofire.planning.tactics.assigning import EdgeState
from geofire.planning.tactics.size_up import SizeUp

# All of these are assumptions. What a look is worth, if that ground has not been seen for long:
_WORTH_BY_STATE = np.full(BARRIER + 1, 0.15)
_WORTH_BY_STATE[OPEN] = 1.0
_WORTH_BY_STATE[WET] = 0.7
_WORTH_AT_A_DROP = 1.0  # more, since the next one starts from there
_WORTH_OF_A_SWEEP = 0.2
_OUTSIDE = 0.5  # zones beyond the edge, so that a look takes in both sides of it
_EXTRA_BELOW = 0.25
_STALE_MINUTES = 20.0
_WORTH_IF_FRESH = 0.4
_LOOKED_AT_BY = 0.5  # of the step
# The looks of a sweep, in spacings downwind from the head and across.
_SWEEP = np.array([1.5, 1.5 + 1j, 1.5 - 1j, 2.5, 2.5 + 1j, 2.5 - 1j, 3.5, 3.5 + 1j, 3.5 - 1j])


def wanted_looks(state: EdgeState, fire: SizeUp, drops: Sequence[Drop]) -> WantedLooks:
    """`fire` is as it is expected at the end of the step."""
    belief = state.belief
    if not (belief.has_seen_fire and len(fire.nodes)):
        return _search(state)._replace(best_first=True)
    parts = [_lap(state, fire, drops), _sweep(state, fire)]
    if not belief.is_found:
        search = _search(state)
        parts.append(search._replace(worth=search.worth * np.sqrt(belief.chance_elsewhere)))
    return WantedLooks(
        np.concatenate([part.zones for part in parts]),
        np.concatenate([part.worth for part in parts]),
        extra_below=_EXTRA_BELOW,
    )


def _search(state: EdgeState) -> WantedLooks:
    """By flatter odds than the report's, so that new ground soon beats a second look."""
    belief = state.belief
    first_fires = belief.first_fires
    odds = first_fires.search_odds(belief.seen, state.minute) / np.sqrt(first_fires.odds + 1e-300)
    zones, worth, *_ = looks_over(state, odds * (belief.seen.fire_looks == 0))
    return WantedLooks(zones, worth / worth.max(initial=1e-300))


def _lap(state: EdgeState, fire: SizeUp, drops: Sequence[Drop]) -> WantedLooks:
    spacing = look_spacing(state)
    nodes = fire.nodes
    behind = nodes["rate"] * fire.is_open * (1 - _LOOKED_AT_BY) * (state.next_minute - state.minute)
    places = fire.places + (_OUTSIDE - behind) * fire.outward / (fire.lengths + 1e-12)
    worth = _WORTH_BY_STATE[nodes["state"]]
    if drops:
        row, col = drops[-1].centre
        worth = worth + _WORTH_AT_A_DROP * (np.abs(fire.places - complex(col, row)) < spacing / 2)
    looks = []
    worths = []
    for ring in fire.rings:
        walked = np.cumsum(fire.lengths[ring]) - fire.lengths[ring]
        length = fire.lengths[ring].sum()
        count = int(np.ceil(length / spacing)) if length > 2 * spacing else 1
        stretches = (walked * count / length).astype(int).clip(max=count - 1)
        _, firsts, sizes = np.unique(stretches, return_index=True, return_counts=True)
        looks.append(np.add.reduceat(places[ring], firsts) / sizes)
        worths.append(np.maximum.reduceat(worth[ring], firsts))
    return _by_staleness(state, np.concatenate(looks), np.concatenate(worths))


def _sweep(state: EdgeState, fire: SizeUp) -> WantedLooks:
    """The members are too few to show every spot fire, so spare time goes to where embers land."""
    landscape = state.belief.landscape
    downwind = heading(state.wind, landscape.grid_north_deg).conjugate()
    main = fire.places[fire.main]
    places = main[np.argmax((main / downwind).real)] + _SWEEP * downwind * look_spacing(state)
    return _by_staleness(state, places, _WORTH_OF_A_SWEEP * _SWEEP[0].real / np.abs(_SWEEP))


def _by_staleness(state: EdgeState, places: np.ndarray, worth: Floats) -> WantedLooks:
    seen_at = state.belief.seen.seen_at
    zones: Integers = np.rint(np.column_stack([places.imag, places.real])).astype(int)
    zones = zones.clip(0, np.subtract(seen_at.shape, 1))
    last = seen_at[*zones.T]
    age = np.where(last < 0, 1, np.minimum((state.minute - last) / _STALE_MINUTES, 1))
    return WantedLooks(zones, worth * (_WORTH_IF_FRESH + (1 - _WORTH_IF_FRESH) * age))
