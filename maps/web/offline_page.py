"""A Folium map as one file that needs no network."""

import base64
import re
from importlib.resources import files

import folium


def render_offline(chart: folium.Map, *, head: str, body: str) -> str:
    """`head` and `body` are added after Folium renders, as it would run them as templates."""
    chart.default_js = []
    chart.default_css = []
    leaflet, jquery = (files(f"xstatic.pkg.{name}") / "data" for name in ("leaflet", "jquery"))

    def inline(match: re.Match[str]) -> str:
        picture = base64.b64encode((leaflet / "images" / match[1]).read_bytes()).decode()
        return f"url(data:image/png;base64,{picture})"

    style = re.sub(r"url\(images/([\w.-]+)\)", inline, (leaflet / "leaflet.css").read_text("utf-8"))
    # Folium's popups need jQuery.
    scripts = "".join(
        f"<script>{re.sub('//# sourceMappingURL=.*', '', script.read_text('utf-8'))}</script>"
        for script in (leaflet / "leaflet.js", jquery / "jquery.min.js")
    )
    # Folium adds each marker before it sets the icon, and the default icon is a file.
    scripts += "<script>L.Marker.prototype.options.icon = L.divIcon();</script>"
    page = chart.get_root().render()
    page = page.replace("</head>", f"{head}</head>", 1).replace("</html>", f"{body}</html>", 1)
    return page.replace("<head>", f'<head><meta charset="utf-8"><style>{style}</style>{scripts}', 1)
