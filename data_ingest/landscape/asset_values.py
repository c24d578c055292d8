"""The name and worth of each asset, from whichever columns hold them."""

import re

import geopandas as gpd
import numpy as np
from numpy.typing import NDArray

from data_ingest import limits
from data_ingest.text.table import Table
from data_ingest.text.titles import says
from data_ingest.vectors.features import VALUE_REMARK, Features

_VALUE_COLUMN = (
    "value",
    "cost",
    "total ?(value|val|cost)",
    "worth|[a-z]*value|val|valuation|price",
)
_NO_VALUE = r"(object|o|f)?id|lat[a-z]*|lon[a-z]*|lng|x|y|z|ele[a-z]*|[a-z]+ing|zone|shape|year"
_NUMBER = re.compile(r"(?i)(usd?|eur)?\W*\d[\d\s.,']*(e[+-]\d+|usd|eur|[km]|mm| ?[a-z]+illion)?\W*")
_MULTIPLES = {
    r"thousands?|k|1000 s?|1000|000 s?|000": 1e3,
    "millions?|mm?|mn": 1e6,
    "billions?|bn": 1e9,
}
_RATE = "per|sq|m 2|psf"


def valued(features: Features, default: float, notes: list[str]) -> tuple[gpd.GeoDataFrame, str]:
    """And which columns were taken for what, unless that is plain."""
    table = features.table
    values = np.full(len(table), np.nan)
    taken = {"name": features.name_columns[:1], "value": []}
    unused = []
    # Each layer of a file may have a column of its own.
    for key in table.titled(*_VALUE_COLUMN, but_not="type|class|id|code|date|unit|source"):
        is_worth = key in ("value", "cost") or _has_numbers(table, key)
        is_wanted = (np.isnan(values) & (table.text(key) != "")).any()
        if is_worth and is_wanted and not says(table.titles[key], _RATE):
            values = np.where(np.isnan(values), _amounts(table, key), values)
            taken["value"].append(key)
        else:
            unused.append(key)
    if (wrong := (values < 0) | (values > limits.COST)).any():
        raise table.error(int(wrong.argmax()), "the value must be a number from 0 to 1e12")
    if not taken["value"]:
        others = (key for key, title in table.titles.items() if not says(title, _NO_VALUE))
        unused += [
            key for key in others if key not in unused + taken["name"] and _has_numbers(table, key)
        ]
    if unused:
        worth = f"its {table.titles[taken['value'][0]]!r}" if taken["value"] else f"{default:g}"
        notes.append(
            f"Each asset in {features.file_name} is worth {worth}. Not used: "
            f"{', '.join(repr(table.titles[key]) for key in unused[:6])}. "
            'If one of those is its worth, name that column "value".'
        )
    if taken["value"] and (blank := np.isnan(values)).any():
        notes.append(
            f"Assets in {features.file_name} with no value are worth {default:g} "
            f"(--asset-value): {features.listed(blank)}."
        )
    names = [name or f"Asset {number}" for number, name in enumerate(features.names, 1)]
    assets = gpd.GeoDataFrame(
        {"name": names, "value": np.nan_to_num(values, nan=default)}, geometry=features.shapes
    )
    said = (
        f"{what} from {table.titles[key]!r}"
        for what, keys in taken.items()
        for key in keys
        if key != what
    )
    return assets, ", ".join(said)


def _has_numbers(table: Table, column: str) -> bool:
    cells = [cell for cell in table.cells[column] if cell]
    return 2 * sum(bool(_NUMBER.fullmatch(cell)) for cell in cells) > len(cells)


def _amounts(table: Table, column: str) -> NDArray[np.float64]:
    """A multiple may be in the cell, as in $1.2M, in the title, or in a remark above it."""
    stated = _multiple(table.titles[column]) or _multiple(" ".join(table.remarks_on(VALUE_REMARK)))
    numbers = []
    multiples = []
    for cell in table.cells[column]:
        parts = re.fullmatch(r"(.*\d) ?([a-zA-Z]+)", cell)
        own = parts and _multiple(parts[2])
        numbers.append(parts[1] if parts and own else cell)
        multiples.append(own or stated or 1.0)
    return table.with_column(column, numbers).numbers(column) * multiples


def _multiple(words: str) -> float | None:
    return next((factor for each, factor in _MULTIPLES.items() if says(words, each)), None)
