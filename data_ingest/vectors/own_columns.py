"""The user's own columns of a file of features, each with one type."""

import re
from collections.abc import Collection

from data_ingest.text.table import Table
from data_ingest.vectors.place_columns import WKT

Cell = str | int | float | None

_WHOLE = re.compile(r"-?(0|[1-9]\d{0,14})")
_DECIMAL = re.compile(r"-?(0|[1-9]\d{0,14})\.\d+(e[+-]\d+)?|-?[1-9]e[+-]\d+")
_A_DAY = re.compile(r"\d{4}-\d\d-\d\d 00:00:00")  # as a GIS file's dates are read
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]+")


def own_columns(table: Table, but: Collection[str]) -> tuple[dict[str, str], list[dict[str, Cell]]]:
    """The type of each by its title: text, integer or real. And the cells of each row.

    A number that would change in the writing, like the parcel number 007, stays text.
    """
    types: dict[str, str] = {}
    rows: list[dict[str, Cell]] = [{} for _ in range(len(table))]
    for key, title in table.titles.items():
        if key in but or not any(cells := table.cells[key]):
            continue
        if all(WKT.match(cell) and "(" in cell for cell in cells if cell):  # the shapes themselves
            continue
        if all(_A_DAY.fullmatch(cell) for cell in cells if cell):
            cells = [cell[:10] for cell in cells]
        title = _CONTROLS.sub(" ", title).strip()
        types[title] = kind = "text" if key in table.text_columns else _type_of(cells)
        for row, cell in zip(rows, cells, strict=True):
            row[title] = _as(kind, cell) if cell else None
    return types, rows


def typed_cells(cells: list[str]) -> list[Cell]:
    """As numbers if they all are such. Text is left just as it is."""
    kind = _type_of(cells)
    return [(cell if kind == "text" else _as(kind, cell)) if cell else None for cell in cells]


def _type_of(cells: list[str]) -> str:
    given = [cell for cell in cells if cell]
    # A GIS file's whole numbers are read as reals if some are missing.
    zero = ".0" * (len(given) < len(cells))
    if all(_WHOLE.fullmatch(cell.removesuffix(zero)) for cell in given):
        return "integer"
    is_number = all(_WHOLE.fullmatch(cell) or _DECIMAL.fullmatch(cell) for cell in given)
    return "real" if is_number else "text"


def _as(kind: str, cell: str) -> Cell:
    if kind == "text":
        return _CONTROLS.sub(" ", cell)
    return int(cell.removesuffix(".0")) if kind == "integer" else float(cell)
