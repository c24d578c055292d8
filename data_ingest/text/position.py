"""A latitude and longitude, as people type them."""

import re

from data_ingest.errors import IngestError

_EXAMPLE = 'Give latitude first, like "41.73, -122.53" or "N 41 43.800 W 122 31.800".'


def parse_position(text: str) -> tuple[float, float]:
    """Latitude and longitude in degrees."""
    match = re.fullmatch(r"\s*([+-]?\d+(?:\.\d*)?)[\s,]+([+-]?\d+(?:\.\d*)?)\s*", text)
    if not match:
        raise IngestError(f"{text!r} is not a position. {_EXAMPLE}")
    return check_position(float(match[1]), float(match[2]))


def check_position(latitude: float, longitude: float) -> tuple[float, float]:
    if abs(longitude) <= 90 < abs(latitude) <= 180:
        raise IngestError(
            f"Latitude {latitude:g} is beyond 90 degrees, so latitude and longitude look swapped. "
            f'Give latitude first: "{longitude}, {latitude}".'
        )
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise IngestError(f"{latitude:g}, {longitude:g} is not on the globe. {_EXAMPLE}")
    return latitude, longitude
