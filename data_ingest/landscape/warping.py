"""Brings a layer onto the working grid, reading only the window that is needed."""

from collections.abc import Callable

import numpy as np
from rasterio.enums import Resampling
from rasterio.warp import reproject

from data_ingest.landscape.source import Grid, Source
from data_ingest.landscape.working_grid import ZONE_M, WorkingGrid

# A finer source is thinned on reading, to about this many cells across a zone.
_CELLS_PER_ZONE = 3


def warp_layer(
    sources: list[Source],
    grid: WorkingGrid,
    resampling: Resampling,
    clean: Callable[[Grid, Source], Grid],
) -> Grid:
    """`clean` sees the source's own cells, before any are blended."""
    layer = np.full(grid.shape, np.nan, np.float32)
    for source in sources:
        window = source.window_over(grid.widened(1).bounds, grid.crs)
        if window is None:
            continue
        thin = max(int(ZONE_M / source.cell_m / _CELLS_PER_ZONE), 1)
        values, transform = source.read(window, thin)
        # Left to itself GDAL guesses the scale from a turned grid's bounding box, and blurs.
        scale = min(source.cell_m * thin / ZONE_M, 1)
        reproject(
            clean(values, source),
            layer,
            src_transform=transform,
            src_crs=source.crs,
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
