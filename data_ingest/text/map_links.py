"""The position in a link to a web map."""

import re
from urllib.parse import unquote_plus

_NUMBER = r"[+-]?\d{1,3}(?:\.\d+)?"
_LATITUDE, _LONGITUDE = f"(?P<latitude>{_NUMBER})", f"(?P<longitude>{_NUMBER})"
_PINS = (
    rf"!3d{_LATITUDE}!4d{_LONGITUDE}(?!.*!3d)",  # Google
    rf"mlat={_LATITUDE}&mlon={_LONGITUDE}",  # OpenStreetMap
    rf"sp=point\.{_LATITUDE}_{_LONGITUDE}",  # Bing
    rf"marker={_LONGITUDE}[,;]{_LATITUDE}",  # ArcGIS
)
# What was searched for or routed to, which may be a name.
_SOUGHT = re.compile(
    r"(?:[?&](?:q|query|destination|daddr|coordinate)=|/(?:place|search)/|/dir/(?:[^/@]*/)*)"
    r"(?:loc:)?(?!data=)([^/&@?(]+)(?=$|[/&@?(])"
)
_MIDDLES = (
    rf"^geo:{_LATITUDE},{_LONGITUDE}",
    rf"[?&#]ll={_LATITUDE},{_LONGITUDE}",  # Apple and CalTopo
    rf"[?&]cp={_LATITUDE}~{_LONGITUDE}",
    rf"#map=[\d.]+/{_LATITUDE}/{_LONGITUDE}",
    rf"/@{_LATITUDE},{_LONGITUDE}",
)


def is_link(text: str) -> bool:
    return bool(re.match(r"(?i)\s*(https?://|geo:|www\.|maps\.[a-z])", text))


def place_in_link(link: str) -> str:
    """As typed. The middle of the view counts only with no pin, for it may be far from that."""
    link = unquote_plus(link.strip())
    sought = _SOUGHT.search(link)
    # Apple's links name their pin, and give its place beside that.
    has_middle = not sought or "maps.apple" in link
    for pattern in _PINS + _MIDDLES * has_middle:
        if match := re.search(pattern, link):
            return f"{match['latitude']}, {match['longitude']}"
    if sought and re.match(r"\W*[NS]?\W*\d+[.°]", sought[1]):
        return sought[1]
    raise ValueError("no degrees were found in the link, so open it and copy them from the map")
