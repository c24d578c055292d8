"""Positions in UTM, and in the US National Grid or MGRS. The datum is taken as WGS 84."""

import re

_BANDS = "cdefghjklmnpqrstuvwx"  # of 8 degrees from 80 S; the last has 12
_COLUMNS = "abcdefghjklmnpqrstuvwxyz"  # eight for each zone
_ROWS = _COLUMNS[:20]
_SQUARE_M = 100_000
_BAND_SLACK_DEG = 0.1
_FEWEST_DIGITS = 4  # a square kilometre
_ZONE = r"(?:(?:utm|usng|mgrs)\W*)?(?:zone\W*)?(\d\d?)"
_UTM = re.compile(
    rf"{_ZONE}\s*(north|south|[a-z]|(?=\s))[\s,;/]*(?:e\s*)?(0?\d{{6}}(?:\.\d+)?)\s*m?\s*e?"
    r"[\s,;/]*(?:n\s*)?(\d{1,7}(?:\.\d+)?|10000000)\s*m?\s*n?"
)
_USNG = re.compile(rf"{_ZONE}\s*([a-z])\s*([a-z])([a-z])\s*(\d+)[\s,]*(\d*)")
_SHORT_USNG = re.compile(r"[a-hj-np-z]{2}\s*\d{2,5}\s*\d{2,5}")
_TOWNSHIP = re.compile(r"\bt\.?\s*\d+\s*[ns]\b.*\br\.?\s*\d+\s*[ew]\b")


def parse_grid_reference(text: str) -> tuple[float, float] | None:
    """None if it is written in another way. Raises ValueError if it cannot be right."""
    text = text.strip().lower()
    if match := _UTM.fullmatch(text):
        return _from_utm(int(match[1]), match[2], float(match[3]), float(match[4]))
    if match := _USNG.fullmatch(text):
        if match[6] and len(match[5]) != len(match[6]):
            raise ValueError("its easting and northing must have as many digits")
        return _from_usng(int(match[1]), match[2], match[3], match[4], match[5] + match[6])
    if _SHORT_USNG.fullmatch(text):
        raise ValueError("a USNG reference needs its grid zone, like the 10T of 10T EM 3908 1990")
    if _TOWNSHIP.search(text):
        raise ValueError("township and range are not read")
    return None


def _from_utm(zone: int, letter: str, easting: float, northing: float) -> tuple[float, float]:
    """The letter is a band. N fits the whole northern hemisphere too, but S is not south."""
    if not letter:
        raise ValueError("a UTM zone needs the letter of its band, like 10T")
    position = _degrees(zone, letter == "south" or letter < "n", easting, northing)
    if letter in ("n", "north", "south") or _is_in_band(position[0], letter):
        return position
    hint = "; for the southern hemisphere, write its band or the word south" * (letter == "s")
    raise ValueError(f"its northing is not in the band {letter.upper()}{hint}")


def _from_usng(zone: int, band: str, column: str, row: str, digits: str) -> tuple[float, float]:
    """The middle of the square that it names."""
    half, odd = divmod(len(digits), 2)
    if odd or not _FEWEST_DIGITS <= len(digits) <= 10:
        raise ValueError("a USNG reference has 4, 6, 8 or 10 digits after its letters")
    columns = _COLUMNS[(zone - 1) % 3 * 8 :][:8]
    if column in columns and row in _ROWS:
        east, north = (
            (int(part) + 0.5) * 10 ** (5 - half) for part in (digits[:half], digits[half:])
        )
        first_row = (_ROWS.index(row) - 5 * (zone % 2 == 0)) % len(_ROWS)
        for rows in range(first_row, 100, len(_ROWS)):  # The letters repeat every 2,000 km.
            easting = (columns.index(column) + 1) * _SQUARE_M + east
            position = _degrees(zone, band < "n", easting, rows * _SQUARE_M + north)
            if _is_in_band(position[0], band):
                return position
    raise ValueError(f"the grid zone {zone}{band.upper()} has no square {(column + row).upper()}")


def _is_in_band(latitude: float, band: str) -> bool:
    if band not in _BANDS:
        raise ValueError(f"{band.upper()} is no band of latitude")
    south = 8 * _BANDS.index(band) - 80
    return -_BAND_SLACK_DEG <= latitude - south <= (12 if band == "x" else 8) + _BAND_SLACK_DEG


def _degrees(zone: int, is_south: bool, easting: float, northing: float) -> tuple[float, float]:
    import pyproj

    if not 1 <= zone <= 60:
        raise ValueError("UTM zones run from 1 to 60")
    grid = pyproj.Proj(proj="utm", zone=zone, south=is_south, ellps="WGS84")
    longitude, latitude = grid(easting, northing, inverse=True)
    return latitude, longitude
