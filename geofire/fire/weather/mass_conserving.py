"""The wind nearest to a uniform one that neither enters the ground nor piles up.

This is WindNinja's model (Forthofer et al. 2014) in neutral air. With a first guess u0 that is
logarithmic above the local ground, the wind is u0 + grad(phi), where phi is 0 on the sides and the
lid and makes the integral of |u0 + grad(phi)|^2 least. The mesh follows the ground. Arrays are
(level, row, column), and rows run south.
"""

from dataclasses import dataclass

import numpy as np

from geofire.grid import Floats
from geofire.units import M_PER_FT

_ROUGHNESS_M = 0.01  # WindNinja's grass
_WIND_HEIGHT_M = 20 * M_PER_FT
_LID_CELLS = 1.575  # above the summit, in cell widths, as in WindNinja
_LAYERS = 12
_LAYER_GROWTH = 1.55
_TOLERANCE = 1e-3
_MOST_STEPS = 200

_LEVELS = np.expm1(np.arange(_LAYERS + 1) * np.log(_LAYER_GROWTH))
_LEVELS = (_LEVELS / _LEVELS[-1]).astype(np.float32)  # shares of the depth of the air
_THICKNESS = np.diff(_LEVELS)[:, None, None]
_MIDDLES = (_LEVELS[:-1] + _LEVELS[1:])[:, None, None] / 2
_ROWS, _COLS = 1, 2


def wind_changes(ground_m: Floats, cell_m: float) -> Floats:
    """What the ground adds at 20 ft to a wind of 1 toward the south, and to one toward the east.

    The result is (those two winds, south and east, row, column). It is poor near the sides.
    """
    air = _Air.between(ground_m, cell_m)
    flat = _FlatAir.like(air)
    return np.array([air.at_wind_height(_solve(air, flat, axis)) for axis in (_ROWS, _COLS)])


@dataclass(frozen=True)
class _Faces:
    """Between each column and the next along one axis, in each layer."""

    axis: int
    cell_m: float
    height_m: Floats  # of the middle, above the ground
    depth_m: Floats  # of the layer
    tilt: Floats  # the layer's slope over its depth

    def slope_of(self, phi: Floats, rise: Floats) -> Floats:
        """Along the axis, at a constant altitude. `rise` is phi's change through each layer."""
        slope = np.diff(phi[:-1] + rise / 2, axis=self.axis) / np.float32(self.cell_m)
        return slope - self.tilt * _between(rise, self.axis)

    def add_outflow(self, speed: Floats, sideways: Floats, upward: Floats) -> None:
        """The transpose of `slope_of`, which keeps the equations symmetric."""
        flow = speed * self.depth_m
        across = flow / np.float32(self.cell_m)
        climb = flow * self.tilt / 2
        before, after = _pairs(sideways, self.axis)
        before -= across
        after += across
        for side in _pairs(upward, self.axis):
            side -= climb


@dataclass(frozen=True)
class _Air:
    depth_m: Floats  # of each column
    layer_m: Floats
    faces: tuple[_Faces, ...]

    @classmethod
    def between(cls, ground_m: Floats, cell_m: float) -> "_Air":
        depth = (ground_m.max() + _LID_CELLS * cell_m - ground_m).astype(np.float32)[None]
        altitude = (ground_m - ground_m.min()).astype(np.float32) + _MIDDLES * depth
        faces = []
        for axis in (_ROWS, _COLS):
            between = _between(depth, axis)
            tilt = np.diff(altitude, axis=axis) / (np.float32(cell_m) * _THICKNESS * between)
            faces.append(_Faces(axis, cell_m, _MIDDLES * between, _THICKNESS * between, tilt))
        return cls(depth[0], _THICKNESS * depth, tuple(faces))

    def imbalance(self, speeds: list[Floats], upward: Floats) -> Floats:
        """How much more air these flows bring to each free node than they take."""
        sideways = np.zeros_like(upward)
        for faces, speed in zip(self.faces, speeds, strict=True):
            faces.add_outflow(speed, sideways, upward)
        sideways /= 2
        total = sideways - upward
        total[1:] += (sideways + upward)[:-1]
        return total[:, 1:-1, 1:-1]

    def imbalance_of(self, free: Floats) -> Floats:
        phi = _with_bounds(free)
        rise = np.diff(phi, axis=0)
        speeds = [faces.slope_of(phi, rise) for faces in self.faces]
        return self.imbalance(speeds, rise / self.layer_m)

    def first_imbalance(self, axis: int) -> Floats:
        speeds = [_log_profile(faces.height_m) * (faces.axis == axis) for faces in self.faces]
        return self.imbalance(speeds, np.zeros_like(self.layer_m))

    def at_wind_height(self, free: Floats) -> Floats:
        phi = _with_bounds(free)
        rise = np.diff(phi, axis=0)
        layer = np.interp(_WIND_HEIGHT_M / self.depth_m, _MIDDLES.ravel(), np.arange(_LAYERS))
        weights = np.maximum(1 - np.abs(np.arange(_LAYERS)[:, None, None] - layer), 0)
        parts = []
        for faces in self.faces:
            widths = [(int(axis == faces.axis),) * 2 for axis in range(3)]
            slope = np.pad(faces.slope_of(phi, rise), widths, "edge")
            parts.append((_between(slope, faces.axis) * weights).sum(axis=0))
        return np.array(parts)


@dataclass(frozen=True)
class _FlatAir:
    """Over flat ground the equations separate, and their exact solution guides the real one."""

    modes: tuple[Floats, Floats, Floats]  # along each axis
    stiffness: Floats  # of each product of modes

    @classmethod
    def like(cls, air: _Air) -> "_FlatAir":
        depth = float(np.exp(np.log(air.depth_m).mean()))
        thickness = depth * _THICKNESS.ravel().astype(float)
        levels = np.eye(_LAYERS + 1)[:, :-1]
        rise, mean = np.diff(levels, axis=0), _between(levels, 0)
        root = np.linalg.inv(np.linalg.cholesky(rise.T / thickness @ rise))
        masses, turn = np.linalg.eigh(root @ (mean.T * thickness @ mean) @ root.T)
        (rows, down), (cols, across) = (_sines(count - 2) for count in air.depth_m.shape)
        bends = (down[:, None] + across) / air.faces[0].cell_m ** 2
        vertical, rows, cols = (each.astype(np.float32) for each in (root.T @ turn, rows, cols))
        return cls((vertical, rows, cols), (1 + masses[:, None, None] * bends).astype(np.float32))

    def solve(self, imbalance: Floats) -> Floats:
        vertical, rows, cols = self.modes
        waves = np.tensordot(vertical.T, rows @ imbalance @ cols, 1) / self.stiffness
        return np.asarray(rows @ np.tensordot(vertical, waves, 1) @ cols)


def _solve(air: _Air, flat: _FlatAir, axis: int) -> Floats:
    """Phi at the free nodes, by preconditioned conjugate gradients."""
    residual = -air.first_imbalance(axis)
    phi = np.zeros_like(residual)
    direction = flat.solve(residual)
    error = first_error = np.vdot(residual, direction)
    for _ in range(_MOST_STEPS):
        if error <= _TOLERANCE**2 * first_error:
            break
        response = air.imbalance_of(direction)
        step = error / np.vdot(direction, response)
        phi += step * direction
        residual -= step * response
        guided = flat.solve(residual)
        error, before = np.vdot(residual, guided), error
        direction = guided + error / before * direction
    return phi


def _log_profile(height_m: Floats) -> Floats:
    speed = np.log1p(height_m / np.float32(_ROUGHNESS_M))
    return np.asarray(speed / np.float32(np.log1p(_WIND_HEIGHT_M / _ROUGHNESS_M)))


def _sines(count: int) -> tuple[Floats, Floats]:
    """The modes of a row of nodes with fixed ends, and the second difference of each."""
    angles = np.pi * np.arange(1, count + 1) / (count + 1)
    modes = np.sin(np.outer(np.arange(1, count + 1), angles)) * np.sqrt(2 / (count + 1))
    return modes, 2 - 2 * np.cos(angles)


def _with_bounds(free: Floats) -> Floats:
    return np.pad(free, ((0, 1), (1, 1), (1, 1)))


def _pairs(values: Floats, axis: int) -> tuple[Floats, Floats]:
    """Views of all but the last along `axis`, and of all but the first."""
    others = (slice(None),) * axis
    return values[(*others, slice(None, -1))], values[(*others, slice(1, None))]


def _between(values: Floats, axis: int) -> Floats:
    before, after = _pairs(values, axis)
    return (before + after) / 2
