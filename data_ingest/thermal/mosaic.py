"""A georeferenced thermal image, as the zones that it saw clear and those that were hot."""

from pathlib import Path

import numpy as np
from rasterio.enums import Resampling
from rasterio.io import DatasetReader
from rasterio.warp import reproject
from scipy import ndimage

from data_ingest.errors import IngestError
from data_ingest.landscape.source import FULL_SCALE, Grid, Source, data_bands, open_raster
from data_ingest.landscape.working_grid import WorkingGrid
from data_ingest.text.decoding import require_file
from data_ingest.thermal.heat import COLDEST, HOTTEST_FLAME_K, Mask, Thermal, judge_pixels

_FULL_BYTE = 255
# The highest value is a fill if it is one of these, and reaches so many corners.
_CORNERS_OF_A_FILL = dict.fromkeys((*FULL_SCALE, 999, 9999, 99999), 2) | {_FULL_BYTE: 4}

_MOST_CELLS = 200_000_000
_FINE_CELL_M = 25
_BORDER_M = 45
_MOST_BORDER_CELLS = 1000


def read_mosaic(path: Path, grid: WorkingGrid, hot_above: float | None) -> Thermal:
    """One hot pixel is enough."""
    require_file(path)
    with open_raster(str(path), str(path)) as dataset:
        source = _source(dataset, path)
        is_8_bit = dataset.dtypes[0] == "uint8" and not source.is_scaled
        may_hide_fire = dataset.nodata in (_FULL_BYTE, *FULL_SCALE)
    window = source.window_over(grid.bounds, grid.crs)
    if window is None:
        return Thermal(np.zeros(grid.shape, bool), np.zeros(grid.shape, bool), [])
    if window.width * window.height > _MOST_CELLS:
        raise IngestError(
            f"{path} has over {_MOST_CELLS:,} pixels on the map. Resample it, keeping the maximum."
        )
    stored, transform = source.read_as_stored(window, keeps=FULL_SCALE)
    holes = _holes(np.isnan(stored)) if may_hide_fire else None
    filled = _blank_the_fill(stored, source)
    values = source.scaled(stored)
    if hot_above is not None and source.is_scaled and _is_a_count(hot_above, stored, values):
        hot_above = hot_above * source.scale + source.offset
    hot, doubtful, notes = judge_pixels(values, source.label, source.unit, is_8_bit, hot_above)
    notes += filled

    def on_grid(pixels: Mask, if_fine: Resampling) -> Grid:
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
            resampling=if_fine if source.cell_m < _FINE_CELL_M else Resampling.nearest,
        )
        return zones

    hot_zones = on_grid(hot, Resampling.max) > 0
    seen = on_grid(~np.isnan(stored), Resampling.average) >= 0.5
    if doubtful.any() and (unsure := (on_grid(doubtful, Resampling.max) > 0) & ~hot_zones).any():
        seen &= ~unsure
        notes.append(
            f"Cells of {path.name} that are warmer than the ground but short of fire count as "
            f"unseen, and not as clear: {unsure.sum():,}. If they burn, lower --hot-above."
        )
    if holes is not None and holes.any():
        seen &= on_grid(holes, Resampling.max) == 0
        notes.append(
            f"The nodata value of {path.name} is its highest, so its holes may be fire that "
            "saturated the camera. They count as unseen: export it with another nodata value."
        )
    return Thermal(seen | hot_zones, hot_zones, notes)


def _source(dataset: DatasetReader, path: Path) -> Source:
    if not dataset.crs or dataset.transform.is_identity:
        raise IngestError(
            f"{path} has no coordinate system (CRS) or position, and no pose in DJI's XMP tags. "
            "Export a georeferenced GeoTIFF, or convert the drone's picture with a tool that keeps "
            "its tags."
        )
    if len(data_bands(dataset)) > 2:
        raise IngestError(f"{path} is a colour picture. Export one band of temperatures.")
    source = Source.of(dataset, path.name, 1, None)
    if dataset.count == 2 and not source.alpha_band:  # An export may forget to call it alpha.
        second = dataset.read(2, out_shape=tuple(min(side, 1000) for side in dataset.shape))
        if np.isin(second, (0, 1, 255, 65535)).all():
            return source.with_alpha(2)
    return source


def _holes(is_missing: Mask) -> Mask:
    patches, _ = ndimage.label(np.pad(is_missing, 1, constant_values=True))
    return np.asarray(is_missing & (patches != patches[0, 0])[1:-1, 1:-1])


def _blank_the_fill(stored: Grid, source: Source) -> list[str]:
    """A mosaic may fill its border with zeros, or with a value that elsewhere is saturation."""
    stored[source.scaled(stored) < COLDEST] = np.nan
    known = stored[~np.isnan(stored)]
    top = known.max(initial=0)
    if top <= 0 or (top in (1, _FULL_BYTE) and np.isin(known, (0, top)).all()):
        return []
    if top == _FULL_BYTE and np.isin(known, (0, 1, top)).all():
        stored[stored == top] = np.nan
        return [f"In {source.label}, 255 beside 0 and 1 is taken as unseen, and not as fire."]
    stored[stored == 0] = np.nan
    corners = [0, 0, -1, -1], [0, -1, 0, -1]
    if (stored[corners] == top).sum() < _CORNERS_OF_A_FILL.get(top, np.inf):
        return []
    patches, _ = ndimage.label(stored == top)
    stored[np.isin(patches, patches[corners][patches[corners] > 0])] = np.nan
    return [f"The border of {top:g} in {source.label} is taken as unseen, and not as fire."]


def _is_a_count(threshold: float, stored: Grid, values: Grid) -> bool:
    """Whether it was meant before the file's scale, as no temperature could be."""
    known = ~np.isnan(stored)
    hottest = values[known].max(initial=HOTTEST_FLAME_K)
    return bool(threshold > hottest and threshold >= stored[known].min(initial=np.inf))
