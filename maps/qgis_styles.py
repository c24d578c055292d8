"""QGIS styles (.qml), which QGIS applies by itself on opening a file."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from maps import palette

_HEAD = '<!DOCTYPE qgis>\n<qgis version="3.22.0" labelsEnabled="{labels}">'
# Layer: symbol type, colour, opacity of the fill, size in mm, shape or line style, label field.
_VECTORS = {
    "perimeters": ("fill", palette.FIRE, 12, 0.3, "solid", ""),
    "likely_extent": ("fill", palette.INK, 0, 0.4, "dash", ""),
    "observed_fire": ("fill", palette.FIRE, 200, 0.2, "solid", ""),
    "observed_area": ("fill", palette.DRONE, 15, 0.1, "solid", ""),
    "drone_views": ("fill", palette.DRONE, 6, 0.05, "no", ""),
    "drop_areas": ("fill", palette.DROP, 110, 0.3, "solid", ""),
    "no_fly": ("fill", palette.INK, 40, 0.5, "dash", ""),
    "no_drop": ("fill", palette.DROP, 25, 0.4, "dash", ""),
    "drone_path": ("line", palette.DRONE, 255, 0.25, "dash", ""),
    "crew_line": ("line", palette.CREW, 255, 0.9, "solid", ""),
    "drop_line": ("line", palette.DROP, 255, 0.9, "solid", ""),
    "drone_waypoints": ("marker", palette.DRONE, 255, 1.2, "circle", ""),
    "drop_sites": ("marker", palette.DROP, 255, 2.0, "circle", "number"),
    "base": ("marker", palette.DRONE, 255, 4, "square", ""),
    "dip_site": ("marker", palette.DROP, 255, 4, "diamond", ""),
    "ignition": ("marker", palette.FIRE, 255, 4, "star", ""),
    "reported_smoke": ("marker", palette.INK, 255, 4, "triangle", ""),
    "assets_at_risk": ("marker", palette.INK, 255, 3, "pentagon", "name"),
}
_OPACITY = 215
_FULL_TURN_DEG = 30  # from the usual direction, at which the colour is deepest


class _Stop(NamedTuple):
    value: float
    colour: str
    label: str
    alpha: int = _OPACITY


def raster_style(name: str, values: NDArray[Any], last_band: int) -> str:
    """`values` are those that the raster holds, without its nodata."""
    highest = float(values.max(initial=1e-3))
    if name.endswith(("probability", "no_action", "belief")):
        ramps = {"drop_probability": palette.DROP_RAMP, "belief": palette.BELIEF_RAMP}
        first, *stops = _even_stops(ramps.get(name, palette.BURN_RAMP), 0, 1, ".0%")
        stops = [first._replace(alpha=0), _Stop(0.01, first.colour, "1%", 120), *stops]
    elif name.endswith("from_deg"):
        stops = _direction_stops(values)
    elif name.endswith("speed_ms"):
        lowest = float(values.min(initial=highest))
        if lowest > 0.99 * highest or not values.any():  # one wind everywhere
            lowest, highest = 0, max(highest, 1)
        stops = _even_stops(palette.WIND_RAMP, lowest, highest, ".3g", " m/s")
    else:
        ramp = palette.BURN_RAMP[::-1] if name == "arrival_minutes" else palette.BURN_RAMP
        stops = _even_stops(ramp, 0, highest, ".3g")
    items = "".join(
        f'<item value="{value:g}" color="{colour}" alpha="{alpha}" label="{label}"/>'
        for value, colour, label, alpha in stops
    )
    return (
        f'{_HEAD.format(labels=0)}<pipe><rasterrenderer type="singlebandpseudocolor" '
        f'band="{last_band}" opacity="1" classificationMin="{stops[0].value:g}" '
        f'classificationMax="{stops[-1].value:g}"><rastershader><colorrampshader '
        f'colorRampType="INTERPOLATED">{items}'
        "</colorrampshader></rastershader></rasterrenderer></pipe></qgis>\n"
    )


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
    if layer not in _VECTORS:
        return None
    kind, colour, opacity, size, shape, label = _VECTORS[layer]
    solid = ",".join(str(int(colour[start : start + 2], 16)) for start in (1, 3, 5))
    options = {
        "fill": {
            "color": f"{solid},{opacity}",
            "outline_color": f"{solid},255",
            "outline_width": size,
            "outline_style": shape,
        },
        "line": {"line_color": f"{solid},255", "line_width": size, "line_style": shape},
        "marker": {
            "color": f"{solid},255",
            "outline_color": "255,255,255,255",
            "size": size,
            "name": shape,
        },
    }[kind]
    entries = "".join(
        f'<Option type="QString" name="{key}" value="{value}"/>' for key, value in options.items()
    )
    labels = (
        f'<labeling type="simple"><settings><text-style fieldName="{label}" fontSize="8" '
        f'textColor="{solid},255">'
        '<text-buffer bufferDraw="1" bufferSize="0.7" '
        'bufferColor="255,255,255,255"/></text-style></settings></labeling>'
    )
    return (
        f'{_HEAD.format(labels=int(bool(label)))}<renderer-v2 type="singleSymbol"><symbols><symbol '
        f'name="0" type="{kind}" alpha="1">'
        f'<layer class="Simple{kind.title()}" enabled="1"><Option '
        f'type="Map">{entries}</Option></layer></symbol></symbols>'
        f"</renderer-v2>{labels * bool(label)}</qgis>\n"
    )
