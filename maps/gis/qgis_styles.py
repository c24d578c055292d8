"""QGIS styles (.qml), which QGIS applies by itself on opening a file."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from maps.drawing import palette
from maps.drawing.survey_views import Key
from maps.text.behavior_text import ATTACK_LIMITS_M, FIRE_TYPES
from maps.text.words import MS_PER_CHAIN_HOUR, titled

_HEAD = '<!DOCTYPE qgis>\n<qgis version="3.22.0" labelsEnabled="{labels}">'
# Layer: symbol type, colour, opacity of the fill, size in mm, shape or line style, label field.
_VECTORS = {
    "perimeters": ("fill", palette.FIRE, 0, 0.15, "solid", ""),
    "likely_extent": ("fill", palette.INK, 0, 0.4, "dash", ""),
    "observed_fire": ("fill", palette.FIRE, 140, 0.2, "solid", ""),
    "observed_area": ("fill", palette.DRONE, 15, 0.1, "solid", ""),
    "drone_views": ("fill", palette.DRONE, 2, 0.05, "no", ""),
    "drop_areas": ("fill", palette.DONE, 200, 0.5, "solid", ""),
    "no_fly": ("fill", palette.INK, 40, 0.5, "dash", ""),
    "no_drop": ("fill", palette.DROP, 25, 0.4, "dash", ""),
    "drone_path": ("line", palette.DRONE, 255, 0.1, "dash", ""),
    "crew_line": ("line", palette.CREW, 255, 0.9, "solid", ""),
    "drop_line": ("line", palette.DONE, 255, 0.9, "solid", ""),
    "tactics": ("line", palette.INK, 255, 0.9, "solid", ""),
    "roads": ("line", palette.ROAD, 255, 0.3, "solid", ""),
    "unit_routes": ("line", palette.ROUTE, 255, 0.5, "solid", ""),
    "escape_routes": ("line", palette.CREW, 255, 0.5, "dash", ""),
    "stations": ("marker", palette.ROUTE, 255, 3.5, "pentagon", "name"),
    "staging": ("marker", palette.CREW, 255, 5, "star", "name"),
    "parking": ("marker", palette.ROUTE, 255, 3, "square", ""),
    "refuges": ("marker", palette.CREW, 255, 3.5, "diamond", ""),
    "drone_waypoints": ("marker", palette.DRONE, 255, 0.9, "circle", ""),
    "drop_sites": ("marker", palette.DROP, 255, 2.0, "circle", "number"),
    "base": ("marker", palette.DRONE, 255, 4, "square", ""),
    "dip_site": ("marker", palette.DROP, 255, 4, "diamond", ""),
    "ignition": ("marker", palette.FIRE, 255, 4, "star", ""),
    "reported_smoke": ("marker", palette.INK, 255, 4, "triangle", ""),
    "evacuation_zones": ("fill", palette.EVACUATION, 0, 0.5, "dash", "name"),
    "arrival_lines": ("fill", palette.ARRIVAL[1][1], 25, 0.5, "solid", "minute"),
    "roads_cut": ("line", palette.INK, 255, 1.0, "solid", "minute"),
}
_OPACITY = round(255 * palette.CHANCE_OPACITY)
_ABOVE_ALL = 1e9
_FULL_TURN_DEG = 30  # from the usual direction, at which the colour is deepest

# The top of each class, and its label. Rates are classed as by Scott & Burgan (2005).
_BEHAVIOR_CLASSES = {
    "flame_length_m": (
        (ATTACK_LIMITS_M[0], "Under 4 ft (1.2 m): hand tools"),
        (ATTACK_LIMITS_M[1], "4 to 8 ft (2.4 m): engines and dozers"),
        (3.3528, "8 to 11 ft (3.4 m): no direct attack"),
        (math.inf, "Over 11 ft: no direct attack; major runs"),
    ),
    "rate_of_spread_ms": (
        (5 * MS_PER_CHAIN_HOUR, "Under 5 chains an hour (1.7 m a minute)"),
        (20 * MS_PER_CHAIN_HOUR, "5 to 20 (6.7 m a minute)"),
        (50 * MS_PER_CHAIN_HOUR, "20 to 50 (17 m a minute)"),
        (150 * MS_PER_CHAIN_HOUR, "50 to 150 (50 m a minute)"),
        (math.inf, "Over 150 chains an hour"),
    ),
    "fire_type": tuple((number, titled(name)) for number, name in enumerate(FIRE_TYPES) if number),
}


class _Stop(NamedTuple):
    value: float
    colour: str
    label: str
    alpha: int = _OPACITY


def raster_style(name: str, values: NDArray[Any], last_band: int) -> str:
    """`values` are those that the raster holds, without its nodata."""
    highest = float(values.max(initial=1e-3))
    is_chance = name.endswith(("probability", "no_action", "belief"))
    is_classed = is_chance or name in _BEHAVIOR_CLASSES
    if name in _BEHAVIOR_CLASSES:
        stops = _behavior_stops(_BEHAVIOR_CLASSES[name], highest)
    elif name == "fine_moisture_percent":
        lowest = float(values.min(initial=highest))
        stops = _even_stops(palette.WIND_RAMP, lowest, max(highest, lowest + 1), ".1f", "%")
    elif is_chance:
        stops = _class_stops(palette.WET if name == "drop_probability" else palette.BURN)
    elif name.endswith("from_deg"):
        stops = _direction_stops(values)
    elif name.endswith("speed_ms"):
        lowest = float(values.min(initial=highest))
        if lowest > 0.99 * highest or not values.any():  # one wind everywhere
            lowest, highest = 0, max(highest, 1)
        stops = _even_stops(palette.WIND_RAMP, lowest, highest, ".3g", " m/s")
    else:
        ramp = palette.BURN_RAMP[::-1] if name.endswith("arrival_minutes") else palette.BURN_RAMP
        stops = _even_stops(ramp, 0, highest, ".3g")
    return _pseudocolour(stops, last_band, is_classed)


def classed_raster_style(keys: Sequence[Key]) -> str:
    stops = [_Stop(min(top, _ABOVE_ALL), colour, label) for top, colour, label in keys]
    return _pseudocolour(stops, 1, is_classed=True)


def _pseudocolour(stops: Sequence[_Stop], last_band: int, is_classed: bool) -> str:
    items = "".join(
        f'<item value="{value:g}" color="{colour}" alpha="{alpha}" label="{label}"/>'
        for value, colour, label, alpha in stops
    )
    return (
        f'{_HEAD.format(labels=0)}<pipe><rasterrenderer type="singlebandpseudocolor" '
        f'band="{last_band}" opacity="1" classificationMin="{stops[0].value:g}" '
        f'classificationMax="{stops[-1].value:g}"><rastershader><colorrampshader '
        f'colorRampType="{"DISCRETE" if is_classed else "INTERPOLATED"}">{items}'
        "</colorrampshader></rastershader></rasterrenderer></pipe></qgis>\n"
    )


def _class_stops(paints: Sequence[tuple[str, str]]) -> list[_Stop]:
    """Each holds the values up to its own."""
    classes = palette.CHANCE_CLASSES
    tops = [*(each.least for each in classes[1:]), 1]
    return [
        _Stop(classes[0].least, paints[0][0], "None", 0),
        *(
            _Stop(top, fill, kind.label)
            for top, (fill, _), kind in zip(tops, paints, classes, strict=True)
        ),
    ]


def _behavior_stops(classes: Sequence[tuple[float, str]], highest: float) -> list[_Stop]:
    colours = palette.BEHAVIOR_RAMPS[len(classes)]
    above_all = 2 * max(highest, classes[-2][0])
    return [
        _Stop(0, colours[0], "No fire", 0),
        *(
            _Stop(min(top, above_all), colour, label)
            for (top, label), colour in zip(classes, colours, strict=True)
        ),
    ]


def _even_stops(
    ramp: Sequence[str], lowest: float, highest: float, style: str, unit: str = ""
) -> list[_Stop]:
    values = np.linspace(lowest, highest, len(ramp)).tolist()
    return [
        _Stop(value, colour, f"{value:{style}}{unit}")
        for value, colour in zip(values, ramp, strict=True)
    ]


def _direction_stops(from_deg: NDArray[Any]) -> list[_Stop]:
    """Pale at the usual direction and deeper to each side of it, with no seam at north."""
    usual = round(np.angle(np.exp(1j * np.radians(from_deg)).sum(), deg=True))
    turns = (-180, -150, -_FULL_TURN_DEG, 0, _FULL_TURN_DEG, 150)
    left, straight, right = palette.TURN_RAMP
    colours = (palette.INK, left, left, straight, right, right)
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]).T
    stops = []
    for degrees in sorted({0, 360, *((usual + turn) % 360 for turn in turns)}):
        mixed = (round(np.interp(degrees - usual, turns, each, period=360)) for each in channels)
        stops.append(_Stop(degrees, f"#{bytes(mixed).hex()}", f"from {degrees}°"))
    return stops


def vector_style(layer: str) -> str | None:
    if layer == "burn_chance":
        return _chance_style()
    if layer == "assets_at_risk":
        return _asset_style()
    if layer not in _VECTORS:
        return None
    kind, colour, opacity, size, shape, label = _VECTORS[layer]
    parts = _symbol_layer(kind, colour, colour, opacity, size, shape)
    if layer == "tactics":
        parts += _arrow_head(colour)
    labels = (
        f'<labeling type="simple"><settings><text-style fieldName="{label}" fontSize="8" '
        f'textColor="{_rgba(colour)}"><text-buffer bufferDraw="1" bufferSize="0.7" '
        'bufferColor="255,255,255,255"/></text-style></settings></labeling>'
    )
    return (
        f'{_HEAD.format(labels=int(bool(label)))}<renderer-v2 type="singleSymbol"><symbols>'
        f"{_symbol('0', kind, parts)}</symbols></renderer-v2>{labels * bool(label)}</qgis>\n"
    )


def verdict_style(keys: Sequence[Key]) -> str:
    """For a survey's points. Those with no verdict are small and grey."""
    markers = {key.label: (key.colour, 2.6) for key in keys} | {"": (palette.ROAD, 0.8)}
    symbols = {
        label: _symbol_layer("marker", colour, palette.INK, 255, size, "circle")
        for label, (colour, size) in markers.items()
    }
    return _categorised("verdict", "marker", symbols)


def _chance_style() -> str:
    symbols = {
        kind.label: _symbol_layer("fill", fill, outline, _OPACITY, 0.25, "solid")
        for kind, (fill, outline) in zip(palette.CHANCE_CLASSES, palette.BURN, strict=True)
    }
    return _categorised("chance", "fill", symbols)


def _categorised(column: str, kind: str, by_value: dict[str, str]) -> str:
    categories = "".join(
        f'<category value="{value}" label="{value or "No fire"}" symbol="{number}" render="true"/>'
        for number, value in enumerate(by_value)
    )
    symbols = "".join(_symbol(str(n), kind, each) for n, each in enumerate(by_value.values()))
    return (
        f'{_HEAD.format(labels=0)}<renderer-v2 type="categorizedSymbol" attr="{column}">'
        f"<categories>{categories}</categories><symbols>{symbols}</symbols></renderer-v2></qgis>\n"
    )


def _asset_style() -> str:
    """By the chance with these resources, or else with none."""
    lows = [0, *(kind.least for kind in palette.CHANCE_CLASSES[1:])]
    classes = zip(lows, [*lows[1:], 1], palette.CHANCE_CLASSES, strict=True)
    ranges = "".join(
        f'<range lower="{low}" upper="{high}" label="{kind.label}" symbol="{number}" '
        'render="true"/>'
        for number, (low, high, kind) in enumerate(classes)
    )
    symbols = "".join(
        _symbol(
            str(number), "marker", _symbol_layer("marker", fill, palette.INK, 255, 3, "pentagon")
        )
        for number, (fill, _) in enumerate(palette.BURN)
    )
    return (
        f'{_HEAD.format(labels=0)}<renderer-v2 type="graduatedSymbol" '
        f'attr="coalesce(p_reached_planned, p_reached_no_action)"><ranges>{ranges}</ranges>'
        f"<symbols>{symbols}</symbols></renderer-v2></qgis>\n"
    )


def _symbol(name: str, kind: str, layers: str) -> str:
    return f'<symbol name="{name}" type="{kind}" alpha="1">{layers}</symbol>'


def _symbol_layer(
    kind: str, colour: str, outline: str, opacity: int, size: float, shape: str
) -> str:
    options: dict[str, dict[str, Any]] = {
        "fill": {
            "color": _rgba(colour, opacity),
            "outline_color": _rgba(outline),
            "outline_width": size,
            "outline_style": shape,
        },
        "line": {"line_color": _rgba(colour), "line_width": size, "line_style": shape},
        "marker": {
            "color": _rgba(colour),
            "outline_color": "255,255,255,255" if outline == colour else _rgba(outline),
            "size": size,
            "name": shape,
        },
    }
    return _layer(f"Simple{kind.title()}", options[kind])


def _arrow_head(colour: str) -> str:
    head = _symbol(
        "@0@1", "marker", _symbol_layer("marker", colour, colour, 255, 7, "filled_arrowhead")
    )
    return _layer("MarkerLine", {"placement": "lastvertex", "rotate": 1}, head)


def _layer(kind: str, options: dict[str, Any], inside: str = "") -> str:
    entries = "".join(
        f'<Option type="QString" name="{key}" value="{value}"/>' for key, value in options.items()
    )
    return (
        f'<layer class="{kind}" enabled="1"><Option type="Map">{entries}</Option>{inside}</layer>'
    )


def _rgba(colour: str, opacity: int = 255) -> str:
    return ",".join(map(str, (*bytes.fromhex(colour[1:]), opacity)))
