"""The map's first view, drawn for print."""

import math
import re
import textwrap
from collections.abc import Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from shapely.plotting import patch_from_polygon

from maps.drawing import palette
from maps.drawing.chance_classes import bands, class_numbers
from maps.drawing.pictures import Canvas, first_view
from maps.georeference import crs_of
from maps.store import threat
from maps.store.access import access, road_credit
from maps.store.stored_plan import ORDERS, StoredPlan
from maps.text.words import Units

HALO: dict[str, Any] = {
    "path_effects": [withStroke(linewidth=2.5, foreground="white")],
    "parse_math": False,
    "clip_on": True,
}
_MARKERS = {
    "reported_smoke": ("Reported smoke", "^", palette.INK),
    "base": ("Drone base", "s", palette.DRONE),
    "dip_site": ("Dip site", "D", palette.DROP),
    "parking": ("Parking or landing", "P", palette.ROUTE),
    "refuges": ("Refuge, modelled", "D", palette.CREW),
}
_BAR_SIZES = (100, 200, 500, 1000, 2000, 5000, 10_000)


def draw_map(axes: Axes, plan: StoredPlan, aspect: float) -> list[Any]:
    """In the plan's Mercator, and `aspect` times as wide as high. Returns its legend's keys."""
    backdrop = Canvas(plan.terrain, plan.mercator, 1300)
    extent = np.take(backdrop.bounds, (0, 2, 1, 3)).tolist()
    axes.imshow(backdrop.terrain(plan.terrain).convert("RGBA"), extent=extent, aspect="auto")
    keys = [*_draw_chances(axes, plan), *_draw_lines(axes, plan), *_draw_tactics(axes, plan)]
    for layer, (label, marker, colour) in _MARKERS.items():
        if points := [row.geometry.coords[0] for row in plan.rows(layer, plan.mercator)]:
            keys += axes.plot(
                *np.transpose(points), marker, color=colour, mec="white", ms=8, label=label
            )
    keys += _draw_structures(axes, plan)
    for row in plan.rows("drop_sites", plan.mercator):
        if row.part in ORDERS:
            _label(axes, str(row.number), row.geometry.coords[0], color=palette.DROP, weight="bold")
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
    _draw_scale_and_wind(axes, plan, 2 * half_height * aspect)
    return keys


def _label(axes: Axes, text: str, point: tuple[float, float], **style: Any) -> None:
    axes.annotate(text, point, (6, -3), textcoords="offset points", size=7, **HALO, **style)


def _draw_structures(axes: Axes, plan: StoredPlan) -> list[Any]:
    """The likeliest on top. Only the first few that have a name of their own are labelled."""
    if not (assets := list(threat.assets(plan, plan.mercator))):
        return []
    numbers = class_numbers(np.array([each.chance for each in assets]))[::-1]
    fills = np.array(["#ffffff", *palette.BURN_RAMP])[numbers]
    x, y = shapely.get_coordinates([each.geometry for each in assets[::-1]]).T
    axes.scatter(x, y, 30, fills, marker="p", edgecolors=palette.INK, linewidths=0.6, zorder=2)
    for each in [each for each in assets if not re.fullmatch(r"Asset \d+", each.title)][:6]:
        _label(axes, each.title[:30], each.geometry.coords[0])
    style: dict[str, Any] = {
        "marker": "p",
        "mec": palette.INK,
        "mfc": palette.BURN_RAMP[-1],
        "ls": "",
    }
    return [Line2D([], [], label="Structure, by its chance", **style)]


def _draw_chances(axes: Axes, plan: StoredPlan) -> list[Any]:
    areas = gpd.GeoSeries(bands(plan.fire_chances), crs=crs_of(plan.grids)).to_crs(plan.mercator)
    title = (
        "Chance of burning,\nwith these resources"
        if plan.words.outlook
        else "Modelled chance of fire"
    )
    keys = [Patch(visible=False, label=title)]
    for area, kind, (fill, outline) in zip(
        areas, palette.CHANCE_CLASSES, palette.BURN, strict=True
    ):
        style: dict[str, Any] = {"fc": (fill, palette.CHANCE_OPACITY), "ec": outline, "lw": 0.6}
        if area.area:
            axes.add_patch(patch_from_polygon(shapely.orient_polygons(area), **style))
        keys.append(Patch(label=kind.label, **style))
    return keys


def _draw_lines(axes: Axes, plan: StoredPlan) -> list[Any]:
    keys = []

    def shapes(layer: str, *parts: str) -> list[Any]:
        rows = plan.rows(layer, plan.mercator)
        return [row.geometry for row in rows if not parts or row.part in parts]

    def draw(
        shapes: Sequence[Any], label: str, colour: str, width: float, style: Any = "-"
    ) -> None:
        parts = shapely.get_parts([shape.boundary if shape.area else shape for shape in shapes])
        lines = [shapely.get_coordinates(part) for part in parts]
        if lines and width > 1.5:
            axes.add_collection(
                LineCollection(lines, color="white", lw=width + 1.4, capstyle="round")
            )
        if lines:
            axes.add_collection(LineCollection(lines, color=colour, lw=width, ls=style))
            keys.append(Line2D([], [], label=label, color=colour, lw=width, ls=style))

    is_inferred = bool(shapes("roads", "inferred"))
    draw(
        shapes("roads"),
        "Road, inferred" if is_inferred else "Road",
        palette.ROAD,
        0.7,
        "--" if is_inferred else "-",
    )
    routes = [each.row for each in access(plan, plan.mercator) if each.layer == "unit_routes"]
    for by, label, style in (
        ("road", "Drive", "-"),
        ("guess", "Drive, road unknown", "--"),
        ("foot", "Way in on foot or tracks", ":"),
    ):
        draw([row.geometry for row in routes if row.by == by], label, palette.ROUTE, 1.2, style)
    draw(shapes("escape_routes"), "Escape route", palette.CREW, 1.2, "--")
    draw([plan.limit(plan.mercator)], "Limit of the model", "#777777", 1, "-.")
    draw(shapes("likely_extent"), "Likely extent with no attack", palette.INK, 0.9, "--")
    lines = zip(
        threat.arrival_lines(plan, plan.mercator), palette.ARRIVAL, (1.5, 1.0, 0.5), strict=False
    )
    for (title, _, area, _), (_, colour), width in lines:
        draw(
            [area],
            f"Could arrive {title[0].lower()}{title[1:].split(' (')[0]}",
            colour,
            width,
        )
    draw(shapes("evacuation_zones"), "Evacuation zone", palette.EVACUATION, 1.1, "--")
    for zone in threat.evacuation_zones(plan, plan.mercator):
        _label(
            axes,
            zone.title[:30],
            zone.geometry.point_on_surface().coords[0],
            color=palette.EVACUATION,
        )
    draw(shapes("no_fly"), "No-fly area", palette.INK, 1.5)
    draw(shapes("no_drop"), "No-drop area", palette.DROP, 1.5, ":")
    draw(_routes(plan), "Ordered drone route", palette.DRONE, 0.8)
    is_plan = bool(plan.words.outlook)
    whose = "One example fire" if is_plan else "Modelled fire"
    draw(shapes("perimeters")[-1:], whose, palette.FIRE, 1.1)
    seen = shapely.union_all(shapely.buffer(shapes("observed_fire"), 1))
    draw([seen] * bool(seen.area), "Observed fire", palette.INK, 0.8)
    done = "rehearsal", "observed"
    draw(
        shapes("crew_line", *done), "Its crews' line" if is_plan else "Line built", palette.CREW, 2
    )
    draw(shapes("drop_areas", *done), "Its drops" if is_plan else "Drop made", palette.DONE, 2.4)
    draw(shapes("crew_line", *ORDERS), "Ordered line", palette.CREW, 2.4, (0, (1, 1)))
    draw(shapes("drop_areas", *ORDERS), "Ordered drop", palette.DROP, 2.6)
    return keys


def _routes(plan: StoredPlan) -> list[shapely.LineString]:
    # The paper's drone has no waypoint for its take-off.
    is_paper = plan.summary["settings"]["preset"] == "paper"
    start = [row.geometry for row in plan.rows("base", plan.mercator)] * is_paper
    routes: dict[str, list[Any]] = {}
    for row in plan.rows("drone_waypoints", plan.mercator):
        if row.part in ORDERS:
            routes.setdefault(row.aircraft, [*start]).append(row.geometry)
    return [shapely.LineString(route) for route in routes.values() if len(route) > 1]


def _draw_tactics(axes: Axes, plan: StoredPlan) -> list[Any]:
    keys = []
    casing = [withStroke(linewidth=3.5, foreground="white")]
    badge = {"boxstyle": "round,pad=0.2", "fc": palette.INK, "ec": "white", "lw": 0.5}
    letters: dict[str, Any] = {
        "c": "white",
        "size": 6,
        "weight": "bold",
        "ha": "center",
        "va": "center",
    }
    rows = plan.rows("tactics", plan.mercator)
    for row, (letter, tactic) in zip(rows, plan.tactics.items(), strict=True):
        for arrow in row.geometry.geoms:
            axes.plot(*arrow.xy, color=palette.INK, lw=2, path_effects=casing)
            tip, behind = (arrow.interpolate(share, normalized=True) for share in (1, 0.9))
            turn = math.degrees(math.atan2(tip.y - behind.y, tip.x - behind.x)) - 90
            axes.plot(tip.x, tip.y, marker=(3, 0, turn), ms=8, color=palette.INK)
        x, y = arrow.coords[0]
        axes.text(x, y, letter, bbox=badge, clip_on=True, **letters)
        label = textwrap.fill(f"{letter}. {tactic}", 25, max_lines=max(18 // len(rows), 1))
        keys.append(
            Line2D([], [], color=palette.INK, lw=2, marker=">", label=label.replace("$", r"\$"))
        )
    return keys


def draw_scale(axes: Axes, units: Units, ground_m: float) -> None:
    """For a map that is so wide."""
    unit_m = 0.3048 if units.system == "us" else 1.0
    fitting = (size * unit_m for size in _BAR_SIZES if size * unit_m < ground_m / 4)
    bar_m = max(fitting, default=_BAR_SIZES[0] * unit_m)
    ends = [0.03, 0.03 + bar_m / ground_m], [0.04, 0.04]
    axes.plot(*ends, color="black", lw=3, transform=axes.transAxes, solid_capstyle="butt")
    axes.text(
        0.03, 0.055, f"{units.length(bar_m)}; north is up", size=8, transform=axes.transAxes, **HALO
    )


def _draw_scale_and_wind(axes: Axes, plan: StoredPlan, width: float) -> None:
    units = plan.words.units
    inputs = plan.summary["inputs"]
    on_the_frame: dict[str, Any] = {"transform": axes.transAxes, **HALO}
    ground_m = width * math.cos(math.radians(inputs["position"]["latitude"]))
    draw_scale(axes, units, ground_m)
    axes.text(0.99, 0.01, road_credit(plan)[:90], size=5.5, ha="right", **on_the_frame)
    turn = -90 - inputs["wind"]["from_deg"]
    axes.text(0.92, 0.92, "→", rotation=turn, size=30, ha="center", va="center", **on_the_frame)
    speed = units.speed(inputs["wind"]["speed_20ft_ms"])
    axes.text(0.92, 0.84, f"Wind {speed}", size=8, ha="center", **on_the_frame)
