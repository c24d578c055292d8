"""The plan's Folium map."""

from pathlib import Path
from typing import Any

import folium
import jinja2

from maps import palette, words
from maps.offline_page import inert, render_offline
from maps.pictures import Canvas, data_uri
from maps.stored_plan import StoredPlan

_TEMPLATES = jinja2.Environment(loader=jinja2.PackageLoader("maps", "page"), autoescape=True)


def write_web_map(plan: StoredPlan, path: Path) -> None:
    canvas = Canvas(plan.grids)
    chart = folium.Map(tiles=None, control_scale=True, zoom_snap=0.25, max_zoom=19)
    chart.fit_bounds(canvas.corners)
    folium.raster_layers.ImageOverlay(
        data_uri(canvas.terrain(plan.terrain.sel(x=plan.grids.x, y=plan.grids.y))),
        canvas.corners,
        name="Fuels and terrain",
    ).add_to(chart)
    for name, title in (
        ("burn_probability_no_action", "no aircraft"),
        ("burn_probability", "with aircraft"),
    ):
        picture = canvas.chance(plan.grids[name].values, palette.BURN_RAMP)
        folium.raster_layers.ImageOverlay(
            data_uri(picture),
            canvas.corners,
            name=f"Burn probability, {title}",
            show=name == "burn_probability_no_action",
        ).add_to(chart)
    _add_vectors(chart, {name: layer.to_crs(4326) for name, layer in plan.layers.items()})
    folium.LayerControl().add_to(chart)
    context = {
        "words": words.PlanWords(plan.summary),
        "palette": palette,
        "disclaimer": words.DISCLAIMER,
    }
    head, body = (
        _TEMPLATES.get_template(f"{part}.html").render(context) for part in ("head", "panel")
    )
    path.write_text(render_offline(chart, head=head, body=body), encoding="utf-8")


def _add_vectors(chart: folium.Map, layers: dict[str, Any]) -> None:
    rehearsal = folium.FeatureGroup("Rehearsal: one example fire").add_to(chart)
    for name, style in (
        ("drop_areas", {"color": palette.DROP, "weight": 1.5, "fillOpacity": 0.08}),
        ("perimeters", {"color": palette.PERIMETER, "weight": 1.5, "fill": False}),
        ("drone_path", {"color": palette.DRONE, "weight": 3, "dashArray": "6 6"}),
    ):
        if len(layers[name]):
            folium.GeoJson(layers[name].geometry, lambda _, style=style: style).add_to(rehearsal)
    for name, title, group in (
        ("drop_sites", "Drop", rehearsal),
        ("ignition", "Ignition", rehearsal),
        ("base", "Base", chart),
        ("reported_smoke", "Reported smoke", chart),
    ):
        for row in layers[name].itertuples():
            number, place = getattr(row, "number", ""), (row.geometry.y, row.geometry.x)
            text = (
                f"{title} {number} ({row.part}), minute {row.minute:g}: "
                f"{words.degrees_minutes(*place)}"
            )
            icon = folium.DivIcon(str(number), (22, 22), class_name=f"pin {name}")
            folium.Marker(place, popup=folium.Popup(inert(text), max_width=260), icon=icon).add_to(
                group
            )
