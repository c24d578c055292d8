"""The cost of a zone, by its fuel class."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from data_ingest import limits
from data_ingest.errors import IngestError
from data_ingest.landscape.fuel_classes import FUEL_CLASSES, FUEL_NUMBERS, fuel_number
from data_ingest.text.amounts import amounts
from data_ingest.text.columns import Wanted, choose
from data_ingest.text.numbers import FAILED_FORMULA
from data_ingest.text.sheets import read_sheets, unread_notes
from data_ingest.text.table import Header, find_header
from data_ingest.text.titles import column_key, titled

# An assumption: relative values with no currency. Classes that do not burn cost nothing.
DEFAULT_COSTS = {
    "grass": 1.0,
    "grass-shrub": 1.25,
    "shrub": 1.5,
    "timber-understory": 2.0,
    "timber-litter": 2.0,
    "slash": 1.0,
}
_FUEL_COLUMN = ("fuel ?class", "fuel", "class", "fuel ?model")
_CLASS = Wanted("fuel class", _FUEL_COLUMN, never="costs?", lesser="name|description|desc")
_MODEL = replace(_CLASS, what="fuel model", words=["fuel ?model"])
_COST = Wanted("cost", ["costs?"], lesser="old|previous|default")
_CLASSES_BY_KEY = {column_key(name): numbers for name, numbers in FUEL_CLASSES.items()}


def cost_by_fuel_model(table_path: Path | None, notes: list[str]) -> NDArray[np.float32]:
    """Costs indexed by fuel model number: the defaults, with a table's rows in their place."""
    costs = np.zeros(max(FUEL_NUMBERS) + 1, np.float32)
    for name, cost in DEFAULT_COSTS.items():
        costs[list(FUEL_CLASSES[name])] = cost
    if table_path:
        # Single models come last, so that they win over their class.
        for numbers, cost in sorted(
            _read_table(table_path, notes).items(), key=lambda row: -len(row[0])
        ):
            costs[list(numbers)] = cost
    return costs


def _read_table(path: Path, notes: list[str]) -> dict[tuple[int, ...], float]:
    def fits(header: Header) -> bool:
        return (
            len({header.titled(*_FUEL_COLUMN, but_not="costs?"), header.titled("costs?"), ""}) == 3
        )

    sheets = read_sheets(path, [])
    header = next(filter(None, (find_header(*sheet, fits) for sheet in sheets)), None)
    if header is None:
        raise IngestError(f"{path} is not a cost table. Give it the columns fuel_class and cost.")
    table = header.read(*titled(header.titles_by_key, *_FUEL_COLUMN, *_COST.words))
    cost_column = choose(table, _COST, notes, titled(table.titles, *_COST.words))
    has_failed = [bool(FAILED_FORMULA.fullmatch(cell)) for cell in table.cells[cost_column]]
    table = table.where(~np.array(has_failed, bool))
    # A fuel model says more than its class.
    models = choose(table, _MODEL, notes)
    classes = choose(table, _CLASS, notes, [key for key in _CLASS.among(table) if key != models])
    names = table.merged([key for key in (models, classes) if key])
    others = [sheet for sheet in sheets if sheet.name != header.name]
    notes += header.notes + unread_notes(others, "any costs in it do not count")
    if not len(table):
        raise IngestError(f"{path} has no rows. Add one for each fuel class whose cost you set.")
    costs: dict[tuple[int, ...], float] = {}
    for row, (name, cost) in enumerate(zip(names, amounts(table, cost_column), strict=True)):
        number = fuel_number(name)
        numbers = (number,) if number else _CLASSES_BY_KEY.get(column_key(name))
        if not numbers:
            raise table.error(
                row,
                f"{name!r} is not a fuel class. Use one of {', '.join(FUEL_CLASSES)}, "
                "or a fuel model such as GR2 or 102",
            )
        if not 0 <= cost <= limits.COST:
            raise table.error(row, f"the cost of {name} must be a number from 0 to 1e12")
        if costs.setdefault(numbers, cost) != cost:
            raise table.error(row, f"{name} already has another cost. Keep one of the two rows")
    return costs
