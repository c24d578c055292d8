"""Checks that a raster holds fuel models, and applies the user's map of other codes."""

import math
import re
from collections.abc import Mapping

import numpy as np

from data_ingest.errors import IngestError
from data_ingest.landscape.fuel_classes import FUEL_NUMBERS, NON_BURNABLE, fuel_number
from data_ingest.landscape.layer_names import kind_named
from data_ingest.landscape.source import Grid, Source
from data_ingest.text.titles import says

_UNDECLARED_NODATA = (0, 255)
_MOST_CUSTOM_CODES = 12
# Canada's FBP grids: the codes that no US model has, and those for ground that does not burn.
_ONLY_FBP = (21, 22, 31, 32, *range(40, 100, 10), *range(405, 1000, 5))
_FBP_NON_FUEL = range(100, 107)
_OTHER_SYSTEMS = "fbp|cffdrs|kitral|prometheus|corine|clc|fccs|nfdrs"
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


def clean_fuel(
    values: Grid, source: Source, changes: Mapping[int, float], notes: list[str]
) -> Grid:
    codes = np.round(values)
    if (np.abs(values - codes) > 0.01).any():
        raise IngestError(
            f"{source.label} holds fractions, so it is not a fuel layer, or it was resampled by "
            f"averaging. {_WANTED} Resample it by nearest neighbour only."
        )
    given = np.unique(codes[~np.isnan(codes)])
    unmapped = given[~np.isin(given, list(changes))]
    doubt, doubted = _foreign(given, unmapped, source.label)
    replacements = dict.fromkeys([*_UNDECLARED_NODATA, *doubted], math.nan) | dict(changes)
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
            f'nodata, like --fuel-map "{present[unknown][0]:g}=GR2". {doubt}'.strip()
        )
    notes += [doubt] * bool(doubt and doubt not in notes)
    return codes


def abroad_notes(source: Source, changes: Mapping[int, float]) -> list[str]:
    """For fuel outside the United States whose name does not say whose codes it has."""
    if changes or kind_named(source.label) in ("fbfm40", "fbfm13"):
        return []
    return [
        f"{source.label} lies outside the United States, and its codes are taken as US fuel "
        "models. Another country's would burn as the wrong fuel: translate them with --fuel-map, "
        "or put fbfm40 or fbfm13 in the file's name to confirm them."
    ]


def _foreign(given: Grid, unmapped: Grid, label: str) -> tuple[str, list[int]]:
    """Why the codes may be another system's, and those that must then not burn as US models."""
    as_us = unmapped[np.isin(unmapped, FUEL_NUMBERS) & ~np.isin(unmapped, NON_BURNABLE)]
    is_mixed = (given[given > 0] <= 13).any() and ((given > 100) & (given < 255)).any()
    if not as_us.size or not (is_mixed or says(label, _OTHER_SYSTEMS)):
        return "", []
    listed = ", ".join(f"{code:g}" for code in as_us)
    remedy = "Translate every code with --fuel-map, where 102=102 confirms one."
    doubted = [code for code in _FBP_NON_FUEL if code in as_us]
    if doubted and (np.isin(given, _ONLY_FBP).any() or says(label, "fbp|cffdrs")):
        return (
            f"{label} looks like a Canadian FBP grid, whose codes ({listed}) are not US fuel "
            f"models: its spruce would burn as grass. {' and '.join(map(str, doubted))}, which "
            f"there do not burn, are taken as unknown ground. {remedy}"
        ), doubted
    why = "mixes codes of 1 to 13 with those above 100" if is_mixed else "is named for other fuels"
    return (
        f"{label} {why}, so its codes ({listed}) may not be US fuel models. They are taken as "
        f"such, and would then burn as the wrong fuel. {remedy}"
    ), []
