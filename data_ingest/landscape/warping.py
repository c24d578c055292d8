"""Brings a layer onto the working grid, reading only the window that is needed."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from affine import Affine
from rasterio.crs import CRS
from rasterio.enums import Resampling
from rasterio.warp import reproject

from data_ingest.landscape.source import Grid, Source
from data_ingest.landscape.working_grid import ZONE_M, WorkingGrid

# A finer source is thinned on reading, to about this many cells across a zone.
_CELLS_PER_ZONE = 3


@dataclass(frozen=True, eq=False)
class _Piece:
    values: Grid
    transform: Affine
    crs: CRS
    cell_m: float

    def joined(self, other: "_Piece") -> "_Piece | None":
        """Both as one, if their cells line up. Warped apart, they would leave a seam."""
        relative = np.array((~self.transform * other.transform)[:6])
        col = round(relative[2])
        row = round(relative[5])
        if self.crs != other.crs or not np.allclose(relative, (1, 0, col, 0, 1, row), atol=1e-4):
            return None
        top = min(row, 0)
        left = min(col, 0)
        rows, cols = np.maximum(self.values.shape, np.add(other.values.shape, (row, col))) - (
            top,
            left,
        )
        values = np.full((rows, cols), np.nan, np.float32)
        for piece, down, across in (
            (self.values, -top, -left),
            (other.values, row - top, col - left),
        ):
            np.copyto(
                values[down:, across:][: piece.shape[0], : piece.shape[1]],
                piece,
                where=~np.isnan(piece),
            )
        return _Piece(values, self.transform * Affine.translation(left, top), self.crs, self.cell_m)


def warp_layer(
    sources: list[Source],
    grid: WorkingGrid,
    resampling: Resampling,
    clean: Callable[[Grid, Source], Grid] | None = None,
) -> Grid:
    """`clean` sees the source's own cells, before any are blended."""
    pieces: list[_Piece] = []
    for source in sources:
        if (window := source.window_over(grid.widened(1).bounds, grid.crs)) is not None:
            thin = max(int(ZONE_M / source.cell_m / _CELLS_PER_ZONE), 1)
            values, transform = source.read(window, thin)
            piece = _Piece(
                clean(values, source) if clean else values,
                transform,
                source.crs,
                source.cell_m * thin,
            )
            joined = pieces[-1].joined(piece) if pieces else None
            pieces = [*pieces[:-1], joined] if joined else [*pieces, piece]
    layer = np.full(grid.shape, np.nan, np.float32)
    for piece in pieces:
        # Left to itself GDAL guesses the scale from a turned grid's bounding box, and blurs.
        scale = min(piece.cell_m / ZONE_M, 1)
        reproject(
            piece.values,
            layer,
            src_transform=piece.transform,
            src_crs=piece.crs,
            src_nodata=np.nan,
            dst_transform=grid.transform,
            dst_crs=grid.crs,
            dst_nodata=np.nan,
            resampling=resampling,
            init_dest_nodata=False,
            XSCALE=scale,
            YSCALE=scale,
        )
    return layer
