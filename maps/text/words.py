"""Positions, bearings and quantities as people read them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

UNIT_SYSTEMS = ("us", "metric")
DISCLAIMER = "geofire supports decisions; it is no flight clearance."

_HA_PER_ACRE = 0.404686
_MS_PER_MPH = 0.44704
_KMH_PER_MS = 3.6
_M_PER_MILE = 1609.344
_M_PER_FT = 0.3048
MS_PER_CHAIN_HOUR = 66 * _M_PER_FT / 3600
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u200b\u2028-\u202e\u2066-\u2069]")
_SIDES = {"N": "north", "E": "east", "S": "south", "W": "west"}
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


def part_name(part: str) -> str:
    """A feature's `part` as people read it. GIS files keep the value that programs know."""
    return "example fire" if part == "rehearsal" else part


def degrees_minutes(latitude: float, longitude: float) -> str:
    """As on incident maps: N 41° 43.800' W 122° 31.800'."""
    parts = []
    for degrees, sides in ((latitude, "NS"), (longitude, "EW")):
        whole, thousandths = divmod(round(abs(degrees) * 60_000), 60_000)
        parts.append(f"{sides[bool(degrees < 0)]} {whole}° {thousandths / 1000:06.3f}'")
    return " ".join(parts)


def unbroken(text: str) -> str:
    """So that a line never breaks inside a latitude or a longitude."""
    return re.sub(r"([NSEW]) (\d+°) (?=\d)", "\\1\u00a0\\2\u00a0", text)


def position(place: Mapping[str, Any]) -> str:
    latitude = place["latitude"]
    longitude = place["longitude"]
    return f"{degrees_minutes(latitude, longitude)} ({latitude:.5f}, {longitude:.5f})"


def compass_point(degrees: float) -> str:
    return _COMPASS[round(degrees / 45) % 8]


def compass_name(degrees: float) -> str:
    return "-".join(_SIDES[letter] for letter in compass_point(degrees))


def titled(name: str) -> str:
    return name[:1].upper() + name[1:]


def bearing(degrees: float) -> str:
    return f"{compass_point(degrees)} ({round(degrees) % 360}°)"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}s" if count > 1 else f"{count} {noun}"


def listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))


def some_of(names: Sequence[str]) -> str:
    return ", ".join(names) if len(names) < 4 else f"{names[0]} and {len(names) - 1} more"


def printable(text: str) -> str:
    """With a space for each character that would steer a terminal, but for newlines."""
    return _CONTROLS.sub(" ", text)


def plain_name(name: str) -> str:
    """On one line, with single spaces and no control characters."""
    return " ".join(printable(name).split())


def spreadsheet_safe(cell: Any) -> Any:
    """Text that a spreadsheet will not run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) else cell


def _rounded(number: float) -> str:
    return f"{number:,.{1 if number < 9.95 else 0}f}"


@dataclass(frozen=True)
class Units:
    system: str

    @property
    def area_unit(self) -> str:
        return "acres" if self.system == "us" else "ha"

    def in_area_unit(self, acres: float) -> float:
        return acres if self.system == "us" else acres * _HA_PER_ACRE

    def area_number(self, acres: float) -> str:
        value = self.in_area_unit(acres)
        return f"{value:,.{1 if value < 100 else 0}f}"

    def area(self, acres: float) -> str:
        return f"{self.area_number(acres)} {self.area_unit}"

    def speed(self, ms: float, decimals: int = 0) -> str:
        if self.system == "us":
            return f"{ms / _MS_PER_MPH:.{decimals}f} mph"
        return f"{ms * _KMH_PER_MS:.{decimals}f} km/h"

    @property
    def class_c(self) -> str:
        """The size from which a fire is of that class."""
        return self.area(10).replace(".0", "")

    def spread_rate(self, ms: float) -> str:
        if self.system == "us":
            return f"{_rounded(ms / MS_PER_CHAIN_HOUR)} chains an hour"
        return f"{_rounded(ms * 60)} m a minute"

    def flame_length(self, metres: float) -> str:
        if self.system == "us":
            return f"{_rounded(metres / _M_PER_FT)} ft"
        return f"{_rounded(metres)} m"

    def rough_length(self, metres: float) -> str:
        """To two figures."""
        unit_m = _M_PER_FT if self.system == "us" else 1
        return self.length(float(f"{metres / unit_m:.2g}") * unit_m)

    def temperature(self, celsius: float) -> str:
        return f"{round(1.8 * celsius + 32)}°F" if self.system == "us" else f"{round(celsius)}°C"

    def distance(self, metres: float) -> str:
        if self.system == "us":
            return f"{metres / _M_PER_MILE:.1f} mi"
        return f"{metres / 1000:.1f} km"

    def length(self, metres: float, decimals_in_m: int = 0) -> str:
        if self.system == "us":
            return f"{metres / _M_PER_FT:,.0f} ft"
        return f"{metres:,.{decimals_in_m}f} m"
