"""Temperature and humidity as people say them, beside a wind or on their own."""

import re
from typing import NamedTuple

from data_ingest.errors import IngestError

_NUMBER = r"\d+(?:\.\d+)?"
_RANGE = rf"(?P<low>[-−]?{_NUMBER})(?: ?(?:-|–|to) ?(?P<high>{_NUMBER}))?"
_START, _END = r"(?<![\w.])(?<!\d,)", r"(?![\w/]|[.,]\d| ?(?:mph|km|kt|kn|m/s))"
_IS = r"(?: (?:is|of|near|around|about|below|under|as low as|down to))* ?[:=]? ?"
_DEGREES = r" ?(?:[°º]|deg(?:rees)?)? ?"
_SCALE = r"(?P<scale>f(?:ahrenheit)?|c(?:elsius)?|[℉℃])"
_PERCENT = r" ?(?:%|percent|pct)"
# A night's highest humidity and lowest temperature are not the air of a fire.
_NOT_MAX, _NOT_MIN = "(?<!max )(?<!maximum )(?<!relative )", "(?<!min )(?<!minimum )"
_HUMIDITY = rf"{_NOT_MAX}(?:min(?:imum)? )?(?:r\.?h\.?|(?:relative )?humidity)"
_LABELS = {
    "wet_bulb_c": r"wet(?:[ -]?bulb)?|wb",
    "dew_point_c": r"dew(?:[ -]?point)?|dp",
    "temperature_c": rf"{_NOT_MIN}(?:max(?:imum)? |air )?temp(?:erature)?|highs?|"
    r"dry(?:[ -]?bulb)?|db|t",
}
_PATTERNS = (
    ("humidity_percent", rf"{_HUMIDITY}{_IS}{_RANGE}(?:{_PERCENT})?"),
    ("humidity_percent", rf"{_RANGE}(?:{_PERCENT})? ?{_HUMIDITY}"),
    *((name, rf"(?:{label}){_IS}{_RANGE}{_DEGREES}{_SCALE}?") for name, label in _LABELS.items()),
    ("temperature_c", rf"{_RANGE}{_DEGREES}{_SCALE}"),
)
# A bare percentage is a humidity only after a temperature: a forecast has the chance of rain too.
_BARE_HUMIDITY = re.compile(
    rf"(?<=\0)[ ,;/]*(?:and )?{_RANGE}{_PERCENT}(?: ?{_HUMIDITY})?{_END}", re.I
)
# Beside a humidity and no other temperature, bare degrees are one, unless they are a bearing.
_BARE_DEGREES = re.compile(
    rf"{_START}(?<!from )(?<!to )(?<!toward )(?<!\()(?![2-9]\d\d|1[4-9]\d){_RANGE}"
    rf" ?(?:[°º]|deg(?:rees)?)(?P<scale>){_END}",
    re.I,
)
_TIME_OF_READING = re.compile(r"^(?:at )?[012]\d:?[0-5]\d(?: ?(?:hrs?|hours)\b|(?=,))", re.I)
_METAR_WIND = re.compile(r"(?<!\S)(\d{3}|VRB)\d{2,3}(G\d{2,3})?(KT|MPS|KMH)(?!\S)", re.I)
_METAR_AIR = re.compile(r"(?<!\S)(M?\d\d)/(M?\d\d)(?!\S)", re.I)
_HOTTEST_C = 57.0
_COLDEST_C = -50.0
_EXAMPLE = 'like "8 mph from SW, 98F, RH 12%"'


class SpokenAir(NamedTuple):
    """Of a range, the end that burns best. A belt weather kit gives the dry and the wet bulb."""

    temperature_c: float | None = None
    humidity_percent: float | None = None
    wet_bulb_c: float | None = None
    dew_point_c: float | None = None


def without_air(text: str) -> str:
    return text if _METAR_WIND.search(text) else _split(text)[0]


def parse_air(text: str) -> SpokenAir:
    """Whatever of it stands among the words."""
    if _METAR_WIND.search(text):
        group = _METAR_AIR.search(text.upper().partition(" RMK")[0])
        dry, dew = (
            (float(each.replace("M", "-")) for each in group.groups()) if group else [None] * 2
        )
        return SpokenAir(temperature_c=dry, dew_point_c=dew)
    found = _split(text)[1]
    if len(dict(found)) < len(found):
        raise IngestError(f"{text!r} has one reading twice. Give each once, {_EXAMPLE}.")
    humidity = dict(found).get("humidity_percent")
    temperatures = {name: match for name, match in found if match is not humidity}
    # One scale serves them all, as in "dry bulb 85F, wet bulb 60".
    scales = [_scale(match) for match in temperatures.values()]
    shared = next(filter(None, scales), None)
    return SpokenAir(
        humidity_percent=_humidity(humidity, text) if humidity else None,
        **{name: _celsius(match, shared, text) for name, match in temperatures.items()},
    )


def parse_temperature_c(text: str) -> float:
    if not (match := re.fullmatch(rf"{_RANGE}{_DEGREES}{_SCALE}?", _plain(text), re.I)):
        raise IngestError(f"--temperature is {text!r}. Write it like 98F or 37C.")
    return _celsius(match, _scale(match), text)


def parse_humidity_percent(text: str) -> float:
    words = rf"(?:{_HUMIDITY}{_IS})?{_RANGE}(?:{_PERCENT})?(?: ?{_HUMIDITY})?"
    if not (match := re.fullmatch(words, _plain(text), re.I)):
        raise IngestError(
            f"--humidity is {text!r}. Give the relative humidity in percent, like 12."
        )
    return _humidity(match, text)


def _plain(text: str) -> str:
    """A spot forecast leads up to each value with dots."""
    return re.sub(r"(?<=\d),(?=\d(?!\d))", ".", " ".join(re.sub(r"\.{3,}|…", " ", text).split()))


def _split(text: str) -> tuple[str, list[tuple[str, re.Match[str]]]]:
    """The other words, and the readings by name."""
    rest = _plain(text)
    found = []
    # Each is taken in the order of the text, so that "98F RH 12" and "12 RH 98F" both read right.
    patterns = [(name, re.compile(_START + each + _END, re.I)) for name, each in _PATTERNS]
    patterns.append(("humidity_percent", _BARE_HUMIDITY))
    while matches := [(name, match) for name, each in patterns if (match := each.search(rest))]:
        name, match = min(matches, key=_precedence)
        found.append((name, match))
        rest = f"{rest[: match.start()]}\0{rest[match.end() :]}"
    if not found:
        return text, found
    if "temperature_c" not in dict(found) and (bare := _BARE_DEGREES.search(rest)):
        found.append(("temperature_c", bare))
        rest = rest.replace(bare[0], "\0", 1)
    rest = re.sub(r"[ ,;/]*(?:and |with )?\0[ ,;/]*", " ", _TIME_OF_READING.sub("\0", rest))
    return re.sub(r"(?: *\.(?!\d))+", ".", rest).strip(". "), found


def _precedence(found: tuple[str, re.Match[str]]) -> tuple[bool, int]:
    """A number goes with the label before it, and only otherwise with the one after."""
    _, match = found
    return not match[0][0].isalpha(), match.start()


def _scale(match: re.Match[str]) -> str | None:
    if match["scale"]:
        return "F" if match["scale"][0] in "fF℉" else "C"
    return "F" if _ends(match)[-1] > _HOTTEST_C else None


def _ends(match: re.Match[str]) -> list[float]:
    return sorted(float(each.replace("−", "-")) for each in match.group("low", "high") if each)


def _celsius(match: re.Match[str], shared_scale: str | None, text: str) -> float:
    degrees = _ends(match)[-1]
    if not (scale := _scale(match) or shared_scale):
        raise IngestError(
            f"The temperature in {text!r} could be Fahrenheit or Celsius. "
            f"Write {degrees:g}F or {degrees:g}C."
        )
    celsius = degrees if scale == "C" else (degrees - 32) / 1.8
    if not _COLDEST_C <= celsius <= _HOTTEST_C:
        raise IngestError(
            f"A temperature of {degrees:g}{scale}, in {text!r}, cannot be right. "
            "Check the number, and whether it is F or C."
        )
    return celsius


def _humidity(match: re.Match[str], text: str) -> float:
    if not 1 <= (ends := _ends(match))[0] <= ends[-1] <= 100:
        raise IngestError(
            f"The humidity in {text!r} cannot be right. Give a percentage from 1 to 100, like 12."
        )
    return ends[0]
