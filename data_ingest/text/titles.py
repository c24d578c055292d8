"""What the title of a column says: what it holds, and in what unit."""

import re
from collections.abc import Mapping

M_PER_FT = 0.3048
_METRES = {
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres"), 1.0),
    **dict.fromkeys(("ft", "foot", "feet"), M_PER_FT),
}


def column_key(name: str) -> str:
    """A column's name in lower case, with only its letters and digits."""
    return re.sub(r"[^a-z0-9]", "", name.lower())


def words_of(title: str) -> str:
    """In lower case and a space apart, so that WindSpeed_10m is "wind speed 10 m"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", title)
    return " ".join(re.findall(r"[a-z]+|\d+", spaced.lower()))


def says(title: str, pattern: str) -> bool:
    """Whether the pattern matches whole words of it."""
    return bool(re.search(rf"\b(?:{pattern})\b", words_of(title)))


def titled(titles: Mapping[str, str], *patterns: str, but_not: str = "") -> list[str]:
    """The keys of the columns whose titles have these words outside any brackets.

    Those that have no other words come first, and then the order is that of the patterns.
    """
    names = {key: words_of(re.sub(r"[(\[].*", "", title) or title) for key, title in titles.items()}
    names = {key: name for key, name in names.items() if not (but_not and says(name, but_not))}
    exact = [key for each in patterns for key, name in names.items() if re.fullmatch(each, name)]
    loose = [key for each in patterns for key, name in names.items() if says(name, each)]
    return list(dict.fromkeys(exact + loose))


def metres_per(unit: str) -> float | None:
    return _METRES.get(unit.strip().lower())


def height_in(title: str) -> float | None:
    """In metres, as in "wind_speed_10m" or "Speed at 20 ft"."""
    units = "|".join(_METRES)
    match = re.search(rf"(?<![\d.])(\d+(?:\.\d+)?)[ _-]?({units})(?![a-z/]| s\b)", title.lower())
    return float(match[1]) * _METRES[match[2]] if match else None
