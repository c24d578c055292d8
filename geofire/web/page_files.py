"""The scripts, styles and HTML of the page. All come with the package."""

import re
from functools import cache
from importlib.resources import files
from pathlib import Path

from maps.web.map_parts import render

_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".html": "text/html",
    ".svg": "image/svg+xml",
}


@cache
def page_files() -> dict[str, tuple[str, str]]:
    """The text and media type of each, by name."""
    leaflet = files("xstatic.pkg.leaflet") / "data"
    own = files("geofire.web") / "page"
    sources = (leaflet / "leaflet.js", leaflet / "leaflet.css", *own.iterdir())
    texts = {
        each.name: each.read_text("utf-8") for each in sources if Path(each.name).suffix in _TYPES
    }
    texts["leaflet.js"] = re.sub("//# sourceMappingURL=.*", "", texts["leaflet.js"])
    texts |= {name: render(name) for name in ("map.js", "starts.js", "map.css")}
    return {name: (text, _TYPES[Path(name).suffix]) for name, text in texts.items()}
