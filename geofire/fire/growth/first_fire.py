"""The zones that are alight when a simulation begins."""

import heapq
import math
from itertools import product

import numpy as np

from geofire.errors import GeofireError
from geofire.grid import Floats, Mask, Zone, best_zone, distance_in_zones


def nearest_burnable(burnable: Mask, point: tuple[float, float]) -> tuple[Zone, float]:
    """The zone, and how many zones away it is; inf if none can burn."""
    distance = np.where(burnable, distance_in_zones(burnable.shape, *point), np.inf)
    zone = best_zone(-distance)
    return zone, float(distance[zone])


def draw_ignition(odds: Floats, rng: np.random.Generator) -> Zone:
    if not odds.any():
        raise GeofireError("No cell here can burn. Choose another place, or drier fuel moisture.")
    running = np.cumsum(odds)
    chosen = int(np.searchsorted(running, rng.random() * running[-1], "right"))
    return Zone(*divmod(chosen, odds.shape[1]))


def nearest_fuel(burnable: Mask, ignition: Zone, zones: int) -> Mask:
    """The `zones` burnable zones nearest the ignition that no barrier cuts off, and at least it."""
    rows, cols = burnable.shape
    fire = np.zeros((rows, cols), bool)
    queue = [(0.0, ignition)]
    count = 0
    while queue and count < max(zones, 1):
        _, zone = heapq.heappop(queue)
        if fire[zone]:
            continue
        fire[zone] = True
        count = count + 1
        for row, col in product(
            range(zone.row - 1, zone.row + 2), range(zone.col - 1, zone.col + 2)
        ):
            inside = 0 <= row < rows and 0 <= col < cols
            if (
                inside
                and burnable[row, col]
                and (burnable[zone.row, col] or burnable[row, zone.col])
            ):
                heapq.heappush(queue, (math.dist(ignition, (row, col)), Zone(row, col)))
    return fire
