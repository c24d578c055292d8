"""From a map of what is worth seeing to each real drone's waypoints."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import cast

import numpy as np

from geofire.attack.pilot import PILOT_REACH_M, TIE_IN_M
from geofire.fleet.field_drone import FieldDrone
from geofire.fleet.orders import Drop, Waypoint
from geofire.fleet.sortie import KeepOut, Sortie
from geofire.grid import Floats, best_zone
from geofire.policies.state import MissionConstants, MissionState
from geofire.units import ZONE_M

# Given the worth of seeing each zone and this step's drops.
DroneTasking = Callable[[MissionState, Floats, Sequence[Drop]], tuple[Waypoint, ...]]

_LEAST_SHARE_OF_BEST = 1e-4  # for a zone to be worth a look


def task_drones(state: MissionState, worth: Floats, drops: Sequence[Drop]) -> tuple[Waypoint, ...]:
    """Each drone's sortie through its share of the `worth`, clear of the drops."""
    constants = state.known
    fleet = cast(Mapping[str, FieldDrone], constants.drones)
    drones = {name: drone for name, drone in fleet.items() if name in state.drones}
    flying = [name for name, drone in drones.items() if drone.can_fly_in(state.wind.speed_ms)]
    worth = np.where(worth > _LEAST_SHARE_OF_BEST * worth.max(), worth, 0) * ~constants.no_fly
    positions = [state.drones[name].point for name in flying]
    shares = dict(zip(flying, share_out(worth, positions), strict=True))
    keep_out = [_keep_out(drop, constants) for drop in drops]
    waypoints: list[Waypoint] = []
    for name, drone in drones.items():
        last = state.drones[name]
        sortie = Sortie(
            drone, last, state.minute, state.next_minute, constants.last_minute, keep_out
        )
        waypoints += sortie.fly(shares[name]) if name in shares else sortie.fly_home()
    return tuple(waypoints)


def _keep_out(drop: Drop, constants: MissionConstants) -> KeepOut:
    """It allows for the pilot, who puts the drop on the edge as it really is."""
    length_m = max(drop.length_m, constants.bombers[drop.aircraft].length_m)
    leeway_m = PILOT_REACH_M + TIE_IN_M + length_m / 2
    radius = (constants.settings.fleet.separation_m + leeway_m) / ZONE_M
    return KeepOut(drop.minute, drop.centre, radius)


def share_out(worth: Floats, positions: list[tuple[float, float]]) -> list[Floats]:
    """Cut the worth into equal sectors, and give each drone one, for the least flying."""
    if len(positions) < 2 or not worth.any():
        return [worth] * len(positions)
    zones = np.argwhere(worth > 0)
    weights = worth[worth > 0]
    order = np.argsort(
        np.arctan2(*(zones - np.average(zones, axis=0, weights=weights)).T), kind="stable"
    )
    shares = (np.cumsum(weights[order]) - weights[order] / 2) / weights.sum()
    sectors = np.zeros((len(positions), *worth.shape))
    sectors[(shares * len(positions)).astype(int), *zones[order].T] = weights[order]
    distances = [
        [math.dist(position, best_zone(sector)) for sector in sectors] for position in positions
    ]
    from geofire.policies.assignment import assign

    return [sectors[sector] for sector in assign(distances)]
