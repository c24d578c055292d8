"""From a map of what is worth seeing to each drone's waypoints."""

import math
from collections.abc import Sequence

import numpy as np

from geofire.fleet.field_drone import FieldDrone
from geofire.fleet.orders import Drop, Waypoint
from geofire.fleet.sortie import KeepOut, Sortie
from geofire.grid import Floats, best_zone
from geofire.policies.paper.dynamic_programming import solve_by_dynamic_programming
from geofire.policies.paper.lookahead import horizon, path_problem
from geofire.policies.state import State
from geofire.units import ZONE_M


def task_drones(state: State, worth: Floats, drops: Sequence[Drop]) -> tuple[Waypoint, ...]:
    known = state.known
    if not known.is_field:
        worths = np.array([worth * 0.8**move for move in range(horizon(state))])
        return (
            state.look_at(solve_by_dynamic_programming(path_problem(state, worths, worths))[0]),
        )
    keep_out = [
        KeepOut(
            drop.minute,
            drop.centre,
            (known.settings.fleet.separation_m + known.helicopters[drop.aircraft].length_m / 2)
            / ZONE_M
            + 0.75,
        )
        for drop in drops
    ]
    drones = {
        name: drone
        for name, drone in known.drones.items()
        if name in state.drones and isinstance(drone, FieldDrone)
    }
    flying = [name for name, drone in drones.items() if drone.can_fly_in(state.wind.speed_ms)]
    worth = np.where(worth > 1e-4 * worth.max(), worth, 0) * ~known.no_fly
    shares = dict(
        zip(flying, share_out(worth, [state.drones[name].point for name in flying]), strict=True)
    )
    waypoints: list[Waypoint] = []
    for name, drone in drones.items():
        sortie = Sortie(
            drone, state.drones[name], state.minute, state.next_minute, known.last_minute, keep_out
        )
        waypoints += sortie.fly(shares.get(name, np.zeros(worth.shape)))
    return tuple(waypoints)


def share_out(worth: Floats, positions: list[tuple[float, float]]) -> list[Floats]:
    """Cut the worth into equal sectors, and give each drone one, for the least flying."""
    if len(positions) < 2 or not worth.any():
        return [worth] * len(positions)
    zones, weights = np.argwhere(worth > 0), worth[worth > 0]
    order = np.argsort(
        np.arctan2(*(zones - np.average(zones, axis=0, weights=weights)).T), kind="stable"
    )
    shares = (np.cumsum(weights[order]) - weights[order] / 2) / weights.sum()
    sectors = np.zeros((len(positions), *worth.shape))
    sectors[(shares * len(positions)).astype(int), *zones[order].T] = weights[order]
    distances = [
        [math.dist(position, best_zone(sector)) for sector in sectors] for position in positions
    ]
    from geofire.policies.paper.integer_program import assign

    return [sectors[sector] for sector in assign(distances)]
