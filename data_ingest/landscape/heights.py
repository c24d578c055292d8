"""The units of elevation and canopy, which files seldom state."""

import re
from dataclasses import replace

import numpy as np
import pyproj
from numpy.typing import NDArray

from data_ingest.errors import IngestError
from data_ingest.landscape.fuel_classes import FUEL_NUMBERS
from data_ingest.landscape.source import Grid, Source
from data_ingest.text.titles import M_PER_FT, says, words_of

_KG_M3_PER_LB_FT3 = 16.018463
_HIGHEST_IN_48_STATES_M = 4421
_HIGHEST_M = 8849
_TALLEST_CANOPY_M = 100

_LANDFIRE_SCALES = {
    "canopy_cover": 1.0,
    "canopy_height": 0.1,
    "canopy_base_height": 0.1,
    "canopy_bulk_density": 0.01,
}
# By the unit names in an LCP's header, and the usual ones of a GeoTIFF band.
_STATED_SCALES = {
    "meters": 1.0,
    "meter": 1.0,
    "metre": 1.0,
    "metres": 1.0,
    "m": 1.0,
    "meters x 10": 0.1,
    "dm": 0.1,
    "cm": 0.01,
    "mm": 0.001,
    "feet": M_PER_FT,
    "foot": M_PER_FT,
    "ft": M_PER_FT,
    "us survey foot": M_PER_FT,
    "us survey feet": M_PER_FT,
    "us-ft": M_PER_FT,
    "ftus": M_PER_FT,
    "feet x 10": M_PER_FT / 10,
    "kg/m^3": 1.0,
    "kg/m3": 1.0,
    "kg m-3": 1.0,
    "kg/m^3 x 100": 0.01,
    "lb/ft^3": _KG_M3_PER_LB_FT3,
    "lb/ft^3 x 1000": _KG_M3_PER_LB_FT3 / 1000,
    "percent": 1.0,
}
# The middles of FARSITE's cover categories 0 to 4, in percent.
_COVER_CATEGORIES = np.array([0, 10, 35, 65, 90], np.float32)
# Beyond these, in metres or in feet, a value stands for no data.
_LOWEST_VALUE = -1500
_HIGHEST_VALUE = 30_000
_ALWAYS_FILL = np.array([-999, -999.9, -999.99], np.float32)
_WELL_ABOVE_THE_SEA_M = 50
_SAMPLED_CELLS = 100_000
# With fewer or lower levels than these, real heights could all be fuel numbers by chance.
_FEWEST_FUEL_LEVELS = 4
_LOWEST_FUEL_LEVEL = 100
_48_STATES_LATITUDES = (24, 50)
_48_STATES_LONGITUDES = (-125, -66)
_STEEPEST_MEDIAN_DEG = 33
_SHEER_DEG = 75
_SHORTEST_FOREST_M = 5


def stated_scale(source: Source) -> float | None:
    return _STATED_SCALES.get(source.unit.lower().strip())


def with_named_unit(source: Source, fuel: Source) -> Source:
    """By a last word, as in dem_ft.tif or "Height (feet)". One that the fuel's name shares is
    part of a place's, and one after a small number is the unit of the cells."""
    words = re.sub(r" \d+$", "", words_of(re.sub(r"\.\w{3,4}\b", "", source.label)))
    last = re.search(
        r"(?<!\b\d )(?<!\b\d\d )(?<!\b\d{3} )\b(?:us)?(ft|feet|m|meters|metres)(?:us)?$", words
    )
    is_named = last and not source.unit and not says(fuel.label, last[1])
    return replace(source, unit=last[1]) if last and is_named else source


def stated_elevation_scale(source: Source) -> float | None:
    axes = pyproj.CRS(source.crs.to_wkt()).axis_info
    upward = (axis.unit_conversion_factor for axis in axes if axis.direction == "up")
    return stated_scale(source) or next(upward, None)


def clean_elevation(values: Grid, source: Source, metres_per_unit: float | None) -> Grid:
    scale = metres_per_unit or stated_elevation_scale(source) or 1
    per_foot = max(M_PER_FT / scale, 1)
    values[(values < _LOWEST_VALUE * per_foot) | (values > _HIGHEST_VALUE * per_foot)] = np.nan
    values[_is_fill(values, _WELL_ABOVE_THE_SEA_M + source.cell_m)] = np.nan
    land = values[np.isfinite(values) & (values != 0)]
    # A zero that lies far below all other ground is missing ground, not the sea.
    if land.size and land.min() > _WELL_ABOVE_THE_SEA_M + source.cell_m:
        values[values == 0] = np.nan
    levels = np.unique(land[:: max(land.size // _SAMPLED_CELLS, 1)])
    is_varied = len(levels) >= _FEWEST_FUEL_LEVELS and levels.max() > _LOWEST_FUEL_LEVEL
    if is_varied and np.isin(levels, FUEL_NUMBERS).all():
        raise IngestError(
            f"{source.label} holds fuel model numbers, not heights. "
            "Give --elevation an elevation model."
        )
    return values * np.float32(scale)


def _is_fill(values: Grid, gap: float) -> NDArray[np.bool_]:
    """A value of nines, or one under the sea, that lies far from all other ground."""
    is_fill = np.isin(values, _ALWAYS_FILL)
    for pick, sign in ((np.min, -1), (np.max, 1)):
        known = values[np.isfinite(values) & ~is_fill]
        if known.size and (others := known[known != (extreme := pick(known))]).size:
            is_odd = extreme < 0 if sign < 0 else re.fullmatch(r"999+(\.9+)?|8888", f"{extreme:g}")
            if is_odd and sign * (extreme - pick(others)) > gap:
                is_fill |= values == extreme
    return is_fill


def doubts_about_cliffs(source: Source, elevation: Grid, slope: Grid) -> list[str]:
    if not (is_sheer := slope > _SHEER_DEG).any():
        return []
    return [
        f"{source.label} has {is_sheer.sum():,} cells steeper than {_SHEER_DEG} degrees, among "
        f"heights from {np.nanmin(elevation):,.0f} to {np.nanmax(elevation):,.0f} m. If they are "
        "no cliffs, a value stands for missing ground: declare it as nodata."
    ]


def doubts_about_metres(
    source: Source, elevation: Grid, slope: Grid, latitude: float, longitude: float
) -> list[str]:
    """Why an elevation that was taken as metres may be in feet."""
    south, north = _48_STATES_LATITUDES
    west, east = _48_STATES_LONGITUDES
    in_48_states = south < latitude < north and west < longitude < east
    highest = np.nanmax(elevation)
    steepness = np.nanmedian(slope[::3, ::3]) if np.isfinite(slope[::3, ::3]).any() else 0
    if highest > (_HIGHEST_IN_48_STATES_M if in_48_states else _HIGHEST_M):
        reason = f"it reaches {highest:,.0f} m, higher than any ground there"
    elif steepness > _STEEPEST_MEDIAN_DEG:
        reason = f"half of the ground is steeper than {steepness:.0f} degrees"
    elif source.crs.is_projected and source.crs.linear_units_factor[1] < 0.5:
        reason = f"the coordinates of {source.label} are in feet"
    elif says(source.label, r"(?<!\d )(ft|feet)"):
        reason = f"its file is named {source.label}"
    elif source.unit:
        reason = f"{source.label} gives its unit as {source.unit!r}"
    else:
        return []
    return [
        f"The elevation was taken as metres, but {reason}. If it is in feet, "
        "slopes are far too steep: pass --elevation-unit ft; --elevation-unit m confirms it."
    ]


def scale_canopy(
    layers: dict[str, Grid],
    sources: dict[str, list[Source]],
    metres_per_unit: float | None,
    metres_per_height: float | None,
) -> list[str]:
    """Bring canopy layers to percent, metres and kg/m3, in place, and return any doubts.

    Whole numbers are LANDFIRE's scaled units. Fractions mean plain units, in feet and pounds if
    the elevation is in feet. `metres_per_height` is the user's word on the two heights.
    """
    plain = any(
        (np.nan_to_num(layer) % 1).any() for name, layer in layers.items() if name != "canopy_cover"
    )
    notes: list[str] = []
    for name, layer in layers.items():
        layer[layer < 0] = np.nan
        source = sources[name][0]
        highest = np.nanmax(layer, initial=0)
        scale = stated_scale(source) or (1.0 if source.is_scaled else None)
        if name.endswith("height"):
            scale = metres_per_height or scale
        has_categories = source.unit.lower().startswith("categor")
        if name == "canopy_cover" and has_categories and highest < len(_COVER_CATEGORIES):
            layer[:] = _COVER_CATEGORIES[np.nan_to_num(layer).astype(int)]
        elif name == "canopy_cover":
            scale = 100.0 if highest <= 1 and (np.nan_to_num(layer) % 1).any() else 1.0
        elif scale is None and plain:
            in_feet = metres_per_unit == M_PER_FT
            scale = (
                (_KG_M3_PER_LB_FT3 if name == "canopy_bulk_density" else M_PER_FT)
                if in_feet
                else 1.0
            )
            if metres_per_unit is None and metres_per_height is None and not notes:
                notes.append(
                    "The canopy layers are not in LANDFIRE's whole units, "
                    "so they were taken as metres "
                    "and kg/m3. For feet and lb/ft3, pass --elevation-unit ft."
                )
        layer *= np.float32(scale or _LANDFIRE_SCALES[name])
        if name == "canopy_cover" and highest > 100:
            raise IngestError(
                f"{source.label} reaches {highest:g}, so it is not canopy cover in percent. "
                "Use LANDFIRE's CC layer."
            )
        if name == "canopy_height" and not (
            highest == 0 or _SHORTEST_FOREST_M < np.nanmax(layer) <= _TALLEST_CANOPY_M
        ):
            notes.append(
                f"The tallest canopy comes out at {np.nanmax(layer):.1f} m. Check the unit of "
                f"{source.label}: whole numbers are taken as LANDFIRE's metres x 10, unless you "
                "pass --canopy-unit m or ft."
            )
    tops, bases = layers.get("canopy_height"), layers.get("canopy_base_height")
    if tops is not None and bases is not None and (bases > tops).sum() > (bases < tops).sum():
        notes.append(
            "The canopy's base is mostly above its top, so crown fire will be too rare. "
            "Check the units of the two layers, or pass --canopy-unit."
        )
    return notes
