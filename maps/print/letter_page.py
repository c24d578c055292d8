"""A briefing's page: a map above, and two columns of type that shrinks to fit."""

import textwrap
from collections.abc import Iterable, Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maps.print.geo_pdf import Box
from maps.text.words import unbroken

# In points.
WIDTH = 612
HEIGHT = 792
INCHES = WIDTH / 72, HEIGHT / 72
MARGIN = 30
MAP_BOTTOM = 380
COLUMNS = MARGIN, WIDTH / 2 + 9
SMALLEST_TYPE = 6.0
_LINE_SPACING = 1.27

Row = tuple[str, bool]  # and whether it is a title


def ground_of(axes: Axes) -> Box:
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    return left, bottom, right, top


def write(figure: Figure, x: float, y: float, text: str, size: float, is_bold: bool) -> None:
    weight = "bold" if is_bold else None
    figure.text(x / WIDTH, y / HEIGHT, text, size=size, weight=weight, parse_math=False)


def draw_column(
    figure: Figure,
    x: float,
    sections: Mapping[str, Iterable[str]],
    more: str = "Continued on the next page",
) -> list[Row]:
    """The type shrinks to fit. Returns what is left for the next page even so."""
    filled = {title: lines for title, given in sections.items() if (lines := list(given))}
    top = MAP_BOTTOM - 16
    for size in np.linspace(8.5, SMALLEST_TYPE, 11).tolist():
        rows: list[Row] = []
        for title, lines in filled.items():
            rows += [("", False)] * bool(rows) + [(title, True)]
            for line in lines:
                parts = textwrap.wrap(unbroken(line), int(490 / size), subsequent_indent="   ")
                rows += [(part, False) for part in parts]
        if len(rows) <= _rows_that_fit(top, size):
            return draw_rows(figure, x, top, rows, size)
    rows.insert(_rows_that_fit(top, size) - 1, (more, True))
    return [("Continued", True), *draw_rows(figure, x, top, rows, size), ("", False)]


def _rows_that_fit(top: float, size: float) -> int:
    return int((top - MARGIN / 2) / (size * _LINE_SPACING)) + 1


def draw_rows(figure: Figure, x: float, top: float, rows: list[Row], size: float) -> list[Row]:
    """Returns those that do not fit."""
    count = _rows_that_fit(top, size)
    for number, (text, is_title) in enumerate(rows[:count]):
        write(figure, x, top - number * size * _LINE_SPACING, text, size, is_title)
    return rows[count:]
