"""A wind as people say it, or as a METAR has it."""

import re
from typing import NamedTuple

from data_ingest.errors import IngestError
from data_ingest.text.spoken_air import SpokenAir, parse_air, without_air
from data_ingest.text.titles import height_in
from data_ingest.text.wind_words import compass_degrees, ms_per_unit

EYE_LEVEL = r"eye[ -]?level|mid[ -]?flame"
EYE_LEVEL_M = 2.0

_NUMBER = r"(?:\d+\.?\d*|\.\d+)"
_UNIT = r"(?:mph|miles (?:per|an) hour|mi/h|km/?hr?|kph|m/s|mps|knots?|kts?|kn)"
_METAR = re.compile(r"(?<!\S)(\d{3}|vrb)(\d{2,3})(?:g(\d{2,3}))?(kt|mps|kmh)(?!\S)")
_GUST = re.compile(
    rf"(?:with |and |winds? (?:could|may|will) )?(?:gust(?:s|ing)?|g)"
    rf"(?: up)?(?: to| of| at| as high as| around| near)? ?"
    rf"(?:{_NUMBER} ?(?:-|to) ?)?{_NUMBER} ?(?P<unit>{_UNIT})?"
)
_HEIGHT = re.compile(
    rf"(?:at )?(?:{EYE_LEVEL}|(?<![\d.]){_NUMBER}[ -]?(?:ft|feet|foot|m)(?![a-z/]))"
)
_SPEED = re.compile(
    rf"(?<![\d.])(?:({_NUMBER}) ?(?:-|to) ?)?({_NUMBER}) ?({_UNIT}|[a-z/]+(?= from))(?![a-z])"
)
_TOWARD = re.compile(r"^(?:towards?|to) (.*)|(.*?)(?:wards?|bound)$")
_FILLER = re.compile(
    r"\b(?:winds?|is|are|blowing|at|the|true|deg|degrees|around|about|near|"
    r"breezy|windy|with an?)\b|[°@/]|(?<=\d)deg\b"
)


class SpokenWind(NamedTuple):
    speed_ms: float  # the top of a range
    from_deg: float | None  # None if it is variable
    height_m: float | None = None
    is_range: bool = False
    has_gusts: bool = False
    is_metar: bool = False


def metar_wind(text: str) -> SpokenWind | None:
    """From the wind group of a report, like 22010G18KT."""
    if not (group := _METAR.search(text.lower().partition(" rmk")[0])):
        return None
    from_deg = None if group[1] == "vrb" else float(group[1])
    speed_ms = int(group[2]) * (ms_per_unit(group[4]) or 0)
    return (
        None
        if (from_deg or 0) > 360
        else SpokenWind(speed_ms, from_deg, has_gusts=bool(group[3]), is_metar=True)
    )


def parse_wind(text: str) -> SpokenWind | None:
    """None unless every word is understood, as the wind or as the air."""
    return _wind_alone(without_air(text)) or _wind_alone(text)


def air_beside(text: str) -> SpokenAir:
    """A forecast's prose still gives its wind if its air cannot be read."""
    try:
        return parse_air(text)
    except IngestError:
        if _wind_alone(text) is None:
            raise
        return SpokenAir()


def has_unread_humidity(text: str) -> bool:
    is_named = re.search(r"(?i)humid|\br\.?h\b|dew ?point|wet ?bulb", text)
    return bool(is_named) and all(each is None for each in air_beside(text)[1:])


def _wind_alone(text: str) -> SpokenWind | None:
    # A forecast's other sentences are of the sky and the heat.
    sentences = re.split(r"(?<=\w\w)\.\s+(?=[A-Z][a-z])", text)
    of_wind = [each for each in sentences if re.search(rf"(?i)wind|gust|\d ?{_UNIT}", each)]
    text = " ".join(of_wind if re.search("(?i)wind", text) and of_wind else sentences)
    words = " ".join(
        re.sub(r",(?!\d)|[();:]|\.{3,}|\.\s*$", " ", text.lower().replace("–", "-")).split()
    )
    height = _HEIGHT.search(words)
    height_m = height and (height_in(height[0]) or EYE_LEVEL_M)
    words = _HEIGHT.sub(" ", words, 1).strip()
    if words == "calm":
        return SpokenWind(0.0, 0.0)
    if wind := metar_wind(words):
        is_one_wind = len(_METAR.findall(words.partition(" rmk")[0])) == 1
        return wind._replace(height_m=height_m) if is_one_wind else None
    if gust := _GUST.search(words):
        before = words[: gust.start()]
        # In "10 gusting 20 mph" the one unit serves both.
        shared_unit = re.search(r"\d ?$", before) and not _SPEED.search(before) and gust["unit"]
        words = f"{before} {shared_unit or ''} {words[gust.end() :]}".replace("  ", " ")
    if not (speed := _SPEED.search(words)):
        return None
    unit = ms_per_unit(speed[3].replace(" an ", " per "))
    from_deg = _from_deg(f"{words[: speed.start()]} {words[speed.end() :]}")
    if unit is None or from_deg is None or float(speed[1] or 0) > float(speed[2]):
        return None
    return SpokenWind(float(speed[2]) * unit, from_deg, height_m, bool(speed[1]), bool(gust))


def _from_deg(text: str) -> float | None:
    if re.search(r"blowing (?!from|out of|to|at)", " ".join(text.split())):  # to, or from?
        return None
    words = " ".join(_FILLER.sub(" ", text).split())
    toward = _TOWARD.fullmatch(words)
    words = toward[1] or toward[2] if toward else re.sub(r"^(from|out of) |erly$", "", words)
    degrees = float(words) if re.fullmatch(r"\d+\.?\d*", words) else compass_degrees(words)
    return None if degrees is None or degrees > 360 else (degrees + 180 * bool(toward)) % 360
