"""A survey's morning briefing, on one geospatial page."""

import io
import math
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from maps.drawing import palette
from maps.drawing.pictures import Canvas
from maps.drawing.survey_views import View, views_of
from maps.print.fonts import legible
from maps.print.geo_pdf import write_placed
from maps.print.letter_page import (
    COLUMNS,
    HEIGHT,
    INCHES,
    MAP_BOTTOM,
    MARGIN,
    WIDTH,
    draw_column,
    ground_of,
    write,
)
from maps.print.still_map import HALO, draw_scale
from maps.store.stored_survey import WEB_MAP, StoredSurvey
from maps.text.survey_changes import Row
from maps.text.survey_text import marks_in_words

# In points.
_LINE = 12.5
_KEY_HEIGHT = 38
_GAP = 8
_ON_THE_RIGHT = ("Conditions", "Limits")


def write_survey_briefing(survey: StoredSurvey, path: Path) -> list[str]:
    """Beside the first fleet's map is that of its staging, or of the first comparison."""
    figure, words = Figure(INCHES), survey.words
    write(figure, MARGIN, HEIGHT - MARGIN, words.title, 16, is_bold=True)
    top = HEIGHT - MARGIN - 4.0
    for line in textwrap.wrap(" ".join(words.headline()), 92):
        write(figure, MARGIN, top := top - _LINE, line, 10, is_bold=True)
    views = list(views_of(words))
    changes = [each for each in views if each.is_change and each.column == "verdict"]
    staged = [each for each in changes if each.fleet.endswith(", staged")]
    others = (
        each
        for column in ("structures", "first_arrival_minutes")
        for each in views
        if each.column == column
    )
    shown = [views[0], *[*staged, *changes, *others][:1]]
    width = (WIDTH - 2 * MARGIN + _GAP) / len(shown) - _GAP
    bottom, height = MAP_BOTTOM + _KEY_HEIGHT, top - 22 - MAP_BOTTOM - _KEY_HEIGHT
    backdrop = Canvas(survey.terrain, survey.mercator, 1100)
    picture = backdrop.terrain(survey.terrain).convert("RGBA")
    for number, view in enumerate(shown):
        left = MARGIN + number * (width + _GAP)
        axes = figure.add_axes((left / WIDTH, bottom / HEIGHT, width / WIDTH, height / HEIGHT))
        axes.imshow(picture, extent=np.take(backdrop.bounds, (0, 2, 1, 3)).tolist(), aspect="auto")
        _draw(axes, survey, view, backdrop.bounds, width, height)
    write(figure, MARGIN, MAP_BOTTOM - 3, marks_in_words(words.summary), 5.5, is_bold=False)
    sections = words.sections()
    right = {title: sections.pop(title) for title in _ON_THE_RIGHT} | {
        "Notes": words.summary["notes"]
    }
    for x, own in zip(COLUMNS, (sections, right), strict=True):
        draw_column(figure, x, own, more=f"The rest is in {WEB_MAP}.")
    pdf = io.BytesIO()
    with legible([figure], path.name) as notes:
        figure.savefig(pdf, format="pdf", dpi=150, metadata={"Title": words.title})
    frame = MARGIN, bottom, MARGIN + width, bottom + height
    write_placed(pdf.getvalue(), frame, ground_of(figure.axes[0]), survey.mercator, path)
    return notes


def _draw(
    axes: Axes,
    survey: StoredSurvey,
    view: View,
    bounds: tuple[float, ...],
    width: float,
    height: float,
) -> None:
    """`width` and `height` are in points."""
    words = survey.words
    project = pyproj.Transformer.from_crs(4326, survey.mercator, always_xy=True).transform
    starts = next(iter(words.rows.values()))
    keys = {row["start_number"]: view.key_of(row) for row in view.rows}
    starts = [row for row in starts if row["start_latitude"] is not None]
    shown = [keys.get(row["start_number"]) for row in starts]
    x, y = project(
        [row["start_longitude"] for row in starts], [row["start_latitude"] for row in starts]
    )
    left, bottom, right, top = bounds
    per_point = max((right - left) / width, (top - bottom) / height)
    squeeze = math.cos(math.radians(words.inputs["position"]["latitude"]))
    across = np.clip(
        0.95 * words.inputs["spacing_m"] / squeeze / per_point,
        1 if words.inputs["is_grid"] else 4,
        8,
    )
    colours = ["#555555" if key is None else view.keys[key].colour for key in shown]
    areas = [1 if key is None else across**2 for key in shown]
    axes.scatter(
        x, y, areas, colours, edgecolors="#555555", linewidths=0.15, rasterized=len(x) > 5000
    )

    for ring in (each["ring"] for each in words.summary["outlines"]):
        axes.plot(
            *project([at["longitude"] for at in ring], [at["latitude"] for at in ring]),
            color="black",
            lw=0.7,
        )

    def mark(site: Row, text: str, colour: str) -> None:
        at = project(site["position"]["longitude"], site["position"]["latitude"])
        box = {"boxstyle": "square,pad=0.15", "fc": colour, "ec": "white", "lw": 0.5}
        axes.text(
            *at,
            text,
            color="white",
            size=6.5,
            weight="bold",
            ha="center",
            va="center",
            bbox=box,
            clip_on=True,
        )
        if text != "S":  # Many names would hide the dots.
            axes.annotate(
                site["name"][:24], at, (7, -2), textcoords="offset points", size=6, **HALO
            )

    staged = words.summary.get("staging", {}).get("chosen", {}).get("sites", [])
    for site in words.summary["stations"]:
        if site["position"] not in (each["position"] for each in staged):
            mark(site, "×" if site["is_closed"] else "S", palette.ROUTE)
    for site in staged:
        mark(site, f"{site['change']:+}", palette.CREW)
    middle = (left + right) / 2, (bottom + top) / 2
    xlim, ylim = (
        at + np.array([-0.5, 0.5]) * side * per_point
        for at, side in zip(middle, (width, height), strict=True)
    )
    axes.set(xlim=xlim, ylim=ylim, xticks=[], yticks=[])
    axes.set_title(textwrap.shorten(view.title, 62), size=8, weight="bold", pad=4, parse_math=False)
    draw_scale(axes, words.units, width * per_point * squeeze)
    dot: dict[str, Any] = {"marker": "o", "ls": "", "mec": "#555555", "mew": 0.3}
    axes.legend(
        handles=[Line2D([], [], mfc=each.colour, label=each.label, **dot) for each in view.keys],
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=2,
        fontsize=7,
        labelspacing=0.2,
        frameon=False,
    )
