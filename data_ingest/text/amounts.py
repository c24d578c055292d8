"""Values and costs, which may be given in thousands or millions."""

import re

import numpy as np
from numpy.typing import NDArray

from data_ingest.text.table import Table
from data_ingest.text.titles import says

VALUE_REMARK = "in (thousands|millions|billions)"

_MULTIPLES = {
    r"thousands?|k|1000 s?|1000|000 s?|000": 1e3,
    "millions?|mm?|mn": 1e6,
    "billions?|bn": 1e9,
}


def amounts(table: Table, column: str) -> NDArray[np.float64]:
    """A multiple may be in the cell, as in $1.2M, in the title, or in a remark above it."""
    title = re.split(r"(?i)(?<![a-z])per(?![a-z])|/", table.titles[column])[0]  # as in "per m2"
    stated = _multiple(title) or _multiple(" ".join(table.remarks_on(VALUE_REMARK)))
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
