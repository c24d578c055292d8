"""The map in print: on a geospatial briefing, and as a georeferenced picture."""

import io
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from rasterio.transform import from_bounds

from maps.gdal_files import raster_file
from maps.print.fonts import legible
from maps.print.geo_pdf import Box, write_placed
from maps.print.size_up import size_up
from maps.print.still_map import HALO, draw_map
from maps.store.stored_plan import StoredPlan
from maps.text.words import unbroken

# In points.
_WIDTH = 612
_HEIGHT = 792
_INCHES = _WIDTH / 72, _HEIGHT / 72
_MARGIN = 30
_VERDICT_LINE = 12.5
_MAP_BOTTOM = 380
_MAP_RIGHT = 462
_COLUMNS = _MARGIN, _WIDTH / 2 + 9
_SMALLEST_TYPE = 6.0
_LINE_SPACING = 1.27

Row = tuple[str, bool]  # and whether it is a title


def _key_beside(axes: Axes, keys: Sequence[Artist]) -> None:
    """In the largest type with which it ends above the text."""
    for size, spacing in ((7, 0.5), (7, 0.2), (6, 0.15), (5.2, 0.1), (4.5, 0.05), (3.8, 0.0)):
        legend = axes.legend(
            handles=keys,
            loc="upper left",
            bbox_to_anchor=(1, 1),
            fontsize=size,
            labelspacing=spacing,
            frameon=False,
        )
        if legend.get_window_extent().y0 >= axes.bbox.y0:
            return


def write_briefing(plan: StoredPlan, path: Path) -> list[str]:
    figure = Figure(_INCHES)
    words = plan.words
    _write(figure, _MARGIN, _HEIGHT - _MARGIN, words.title, 16, is_bold=True)
    top = _HEIGHT - _MARGIN - 4.0
    for sentences, is_bold in (
        (words.odds.headline(), True),
        (" ".join(words.odds.details()), False),
    ):
        for line in textwrap.wrap(sentences, 92 if is_bold else 106):
            _write(figure, _MARGIN, top := top - _VERDICT_LINE, line, 10, is_bold)
    frame = _MARGIN, _MAP_BOTTOM, _MAP_RIGHT, top - 8
    width, height = frame[2] - frame[0], frame[3] - frame[1]
    axes = figure.add_axes(
        (_MARGIN / _WIDTH, _MAP_BOTTOM / _HEIGHT, width / _WIDTH, height / _HEIGHT)
    )
    keys = draw_map(axes, plan, width / height)
    _key_beside(axes, keys)
    titles, *rows = list(words.outlook_table()) or [[]]
    outlook = [
        f"{name}: " + "; ".join(map("{} {}".format, map(_lower_first, titles[1:]), cells))
        for name, *cells in rows
    ]
    left: dict[str, Iterable[str]] = {"Size-up": size_up(plan), words.orders_title: words.orders()}
    right: dict[str, Iterable[str]] = {
        "Zones and roads": words.threat.zones_and_roads(4),
        words.behavior.title: words.behavior.lines(),
        words.outlook_title(): [
            *outlook,
            *words.fleet_changes(),
            *words.cautions(only_pressing=True),
        ],
        "Resources": words.resources(),
        "Assumptions": words.assumptions(),
        "Data sources": [*words.sources(), *words.background_notes],
    }
    pages = [figure]
    rest = _draw_column(figure, _COLUMNS[0], left) + _draw_column(figure, _COLUMNS[1], right)
    while rest:
        pages.append(Figure(_INCHES))
        _write(pages[-1], _MARGIN, _HEIGHT - _MARGIN, words.title, 10, is_bold=True)
        for x in _COLUMNS:
            rest = _draw_rows(pages[-1], x, _HEIGHT - _MARGIN - 16, rest, _SMALLEST_TYPE)
    pdf = io.BytesIO()
    with legible(pages, path.name) as notes, PdfPages(pdf, metadata={"Title": words.title}) as file:
        for page in pages:
            file.savefig(page, dpi=150)
    write_placed(pdf.getvalue(), frame, _ground_of(axes), plan.mercator, path)
    return notes


def write_picture(plan: StoredPlan, path: Path) -> list[str]:
    figure = Figure((8, 8), dpi=200)
    canvas = FigureCanvasAgg(figure)
    axes = figure.add_axes((0, 0, 1, 1))
    axes.legend(handles=draw_map(axes, plan, 1.0), loc="lower right", fontsize=7)
    caption = plan.words.picture_caption()
    axes.text(0.01, 0.99, caption, transform=axes.transAxes, va="top", size=9, **HALO)
    with legible([figure], path.name) as notes:
        canvas.draw()
    picture = np.asarray(canvas.buffer_rgba())[..., :3]
    rows, cols = picture.shape[:2]
    with raster_file(
        path,
        driver="GTiff",
        width=cols,
        height=rows,
        count=3,
        dtype="uint8",
        photometric="RGB",
        compress="deflate",
        crs=plan.mercator,
        transform=from_bounds(*_ground_of(axes), cols, rows),
    ) as file:
        file.write(np.moveaxis(picture, -1, 0))
    return notes


def _ground_of(axes: Axes) -> Box:
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    return left, bottom, right, top


def _lower_first(title: str) -> str:
    return title[:1].lower() + title[1:]


def _write(figure: Figure, x: float, y: float, text: str, size: float, is_bold: bool) -> None:
    weight = "bold" if is_bold else None
    figure.text(x / _WIDTH, y / _HEIGHT, text, size=size, weight=weight, parse_math=False)


def _draw_column(figure: Figure, x: float, sections: Mapping[str, Iterable[str]]) -> list[Row]:
    """The type shrinks to fit. Returns what is left for the next page even so."""
    filled = {title: lines for title, given in sections.items() if (lines := list(given))}
    top = _MAP_BOTTOM - 16
    for size in np.linspace(8.5, _SMALLEST_TYPE, 11).tolist():
        rows: list[Row] = []
        for title, lines in filled.items():
            rows += [("", False)] * bool(rows) + [(title, True)]
            for line in lines:
                parts = textwrap.wrap(unbroken(line), int(490 / size), subsequent_indent="   ")
                rows += [(part, False) for part in parts]
        if len(rows) <= _rows_that_fit(top, size):
            return _draw_rows(figure, x, top, rows, size)
    rows.insert(_rows_that_fit(top, size) - 1, ("Continued on the next page", True))
    return [("Continued", True), *_draw_rows(figure, x, top, rows, size), ("", False)]


def _rows_that_fit(top: float, size: float) -> int:
    return int((top - _MARGIN / 2) / (size * _LINE_SPACING)) + 1


def _draw_rows(figure: Figure, x: float, top: float, rows: list[Row], size: float) -> list[Row]:
    """Returns those that do not fit."""
    count = _rows_that_fit(top, size)
    for number, (text, is_title) in enumerate(rows[:count]):
        _write(figure, x, top - number * size * _LINE_SPACING, text, size, is_title)
    return rows[count:]
