"""The Folium map: one file that needs no network."""

from pathlib import Path

import folium

from maps.drawing.pictures import Canvas, data_uri
from maps.store.stored_plan import StoredPlan
from maps.web.map_data import map_data
from maps.web.map_parts import html_parts, render
from maps.web.offline_page import render_offline

_USGS = "https://basemap.nationalmap.gov/arcgis/rest/services/{}/MapServer/tile/{{z}}/{{y}}/{{x}}"


def write_web_map(plan: StoredPlan, path: Path) -> None:
    chart = folium.Map(tiles=None, control_scale=True, zoom_snap=0.25, max_zoom=19)
    data = map_data(plan)
    chart.fit_bounds(data["view"])
    backdrop = Canvas(plan.terrain, plan.mercator, 1400)
    folium.raster_layers.ImageOverlay(
        data_uri(backdrop.terrain(plan.terrain)),
        plan.corners(backdrop.bounds),
        name="Fuels and terrain",
        overlay=False,
        pixelated=False,
    ).add_to(chart)
    for name, service in (
        ("USGS topo (needs a network)", "USGSTopo"),
        ("USGS imagery (needs a network)", "USGSImageryOnly"),
    ):
        folium.TileLayer(
            _USGS.format(service),
            name=name,
            attr="USGS The National Map",
            max_native_zoom=16,
            max_zoom=19,
            show=False,
        ).add_to(chart)
    folium.LayerControl().add_to(chart)
    context = {"words": plan.words, "parts": html_parts(plan, data), "data": data}
    head = render("head.html", **context)
    body = render("body.html", **context, map_name=chart.get_name())
    path.write_text(render_offline(chart, head=head, body=body), encoding="utf-8")
