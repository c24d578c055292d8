"""The name and worth of each asset, from whichever columns hold them."""

import re

import geopandas as gpd
import numpy as np

from data_ingest import limits
from data_ingest.text.amounts import amounts
from data_ingest.text.columns import Wanted, choose_for_each_layer
from data_ingest.text.table import Table
from data_ingest.text.titles import says
from data_ingest.vectors.features import Features
from data_ingest.vectors.own_columns import own_columns

_VALUE = Wanted(
    "value",
    [
        "value",
        "cost",
        "total ?(value|val|cost)",
        "worth|[a-z]*value|val|valuation|price",
        "(tot|land|imp|bldg|mkt|ass|par)[a-z]*val|(assd|assessed) tot(al)?",
    ],
    lesser="land[a-z]*|lot|cont[a-z]*|vehic[a-z]*|personal|fixtures?|exempt[a-z]*|prior|previous",
    rather=[
        "^(value|cost)$",
        "tot(al)?[a-z]*",
        "market|replacement",
        "struct[a-z]*|imp[a-z]*|building|bldg|house|dwelling",
    ],
)
_NO_VALUE = r"(object|o|f)?id|lat[a-z]*|lon[a-z]*|lng|x|y|z|ele[a-z]*|[a-z]+ing|zone|shape|year"
_NUMBER = re.compile(r"(?i)(usd?|eur)?\W*\d[\d\s.,']*(e[+-]\d+|usd|eur|[km]|mm| ?[a-z]+illion)?\W*")
_NO_AMOUNT = (-9999, -999)
_RATE = "per|sq|m 2|psf"


def valued(features: Features, default: float, notes: list[str]) -> tuple[gpd.GeoDataFrame, str]:
    """And which columns were taken for what, unless that is plain."""
    table = features.table
    values = np.full(len(table), np.nan)
    named = table.titled(*_VALUE.words, but_not="type|class|id|code|date|year|unit|source")
    rivals = [
        key
        for key in named
        if (key in ("value", "cost") or _has_numbers(table, key))
        and not says(table.titles[key], _RATE)
    ]
    # The note below names those that are not used.
    taken = {
        "name": features.name_columns[:1],
        "value": choose_for_each_layer(table, _VALUE, [], rivals),
    }
    unused = [key for key in named if key not in taken["value"]]
    for key in taken["value"]:
        values = np.where(np.isnan(values), amounts(table, key), values)
    values[np.isin(values, _NO_AMOUNT)] = np.nan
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
            f"Each asset in {features.file_name} is worth {worth}. Not used for that: "
            f"{', '.join(repr(table.titles[key]) for key in unused[:6])}. "
            'If one of those is its worth, name that column "value".'
        )
    if taken["value"] and (blank := np.isnan(values)).any():
        notes.append(
            f"Assets in {features.file_name} with no value are worth {default:g} "
            f"(--asset-value): {features.listed(blank)}."
        )
    names = [name or f"Asset {number}" for number, name in enumerate(features.names, 1)]
    types, rows = own_columns(table, [what for what, keys in taken.items() if what in keys])
    facts = {"name": names, "value": np.nan_to_num(values, nan=default), "own": rows}
    assets = gpd.GeoDataFrame(facts, geometry=features.shapes)
    assets.attrs["types"] = types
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
