"""The map as a still picture: on a one-page briefing, and georeferenced for phone apps."""

import math
import textwrap
import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from rasterio.transform import from_bounds

from maps import palette
from maps.pictures import Canvas, Picture, first_view
from maps.stored_plan import StoredPlan
from maps.words import unbroken

_MARKERS = {
    "reported_smoke": ("Reported smoke", "^", palette.INK),
    "base": ("Drone base", "s", palette.DRONE),
    "dip_site": ("Dip site", "D", palette.DROP),
    "assets_at_risk": ("Asset at risk", "p", palette.INK),
}
_HALO: dict[str, Any] = {
    "path_effects": [withStroke(linewidth=2.5, foreground="white")],
    "parse_math": False,
    "clip_on": True,
}
_VERDICT_LINE = 0.016  # of the page's height
_ORDERS = ("first orders", "orders")


def write_briefing(plan: StoredPlan, path: Path) -> list[str]:
    figure = Figure((8.5, 11))
    words = plan.words
    figure.text(0.05, 0.962, words.title, size=17, weight="bold")
    verdict = textwrap.wrap(words.verdict(), 88)
    figure.text(
        0.05,
        0.952,
        "\n".join(verdict),
        size=10.5,
        weight="bold",
        va="top",
        parse_math=False,
    )
    height = 0.505 - _VERDICT_LINE * len(verdict)
    _draw_map(figure.add_axes((0.05, 0.44, 0.9, height)), plan, 0.9 * 8.5 / (height * 11))
    titles, *rows = list(words.outlook_table()) or [[]]
    outlook = [
        f"{name}: " + "; ".join(map("{} {}".format, map(_lower_first, titles[1:]), cells))
        for name, *cells in rows
    ]
    left = {
        words.orders_title: words.orders(),
        words.outlook_title(): [*outlook, *words.fleet_changes(), *words.cautions()],
        "Assets at risk": words.assets(most=4),
    }
    right = {
        "Conditions": words.conditions(),
        "Assumptions": words.assumptions(),
        "Data sources": words.sources(),
    }
    for x, sections in ((0.05, left), (0.515, right)):
        _draw_column(figure, x, sections)
    return _render(
        figure, path, lambda: figure.savefig(path, dpi=150, metadata={"Title": words.title})
    )


def write_picture(plan: StoredPlan, path: Path) -> list[str]:
    figure = Figure((8, 8), dpi=200)
    canvas = FigureCanvasAgg(figure)
    axes = figure.add_axes((0, 0, 1, 1))
    _draw_map(axes, plan, 1.0)
    axes.text(
        0.01,
        0.99,
        plan.words.picture_caption(),
        transform=axes.transAxes,
        va="top",
        size=9,
        **_HALO,
    )
    notes = _render(figure, path, canvas.draw)
    picture = np.asarray(canvas.buffer_rgba())[..., :3]
    left, right = axes.get_xlim()
    bottom, top = axes.get_ylim()
    rows, cols = picture.shape[:2]
    with rasterio.open(
        path,
        "w",
        driver="GTiff",
        width=cols,
        height=rows,
        count=3,
        dtype="uint8",
        photometric="RGB",
        compress="deflate",
        crs=plan.mercator,
        transform=from_bounds(left, bottom, right, top, cols, rows),
    ) as file:
        file.write(np.moveaxis(picture, -1, 0))
    return notes


def _render(figure: Figure, path: Path, draw: Callable[[], None]) -> list[str]:
    """One note names the words that the font lacks, in place of a warning for each letter."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        draw()
    has = get_font(findfont(FontProperties())).get_charmap()
    words = (word for text in figure.findobj(Text) for word in text.get_text().split())
    lost = [word.strip(":,;") for word in words if not all(ord(letter) in has for letter in word)]
    if not lost:
        return []
    return [
        f"The font of {path.name} cannot show {', '.join(list(dict.fromkeys(lost))[:6])}, so boxes "
        "are printed there. Use names in Latin, Greek or Cyrillic letters, or print map.html."
    ]


def _lower_first(title: str) -> str:
    return title[:1].lower() + title[1:]


def _draw_column(figure: Figure, x: float, sections: Mapping[str, Iterable[str]]) -> None:
    """The type shrinks until the column fits the page."""
    filled = {title: lines for title, given in sections.items() if (lines := list(given))}
    for size in np.arange(8.5, 3, -0.5):
        rows = [
            (text, is_title)
            for title, lines in filled.items()
            for text, is_title in [
                (title, True),
                *(
                    (part, False)
                    for line in lines
                    for part in textwrap.wrap(
                        unbroken(line), int(490 / size), subsequent_indent="   "
                    )
                ),
                ("", False),
            ]
        ]
        if len(rows) * size * 1.3 <= 0.405 * 792:
            break
    for number, (text, is_title) in enumerate(rows):
        figure.text(
            x,
            0.42 - number * size * 1.3 / 792,
            text,
            size=size,
            weight="bold" if is_title else None,
            va="baseline",
            parse_math=False,
        )


def _draw_map(axes: Axes, plan: StoredPlan, aspect: float) -> None:
    def show(canvas: Canvas, picture: Picture) -> None:
        axes.imshow(
            picture.convert("RGBA"),
            extent=np.take(canvas.bounds, (0, 2, 1, 3)).tolist(),
            aspect="auto",
        )

    backdrop = Canvas(plan.terrain, plan.mercator, 1300)
    canvas = Canvas(plan.grids, plan.mercator)
    show(backdrop, backdrop.terrain(plan.terrain))
    is_plan = "burn_probability" in plan.grids
    chance = plan.grids["burn_probability"] if is_plan else plan.grids["belief"][-1]
    show(canvas, canvas.chance(chance.values, palette.BURN_RAMP))
    title = "Chance of burning, with the fleet" if is_plan else "Modelled chance of fire"
    keys: list[Any] = [
        Patch(color=palette.BURN_RAMP[place], label=f"{title}: {level}")
        for place, level in ((0, "low"), (-1, "high"))
    ]

    def lines(shapes: list[Any], label: str, **style: Any) -> None:
        parts = [
            part
            for shape in shapes
            for part in shapely.get_parts(shape.boundary if shape.area else shape)
        ]
        keys.extend([axes.plot(*part.xy, label=label, **style)[0] for part in parts][:1])

    def ordered(layer: str) -> list[Any]:
        return [row for row in plan.rows(layer, plan.mercator) if row.part in _ORDERS]

    lines(
        [row.geometry for row in plan.rows("likely_extent", plan.mercator)],
        "Likely extent with no attack",
        color=palette.INK,
        ls="--",
        lw=1,
    )
    for layer, title, colour, style in (
        ("no_fly", "No-fly area", palette.INK, "-"),
        ("no_drop", "No-drop area", palette.DROP, ":"),
    ):
        areas = [row.geometry for row in plan.rows(layer, plan.mercator)]
        lines(areas, title, color=colour, ls=style, lw=1.5)
    lines(
        [row.geometry for row in ordered("drop_areas")], "Ordered drop", color=palette.DROP, lw=2.5
    )
    seen = [row.geometry.buffer(1) for row in plan.rows("observed_fire", plan.mercator)]
    lines([shapely.union_all(seen)] if seen else [], "Observed fire", color=palette.INK, lw=0.8)
    made = [row for row in plan.rows("drop_areas", plan.mercator) if row.part == "observed"]
    lines([row.geometry for row in made], "Drop made", color=palette.DROP, lw=1)
    built = [row for row in plan.rows("crew_line", plan.mercator) if row.part == "observed"]
    lines([row.geometry for row in built], "Line built", color=palette.CREW, lw=2.5)
    lines(
        [row.geometry for row in ordered("crew_line")],
        "Ordered line",
        color=palette.CREW,
        lw=2.5,
        ls=(0, (1, 1)),
    )
    routes: dict[str, list[Any]] = {}
    for row in ordered("drone_waypoints"):
        routes.setdefault(
            row.aircraft,
            []
            if plan.summary["settings"]["preset"] == "field"
            else [plan.rows("base", plan.mercator)[0].geometry],
        ).append(row.geometry)
    lines(
        [shapely.LineString(route) for route in routes.values() if len(route) > 1],
        "Ordered drone route",
        color=palette.DRONE,
        lw=1.3,
        marker=".",
    )
    left, bottom, right, top = first_view(plan)
    half_height = max(top - bottom, (right - left) / aspect) / 2
    x = (left + right) / 2
    y = (bottom + top) / 2
    axes.set(
        xlim=(x - half_height * aspect, x + half_height * aspect),
        ylim=(y - half_height, y + half_height),
        xticks=[],
        yticks=[],
    )
    for layer, (label, marker, colour) in _MARKERS.items():
        if points := [row.geometry.coords[0] for row in plan.rows(layer, plan.mercator)]:
            keys += axes.plot(
                *np.transpose(points), marker, color=colour, mec="white", ms=9, label=label
            )
    for row in plan.rows("assets_at_risk", plan.mercator)[:6]:
        axes.annotate(
            row.name[:30],
            row.geometry.coords[0],
            (7, -3),
            textcoords="offset points",
            size=7,
            **_HALO,
        )
    axes.legend(handles=keys, loc="lower right", fontsize=7)
    _draw_scale_and_wind(axes, plan, 2 * half_height * aspect)


def _draw_scale_and_wind(axes: Axes, plan: StoredPlan, width: float) -> None:
    words = plan.words
    inputs = plan.summary["inputs"]
    ground_m = width * math.cos(math.radians(inputs["position"]["latitude"]))
    unit_m = 0.3048 if inputs["units"] == "us" else 1.0
    bar_m = (
        max(
            size
            for size in (100, 200, 500, 1000, 2000, 5000, 10_000)
            if size == 100 or size * unit_m < ground_m / 4
        )
        * unit_m
    )
    axes.plot(
        [0.03, 0.03 + bar_m / ground_m],
        [0.04, 0.04],
        color="black",
        lw=3,
        transform=axes.transAxes,
        solid_capstyle="butt",
    )
    axes.text(
        0.03,
        0.055,
        f"{words.units.length(bar_m)}; north is up",
        transform=axes.transAxes,
        size=8,
        **_HALO,
    )
    toward = math.radians(inputs["wind"]["from_deg"] + 180)
    axes.text(
        0.92,
        0.92,
        "→",
        rotation=90 - math.degrees(toward),
        transform=axes.transAxes,
        size=30,
        ha="center",
        va="center",
        **_HALO,
    )
    axes.text(
        0.92,
        0.85,
        f"Wind {words.units.speed(inputs['wind']['speed_20ft_ms'])}",
        transform=axes.transAxes,
        size=8,
        ha="center",
        **_HALO,
    )
