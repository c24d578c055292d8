"""The Folium map: one file that needs no network."""

from pathlib import Path
from typing import Any

import folium
import xarray as xr

from maps.drawing.pictures import Canvas, data_uri
from maps.store.mapped_ground import MappedGround
from maps.store.stored_plan import StoredPlan
from maps.web.map_data import map_data
from maps.web.map_parts import html_parts, render
from maps.web.offline_page import render_offline

_USGS = "https://basemap.nationalmap.gov/arcgis/rest/services/{}/MapServer/tile/{{z}}/{{y}}/{{x}}"
_last_backdrop: dict[str, tuple[xr.Dataset, str, Any]] = {}  # by its CRS


def _backdrop(ground: MappedGround) -> tuple[str, Any]:
    """The picture and its corners. A live mission draws the same ones with every order."""
    last = _last_backdrop.get(ground.mercator)
    if not (last and last[0].identical(ground.terrain)):
        canvas = Canvas(ground.terrain, ground.mercator, 1400)
        picture = data_uri(canvas.terrain(ground.terrain))
        _last_backdrop[ground.mercator] = last = (
            ground.terrain,
            picture,
            ground.corners(canvas.bounds),
        )
    return last[1:]


def base_map(ground: MappedGround, view: Any = None) -> folium.Map:
    """By default it opens on all of the ground."""
    chart = folium.Map(tiles=None, control_scale=True, zoom_snap=0.25, max_zoom=19)
    chart.fit_bounds(view or _backdrop(ground)[1])
    folium.raster_layers.ImageOverlay(
        *_backdrop(ground),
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
    return chart


def write_web_map(plan: StoredPlan, path: Path) -> None:
    data = map_data(plan)
    chart = base_map(plan, data["view"])
    context = {"words": plan.words, "parts": html_parts(plan, data), "data": data}
    head = render("head.html", **context)
    body = render("body.html", **context, map_name=chart.get_name())
    path.write_text(render_offline(chart, head=head, body=body), encoding="utf-8")
