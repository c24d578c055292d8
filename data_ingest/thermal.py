"""A georeferenced thermal image, as the zones that it saw and those that were hot."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from rasterio.enums import Resampling
from rasterio.warp import reproject

from data_ingest.errors import IngestError
from data_ingest.landscape.source import Grid, Source, open_raster
from data_ingest.landscape.working_grid import WorkingGrid
from data_ingest.text.decoding import require_file

Mask = NDArray[np.bool_]

_HOT_C = 150.0  # An assumption: far above sunlit ground, and below any flame.
_MOST_CELLS = 200_000_000
_ZERO_C_IN_KELVIN = 273.15
# The coolest ground of an image lies within these, by which its unit is known.
_GROUND_C = (-50, 70)
_GROUND_KELVIN = (225, 343)
_FINE_CELL_M = 25
_BORDER_M = 45
_MOST_BORDER_CELLS = 1000


def read_thermal(path: Path, grid: WorkingGrid, hot_above: float | None) -> tuple[Mask, Mask, str]:
    """Seen zones, hot zones, and how the values were read. One hot pixel is enough."""
    require_file(path)
    with open_raster(str(path), str(path)) as dataset:
        if not dataset.crs or dataset.transform.is_identity:
            raise IngestError(
                f"{path} has no coordinate system (CRS) or position. "
                "Export a georeferenced GeoTIFF."
            )
        if dataset.count > 2:
            raise IngestError(f"{path} is a colour picture. Export one band of temperatures.")
        source = Source.of(dataset, path.name, 1, None)
        is_8_bit = dataset.dtypes[0] == "uint8"
        scale = dataset.scales[0]
        offset = dataset.offsets[0]
    window = source.window_over(grid.bounds, grid.crs)
    if window is None:
        return np.zeros(grid.shape, bool), np.zeros(grid.shape, bool), ""
    if window.width * window.height > _MOST_CELLS:
        raise IngestError(
            f"{path} has over {_MOST_CELLS:,} pixels on the map. Resample it, keeping the maximum."
        )
    values, transform = source.read(window)
    if ((values != 0) & (values < np.nanmax(values, initial=0))).any():
        values[values == 0] = np.nan  # In all but a mask, 0 is the border of a mosaic.
    values = values * scale + offset
    threshold, reading = (
        _usual_threshold(values, is_8_bit, path) if hot_above is None else (hot_above, "")
    )

    def on_grid(pixels: Mask, resampling: Resampling) -> Grid:
        # The border of zeros makes a zone that is half off the image count as half seen.
        margin = min(int(_BORDER_M / source.cell_m) + 1, _MOST_BORDER_CELLS)
        zones = np.zeros(grid.shape, np.float32)
        reproject(
            np.pad(pixels.astype(np.uint8), margin),
            zones,
            src_transform=transform * transform.translation(-margin, -margin),
            src_crs=source.crs,
            dst_transform=grid.transform,
            dst_crs=grid.crs,
            resampling=resampling,
        )
        return zones

    is_fine = source.cell_m < _FINE_CELL_M
    hot = on_grid(values > threshold, Resampling.max if is_fine else Resampling.nearest) > 0
    return (
        hot
        | (
            on_grid(~np.isnan(values), Resampling.average if is_fine else Resampling.nearest) >= 0.5
        ),
        hot,
        reading,
    )


def _usual_threshold(values: Grid, is_8_bit: bool, path: Path) -> tuple[float, str]:
    known = values[~np.isnan(values)]
    if np.isin(known, (0, 1)).all():
        return 0.5, "1 for fire and 0 for none"
    coolest = np.percentile(known, 2)
    if not is_8_bit and _GROUND_C[0] < coolest < _GROUND_C[1]:
        return _HOT_C, f"degrees Celsius, with fire above {_HOT_C:g}"
    if not is_8_bit and _GROUND_KELVIN[0] < coolest < _GROUND_KELVIN[1]:
        hot_kelvin = _HOT_C + _ZERO_C_IN_KELVIN
        return hot_kelvin, f"kelvin, with fire above {hot_kelvin:.0f}"
    raise IngestError(
        f"The values of {path} are neither degrees Celsius, kelvin, nor 0 and 1. "
        "Give the value above which it shows fire with --hot-above."
    )
