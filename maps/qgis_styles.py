"""QGIS styles (.qml), which QGIS applies by itself on opening a file."""

from collections.abc import Sequence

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


def raster_style(name: str, highest: float, last_band: int) -> str:
    ramp: Sequence[str] = {
        "drop_probability": palette.DROP_RAMP,
        "belief": palette.BELIEF_RAMP,
    }.get(name, palette.BURN_RAMP)
    is_chance = name.endswith(("probability", "no_action", "belief"))
    top = 1.0 if is_chance else max(highest, 1e-3)
    ramp = ramp[::-1] if name == "arrival_minutes" else ramp
    stops = [(top * place / (len(ramp) - 1), colour, 215) for place, colour in enumerate(ramp)]
    if is_chance:
        stops[:1] = [(0.0, ramp[0], 0), (0.01, ramp[0], 120)]
    items = "".join(
        f'<item value="{value:g}" color="{colour}" alpha="{alpha}" '
        f'label="{value:{".0%" if is_chance else ".3g"}}"/>'
        for value, colour, alpha in stops
    )
    return (
        f'{_HEAD.format(labels=0)}<pipe><rasterrenderer type="singlebandpseudocolor" '
        f'band="{last_band}" opacity="1" '
        f'classificationMin="0" classificationMax="{top:g}"><rastershader><colorrampshader '
        f'colorRampType="INTERPOLATED">{items}'
        "</colorrampshader></rastershader></rasterrenderer></pipe></qgis>\n"
    )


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
