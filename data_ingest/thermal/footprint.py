"""The zones that a still shows hot or clear."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from data_ingest.landscape.working_grid import ZONE_M
from data_ingest.thermal.heat import Mask
from data_ingest.thermal.rays import Camera, Floats, Ground

# Assumed. From 120 m, a degree of error in the gimbal moves a shallower ray by over a zone.
SHALLOWEST_DEG = 15.0
_MOST_GLANCING_DEG = 8.0  # between a ray and the ground, for that to be seen clear
_SHARE_IN_VIEW = 0.75  # of a zone, for it to be seen clear
_OVERSPILL_M = 12.0  # A zone has burned once fire is at its middle, and poses err by metres.
_SAMPLES_A_SIDE = 4
_SAME_PLACE_M = 5.0
_BLOCK_DEG = 0.35  # One marked pixel is cast from each block of this size.
_SURVEY_RAYS_A_SIDE = 25


class Footprint(NamedTuple):
    clear: Mask
    hot: Mask
    doubtful: Mask
    unplaced_heat_deg: float | None  # the grid bearing of fire that no ray could place


def footprint(camera: Camera, ground: Ground, hot: Mask, doubtful: Mask) -> Footprint:
    """`hot` and `doubtful` are the picture's pixels."""
    hot_rays = _rays_of(camera, hot)
    hot_points = _cast(camera, ground, hot_rays)
    hot_zones = _zones(ground, hot_points)
    in_doubt = _zones(ground, _cast(camera, ground, _rays_of(camera, doubtful & ~hot)))
    bearing = None
    if (is_lost := np.isnan(hot_points[:, 0])).any():
        east, north, _ = hot_rays[is_lost].mean(axis=0)
        bearing = math.degrees(math.atan2(east, north))
    in_view = _in_view(camera, ground) & ~hot_zones
    alight = _without_overspill(ground, hot_points[~is_lost])
    return Footprint(in_view & ~in_doubt, alight, in_view & in_doubt, bearing)


def _without_overspill(ground: Ground, hot_points: Floats) -> Mask:
    """Heat that is just over the border of a zone alight may well be that zone's, misplaced."""
    cells = ground.cells(hot_points)
    reach = _OVERSPILL_M / ZONE_M
    is_deep = (abs(cells - np.rint(cells)) < 0.5 - reach).all(axis=0)
    alight = _zones(ground, hot_points[is_deep])
    is_explained = np.zeros(len(hot_points), bool)
    for shift in product((-reach, reach), repeat=2):
        beside = np.rint(cells.T + shift).astype(int).T
        is_explained |= alight.take(np.ravel_multi_index(beside, alight.shape, mode="clip"))
    return alight | _zones(ground, hot_points[~is_explained])


def _rays_of(camera: Camera, pixels: Mask) -> Floats:
    rows, cols = np.divmod(np.flatnonzero(pixels), pixels.shape[1])
    size = max(int(min(camera.focal_px, max(pixels.shape) * 2) * math.radians(_BLOCK_DEG)), 1)
    _, first = np.unique(rows // size * pixels.shape[1] + cols // size, return_index=True)
    return camera.rays(rows[first] + 0.5, cols[first] + 0.5)


def _is_steep(rays: Floats) -> Mask:
    return np.asarray(rays[:, 2] <= -math.sin(math.radians(SHALLOWEST_DEG)))


def _cast(camera: Camera, ground: Ground, rays: Floats) -> Floats:
    """NaN for sky, shallow rays and unknown ground."""
    ranges = np.full(len(rays), np.nan)
    ranges[_is_steep(rays)] = ground.ranges(camera.place, rays[_is_steep(rays)])
    return np.asarray(camera.place + ranges[:, None] * rays)


def _zones(ground: Ground, points: Floats) -> Mask:
    zones = np.zeros(ground.elevation.shape, bool)
    zones[tuple(np.rint(ground.cells(points[~np.isnan(points[:, 0])])).astype(int))] = True
    return zones


def _in_view(camera: Camera, ground: Ground) -> Mask:
    """From points of the ground back to the camera, since far pixels are few to a zone."""
    across = np.linspace(0, 1, _SURVEY_RAYS_A_SIDE)
    rows, cols = (each.ravel() for each in np.meshgrid(*np.outer(camera.shape, across)))
    in_view = _zones(ground, _cast(camera, ground, camera.rays(rows, cols)))
    if not in_view.any():
        return in_view
    reached = np.argwhere(in_view)
    box = tuple(map(slice, np.maximum(reached.min(axis=0) - 2, 0), reached.max(axis=0) + 3))
    in_view[box] = True
    zones = np.argwhere(in_view)
    offsets = (np.indices((_SAMPLES_A_SIDE,) * 2).reshape(2, -1).T + 0.5) / _SAMPLES_A_SIDE - 0.5
    cells = (zones[:, None] + offsets).reshape(-1, 2)
    points = ground.corner + ZONE_M * cells[:, ::-1] * (1, -1)
    shows = _shows(camera, ground, np.column_stack([points, ground.height(points)]))
    in_view[in_view] = shows.reshape(len(zones), -1).mean(axis=1) >= _SHARE_IN_VIEW
    return in_view


def _shows(camera: Camera, ground: Ground, points: Floats) -> Mask:
    ranges = np.linalg.norm(points - camera.place, axis=1)
    rays = (points - camera.place) / ranges[:, None]
    pixels = camera.pixels(rays)
    shows = _is_steep(rays) & ((pixels >= 0) & (pixels < camera.shape)).all(axis=1)
    # A metre short of the point, the ray is above the ground by about the sine of their angle.
    short = points[shows] - rays[shows]
    is_square = short[:, 2] - ground.height(short) >= math.sin(math.radians(_MOST_GLANCING_DEG))
    is_open = ground.ranges(camera.place, rays[shows]) > ranges[shows] - _SAME_PLACE_M
    shows[shows] = is_square & is_open
    return np.asarray(shows)
