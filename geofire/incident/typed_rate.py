"""A rate of spread as people write it, like "5 ch/h"."""

import re
import unicodedata

from geofire.errors import GeofireError
from geofire.settings.model import FASTEST_SEEN_MS
from geofire.units import M_PER_CHAIN, M_PER_FT, M_PER_MILE, MS_PER_MPH

_METRES = {
    "chains?|chs?": M_PER_CHAIN,
    "met(er|re)s?|m": 1.0,
    "feet|foot|ft": M_PER_FT,
    "miles?|mi": M_PER_MILE,
    "kilomet(er|re)s?|km": 1000.0,
}
_SECONDS = {"hours?|hrs?|h": 3600.0, "minutes?|mins?": 60.0, "seconds?|secs?|s": 1.0}
_SHORT = {"mph": "mi/h", "cph": "ch/h", "fpm": "ft/min", "kph": "km/h", "kmh": "km/h"}
_NUMBER = r"([0-9]{1,9}(?:\.[0-9]*)?|\.[0-9]+)"
_RATE = re.compile(
    rf"(?:about |approx\.? ?|~ ?)?(?:{_NUMBER} ?(?:-|–|to) ?)?{_NUMBER} ?((?:[a-z].*?)?)\.?"
)
_PER = re.compile(r"([a-z]+)\.?(?: ?/ ?| (?:per|an?) )([a-z]+)")
_EXAMPLE = 'like "5 ch/h", "2 m/min", "6 ft/min" or "0.5 mph"'


def as_spread_rate_ms(value: object) -> float:
    """Of a range, the faster end. Only 0 needs no unit."""
    text = " ".join(unicodedata.normalize("NFKC", str(value)).lower().split())
    text = re.sub(r"(?<=\d),(?=\d{1,2}(?!\d))", ".", text)
    text = re.sub(r"(?<=[1-9]),(?=\d{3}(?!\d))", "", text)
    shown = f"--spread-rate is {str(value)[:60]!r}"
    if not (match := _RATE.fullmatch(text)):
        raise GeofireError(f"{shown}. Give the head's rate and its unit, {_EXAMPLE}.")
    number = max(float(each) for each in match.groups()[:2] if each)
    if not (number or match[3]):
        return 0.0
    unit = _PER.fullmatch(_SHORT.get(match[3], match[3]))
    metres, seconds = (
        next((size for name, size in sizes.items() if unit and re.fullmatch(name, unit[part])), 0)
        for part, sizes in enumerate((_METRES, _SECONDS), 1)
    )
    if not (unit and metres and seconds):
        raise GeofireError(f"{shown}, which has no unit of speed. Write it {_EXAMPLE}.")
    if unit[1] == "m" and seconds == 3600:
        raise GeofireError(f"{shown}, which could be metres or miles. Write m/min or mph.")
    if (rate_ms := number * metres / seconds) > FASTEST_SEEN_MS:
        raise GeofireError(
            f"{shown}, and hardly any fire runs at over {FASTEST_SEEN_MS / MS_PER_MPH:.0f} mph. "
            "Check the unit, and that it is the fire's rate and not the wind's."
        )
    return rate_ms
