"""The position in a link to a web map."""

import re
from urllib.parse import unquote_plus

_NUMBER = r"([+-]?\d{1,3}(?:\.\d+)?)"
# A pin goes before the middle of the view, which may be far from it.
_PLACES = (
    rf"!3d{_NUMBER}!4d{_NUMBER}(?!.*!3d)",  # Google's pin
    rf"mlat={_NUMBER}&mlon={_NUMBER}",  # OpenStreetMap's
    rf"(?:[?&](?:q|query|destination|daddr|coordinate)=|/(?:place|search)/)(?:loc:)? ?"
    rf"{_NUMBER} ?, *{_NUMBER}",
    rf"^geo:{_NUMBER},{_NUMBER}",
    rf"[?&#]ll={_NUMBER},{_NUMBER}",  # Apple and CalTopo
    rf"[?&]cp={_NUMBER}~{_NUMBER}",  # Bing
    rf"#map=[\d.]+/{_NUMBER}/{_NUMBER}",
    rf"/@{_NUMBER},{_NUMBER}",
)


def is_link(text: str) -> bool:
    return bool(re.match(r"(?i)\s*(https?://|geo:|www\.|maps\.[a-z])", text))


def position_in_link(link: str) -> tuple[float, float]:
    """Raises ValueError if it has none. The link is never followed."""
    for pattern in _PLACES:
        if match := re.search(pattern, unquote_plus(link.strip()), re.IGNORECASE):
            return float(match[1]), float(match[2])
    raise ValueError("the link holds no degrees, so open it and copy them from the map")
