"""The map in print: on a geospatial briefing, and as a georeferenced picture."""

import io
import textwrap
from collections.abc import Iterable, Sequence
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
from maps.print.geo_pdf import write_placed
from maps.print.letter_page import (
    COLUMNS,
    HEIGHT,
    INCHES,
    MAP_BOTTOM,
    MARGIN,
    SMALLEST_TYPE,
    WIDTH,
    draw_column,
    draw_rows,
    ground_of,
    write,
)
from maps.print.size_up import size_up
from maps.print.still_map import HALO, draw_map
from maps.store.stored_plan import StoredPlan

# In points.
_VERDICT_LINE = 12.5
_MAP_RIGHT = 462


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
    figure = Figure(INCHES)
    words = plan.words
    write(figure, MARGIN, HEIGHT - MARGIN, words.title, 16, is_bold=True)
    top = HEIGHT - MARGIN - 4.0
    for sentences, is_bold in (
        (words.odds.headline(), True),
        (" ".join(words.odds.details()), False),
    ):
        for line in textwrap.wrap(sentences, 92 if is_bold else 106):
            write(figure, MARGIN, top := top - _VERDICT_LINE, line, 10, is_bold)
    frame = MARGIN, MAP_BOTTOM, _MAP_RIGHT, top - 8
    width, height = frame[2] - frame[0], frame[3] - frame[1]
    axes = figure.add_axes((MARGIN / WIDTH, MAP_BOTTOM / HEIGHT, width / WIDTH, height / HEIGHT))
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
    rest = draw_column(figure, COLUMNS[0], left) + draw_column(figure, COLUMNS[1], right)
    while rest:
        pages.append(Figure(INCHES))
        write(pages[-1], MARGIN, HEIGHT - MARGIN, words.title, 10, is_bold=True)
        for x in COLUMNS:
            rest = draw_rows(pages[-1], x, HEIGHT - MARGIN - 16, rest, SMALLEST_TYPE)
    pdf = io.BytesIO()
    with legible(pages, path.name) as notes, PdfPages(pdf, metadata={"Title": words.title}) as file:
        for page in pages:
            file.savefig(page, dpi=150)
    write_placed(pdf.getvalue(), frame, ground_of(axes), plan.mercator, path)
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
        transform=from_bounds(*ground_of(axes), cols, rows),
    ) as file:
        file.write(np.moveaxis(picture, -1, 0))
    return notes


def _lower_first(title: str) -> str:
    return title[:1].lower() + title[1:]
