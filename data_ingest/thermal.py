"""A georeferenced thermal image, as the zones that it saw clear and those that were hot."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rasterio.enums import Resampling
from rasterio.io import DatasetReader
from rasterio.warp import reproject
from scipy import ndimage

from data_ingest.errors import IngestError
from data_ingest.landscape.source import FULL_SCALE, Grid, Source, data_bands, open_raster
from data_ingest.landscape.working_grid import WorkingGrid
from data_ingest.text.decoding import require_file
from data_ingest.text.titles import says

Mask = NDArray[np.bool_]

# Assumed, in degrees Celsius.
_HOT_C = 150.0  # far above sunlit ground, and below any flame
_DOUBTFUL_C = 90.0  # above sunlit ground, so never taken as clear
_SATURATED_ABOVE_GROUND_C = 45.0
_DOUBTFUL_ABOVE_GROUND_C = 25.0
_SATURATED_WITHIN_C = 0.05  # of the hottest pixel
# For values in no known unit, these shares of the ground's own stand for those excesses.
_SATURATED_ABOVE_GROUND_SHARE = 0.15
_DOUBTFUL_ABOVE_GROUND_SHARE = 0.08

_HOTTEST_FLAME_K = 2000
_COLDEST = -99  # in any unit; a value below it is a fill
_FULL_BYTE = 255
# The highest value is a fill if it is one of these, and reaches so many corners.
_CORNERS_OF_A_FILL = dict.fromkeys((*FULL_SCALE, 999, 9999, 99999), 2) | {_FULL_BYTE: 4}

_MOST_CELLS = 200_000_000
_NEARLY_ALL = 0.98
_MOST_SAMPLED = 1_000_000
_FINE_CELL_M = 25
_BORDER_M = 45
_MOST_BORDER_CELLS = 1000


class _Scale(NamedTuple):
    name: str
    words: str  # by which a file names it
    zero_c: float
    per_degree_c: float
    ground: tuple[float, float]  # If a file names none, its coolest ground tells.

    def of(self, celsius: float) -> float:
        return self.zero_c + self.per_degree_c * celsius


_SCALES = (
    _Scale("degrees Celsius", "(deg)?c|celsius", 0.0, 1.0, (-50, 70)),
    _Scale("kelvin", "k|kelvin", 273.15, 1.0, (225, 343)),
    _Scale("degrees Fahrenheit", "(deg)?f|fahrenheit", 32.0, 1.8, (0, 0)),
)


class Thermal(NamedTuple):
    seen: Mask
    hot: Mask
    notes: list[str]


def read_thermal(path: Path, grid: WorkingGrid, hot_above: float | None) -> Thermal:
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
    hot, doubtful, notes = _judged(values, source, is_8_bit, hot_above)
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
            f"Zones of {path.name} that are warmer than the ground but short of fire count as "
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
            f"{path} has no coordinate system (CRS) or position. Export a georeferenced GeoTIFF."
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
    stored[source.scaled(stored) < _COLDEST] = np.nan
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
    hottest = values[known].max(initial=_HOTTEST_FLAME_K)
    return bool(threshold > hottest and threshold >= stored[known].min(initial=np.inf))


def _judged(
    values: Grid, source: Source, is_8_bit: bool, hot_above: float | None
) -> tuple[Mask, Mask, list[str]]:
    """The pixels that are fire, those that may be, and how the values were read."""
    nothing = np.zeros(values.shape, bool)
    known = values[~np.isnan(values)]
    if not known.size:
        return nothing, nothing, []
    changes = "; --hot-above changes that."
    if np.isin(known, (0, 1)).all():
        said = [f"{source.label} was read as 1 for fire and 0 for none{changes}"] * (
            hot_above is None
        )
        return values > (0.5 if hot_above is None else hot_above), nothing, said
    scale = _scale_of(known, source.unit, is_8_bit)
    notes = []
    if hot_above is not None:
        hot = values > hot_above
        doubtful = values >= scale.of(_HOT_C) if scale and not hot.any() else nothing
        if hot.sum() > _NEARLY_ALL * known.size:
            unit = f", which seems to be in {scale.name}" if scale else ""
            notes = [
                f"--hot-above {hot_above:g} is below nearly all of {source.label}{unit}, "
                "so all of it counts as fire. Check the value."
            ]
    elif scale:
        hot = values >= scale.of(_HOT_C - _SATURATED_WITHIN_C)
        doubtful = values >= scale.of(_DOUBTFUL_C)
        reading = f"{scale.name}, with fire from {scale.of(_HOT_C):.0f}"
        notes = [f"{source.label} was read as {reading}{changes}"]
    else:
        raise IngestError(
            f"The values of {source.label} are neither degrees Celsius, kelvin, nor 0 and 1. "
            "Give the value above which it shows fire with --hot-above."
        )
    patch, is_fire = _saturated(values, known, scale)
    if is_fire and (patch & ~hot).any():
        notes.append(
            f"{source.label} stops at {known.max():g}, well above the ground round it. The camera "
            "is taken to have saturated there, so that counts as fire."
        )
    return hot | (patch & is_fire), doubtful | patch, notes


def _scale_of(known: Grid, unit: str, is_8_bit: bool) -> _Scale | None:
    coolest = np.percentile(_sample(known), 2)
    named = (scale for scale in _SCALES if says(unit, scale.words))
    fitting = (scale for scale in _SCALES if scale.ground[0] < coolest < scale.ground[1])
    return next(named, None) or (None if is_8_bit else next(fitting, None))


def _saturated(values: Grid, known: Grid, scale: _Scale | None) -> tuple[Mask, bool]:
    """The pixels that share the highest value, if it stands out; and whether as fire does."""
    top = known.max()
    least = top - (scale.per_degree_c * _SATURATED_WITHIN_C if scale else 0)
    patch = values >= least
    rest = _sample(known[known < least])
    if not rest.size or (patch.sum() < 2 and (scale or top not in (255, *FULL_SCALE))):
        return np.zeros(values.shape, bool), False
    ground = np.median(rest)
    if scale:
        excess = (top - ground) / scale.per_degree_c
        is_fire = excess >= _SATURATED_ABOVE_GROUND_C or top >= scale.of(_DOUBTFUL_C)
        return patch & (is_fire or excess >= _DOUBTFUL_ABOVE_GROUND_C), bool(is_fire)
    # Counts may start from any value, so the patch must also stand clear of the ground's own range.
    excess = top - ground - 3 * (np.percentile(rest, 75) - np.percentile(rest, 25))
    is_fire = excess >= _SATURATED_ABOVE_GROUND_SHARE * abs(ground)
    return patch & (excess >= _DOUBTFUL_ABOVE_GROUND_SHARE * abs(ground)), bool(is_fire)


def _sample(values: Grid) -> Grid:
    return values[:: len(values) // _MOST_SAMPLED + 1]
