"""From the looks that are wanted to each real drone's waypoints."""

import math
from collections.abc import Mapping
from typing import NamedTuple, cast

import numpy as np

from geofire.drones.field_drone import FieldDrone
from geofire.drones.keep_out import KeepOut
from geofire.drones.sortie import Sortie
from geofire.grid import Floats, Integers, best_zone
from geofire.orders import Decision, Drop, Point
from geofire.planning.state import MissionConstants, MissionState
from geofire.suppression.attack.pilot import PILOT_REACH_M, TIE_IN_M
from geofire.units import ZONE_M

_LEAST_SHARE_OF_BEST = 1e-4  # for a look to be worth taking
_MOST_LOOKS = 40  # that one drone chooses from


class WantedLooks(NamedTuple):
    zones: Integers  # a row and a column for each
    worth: Floats
    best_first: bool = False  # as in a search, where the first look may be all that is needed
    extra_below: float = 0.0  # Looks of less worth are taken only after the rest.


def task_drones(state: MissionState, wanted: WantedLooks, decision: Decision) -> Decision:
    """With each drone's sortie through its share of the looks, clear of the drops.

    A drop is left out if it would keep a drone from landing before its reserve.
    """
    constants = state.known
    drones = _drones(state)
    flying = [name for name, drone in drones.items() if drone.can_fly_in(state.wind.speed_ms)]
    worth = wanted.worth * ~constants.no_fly[*wanted.zones.T]
    best = np.argsort(-worth, kind="stable")
    best = best[worth[best] > _LEAST_SHARE_OF_BEST * worth.max(initial=0)]
    best = best[: _MOST_LOOKS * len(flying)]
    zones = wanted.zones[best].astype(float)
    extras = {*map(tuple, zones[worth[best] < wanted.extra_below].tolist())}
    positions = [state.drones[name].point for name in flying]
    shares = dict(zip(flying, share_out(zones, positions), strict=True))
    tours: dict[str, list[list[Point]]] = {name: [] for name in drones}
    for name, share in shares.items():
        looks = list(dict.fromkeys(map(tuple, share.tolist())))
        needed = [look for look in looks if look not in extras]
        tours[name] = [needed, looks[len(needed) :]]
    keep_out = {_keep_out(drop, constants): drop for drop in decision.drops}
    while True:
        times = state.minute, state.next_minute, constants.last_minute
        sorties = [
            Sortie(drone, state.drones[name], *times, list(keep_out))
            for name, drone in drones.items()
        ]
        waypoints = [
            each
            for sortie, own in zip(sorties, tours.values(), strict=True)
            for each in sortie.fly(own, wanted.best_first)
        ]
        if not (circle := next(filter(None, (each.keeps_it_aloft() for each in sorties)), None)):
            return decision._replace(drops=tuple(keep_out.values()), waypoints=tuple(waypoints))
        del keep_out[circle]


def looks_over(state: MissionState, worth: Floats) -> WantedLooks:
    """A lattice of looks that leaves no gap, and has one where a look would see the most."""
    if not state.drones:
        return WantedLooks(np.zeros((0, 2), int), np.zeros(0))
    drone = min(_drones(state).values(), key=lambda drone: drone.sight_radius_m)
    views = drone.sight.sums(worth)
    spacing = look_spacing(state)
    first = np.remainder(best_zone(views), spacing)
    lattice = views[first[0] :: spacing, first[1] :: spacing]
    zones = first + spacing * np.indices(lattice.shape).reshape(2, -1).T
    return WantedLooks(zones, lattice.ravel())


def look_spacing(state: MissionState) -> int:
    """In zones: the side of the square that every drone sees whole."""
    radius_m = min(drone.sight_radius_m for drone in _drones(state).values())
    return 2 * int(radius_m / ZONE_M / math.sqrt(2)) + 1


def _drones(state: MissionState) -> dict[str, FieldDrone]:
    fleet = cast(Mapping[str, FieldDrone], state.known.drones)
    return {name: drone for name, drone in fleet.items() if name in state.drones}


def _keep_out(drop: Drop, constants: MissionConstants) -> KeepOut:
    """It allows for the pilot, who puts the drop on the edge as it really is."""
    length_m = max(drop.length_m, constants.drop_aircraft[drop.aircraft].length_m)
    leeway_m = PILOT_REACH_M + TIE_IN_M + length_m / 2
    radius = (constants.settings.fleet.separation_m + leeway_m) / ZONE_M
    return KeepOut(drop.minute, drop.centre, radius)


def share_out(looks: Floats, positions: list[Point]) -> list[Floats]:
    """A sector of the looks for each drone, for the least flying. They come and stay best first."""
    count = len(positions)
    if count < 2 or len(looks) < count:
        return [looks[number::count] for number in range(count)]
    from scipy.optimize import linear_sum_assignment

    middle = looks[: _MOST_LOOKS // 4 * count].mean(axis=0)
    round_the_middle = np.argsort(np.arctan2(*(looks - middle).T), kind="stable")
    sectors = [looks[np.sort(sector)] for sector in np.array_split(round_the_middle, count)]
    distances = [[math.dist(position, sector[0]) for sector in sectors] for position in positions]
    return [sectors[sector] for sector in linear_sum_assignment(distances)[1]]
