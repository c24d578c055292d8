"""Checks that a raster holds fuel models, and applies the user's map of other codes."""

import math
import re
from collections.abc import Mapping

import numpy as np

from data_ingest.errors import IngestError
from data_ingest.landscape.fuel_classes import FUEL_NUMBERS, fuel_number
from data_ingest.landscape.source import Grid, Source

_UNDECLARED_NODATA = (0, 255)
_MOST_CUSTOM_CODES = 12
_WANTED = "Use LANDFIRE's FBFM40 or FBFM13 layer."


def parse_fuel_map(given: str | Mapping[int, int | str]) -> dict[int, float]:
    """Such as "100=99, 256=GR2, 14=nodata"."""
    pairs = (
        [part.split("=") for part in re.split(r"[,;]", given)]
        if isinstance(given, str)
        else given.items()
    )
    changes = {}
    for pair in pairs:
        code, target = (str(part).strip() for part in (*pair, "")[:2])
        number = math.nan if target.lower() == "nodata" else fuel_number(target)
        if not re.fullmatch(r"-?\d+", code) or number is None:
            raise IngestError(
                f"--fuel-map has {code}={target}. Map each code to a standard fuel model or to "
                'nodata, like "100=99,256=GR2".'
            )
        changes[int(code)] = number
    return changes


def clean_fuel(values: Grid, source: Source, changes: Mapping[int, float]) -> Grid:
    codes = np.round(values)
    if (np.abs(values - codes) > 0.01).any():
        raise IngestError(
            f"{source.label} holds fractions, so it is not a fuel layer, or it was resampled by "
            f"averaging. {_WANTED} Resample it by nearest neighbour only."
        )
    replacements = dict.fromkeys(_UNDECLARED_NODATA, math.nan) | dict(changes)
    for zones, number in [(codes == code, number) for code, number in replacements.items()]:
        codes[zones] = number
    present, counts = np.unique(codes[~np.isnan(codes)], return_counts=True)
    unknown = ~np.isin(present, FUEL_NUMBERS)
    if unknown.sum() > max(_MOST_CUSTOM_CODES, (~unknown).sum()):
        raise IngestError(
            f"{source.label} is not a fuel layer: {unknown.sum()} of its {len(present)} values are "
            f"no fuel model. It may be vegetation cover or terrain. {_WANTED}"
        )
    if unknown.any():
        listing = ", ".join(
            f"{code:g} ({count:,} cells)"
            for code, count in zip(present[unknown], counts[unknown], strict=True)
        )
        raise IngestError(
            f"{source.label} has unknown fuel codes: {listing}. Map each to a standard model or to "
            f'nodata, like --fuel-map "{present[unknown][0]:g}=GR2".'
        )
    return codes
