"""Units of speed and points of the compass, as they are spelled."""

import re

MPH_MS = 0.44704
KMH_MS = 1 / 3.6
KNOT_MS = 1852 / 3600
_MS_PER_UNIT = {
    "mph": MPH_MS,
    "mih": MPH_MS,
    "mileshour": MPH_MS,
    "milesperhour": MPH_MS,
    "kmh": KMH_MS,
    "kmh1": KMH_MS,
    "kph": KMH_MS,
    "kmhr": KMH_MS,
    "kilometershour": KMH_MS,
    "kmph": KMH_MS,
    "msec": 1.0,
    "fts": 0.3048,
    "ms": 1.0,
    "ms1": 1.0,
    "mps": 1.0,
    "meterssecond": 1.0,
    "meterspersecond": 1.0,
    "kt": KNOT_MS,
    "kts": KNOT_MS,
    "kn": KNOT_MS,
    "knot": KNOT_MS,
    "knots": KNOT_MS,
    "01ms": 0.1,
    "tenths": 0.1,
}
_TENTHS = re.compile(r"tenths|(?<![\d.])0\.1(?!\d)|(?<![a-z])[x×*] ?10(?!\d| ?m)")
_COMPASS = re.findall(r"\w+", "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw")

UNIT_NAMES = "mph, km/h, m/s, knots or 0.1m/s"


def ms_per_unit(unit: str) -> float | None:
    return _MS_PER_UNIT.get(re.sub(r"[^a-z0-9]", "", unit.lower()))


def unit_in_title(title: str) -> float | None:
    """The unit that a column's title names, as in "Speed (km/h)" or "wind_speed_mph"."""
    plain, tenths = _TENTHS.subn(" ", title.lower())
    words = re.findall(r"[a-z]+", plain)
    endings = (
        "".join(words[start:end])
        for start in range(len(words))
        for end in range(len(words), start, -1)
    )
    unit = next(filter(None, map(ms_per_unit, endings)), None)
    return 0.1 * (unit or 1) if tenths else unit


def compass_degrees(name: str) -> float | None:
    """Such as SW or south-west."""
    letters = re.sub(
        r"north|south|east|west|[ -]", lambda word: word[0][0].strip(" -"), name.lower()
    )
    return 22.5 * _COMPASS.index(letters) if letters in _COMPASS else None
