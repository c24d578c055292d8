"""A latitude and longitude, as people type them."""

import re

from data_ingest.errors import IngestError
from data_ingest.text.grid_references import parse_grid_reference
from data_ingest.text.map_links import is_link, place_in_link

_EXAMPLE = (
    'Give latitude first, like "41.73, -122.53" or "N 41 43.800 W 122 31.800", '
    'or a grid reference like "10T EM 3908 1990".'
)
# Degrees, minutes and perhaps seconds with nothing between them, as in 383751N1222507W.
_RUN_TOGETHER = re.compile(
    r"([ns]?)\s*(\d\d)(\d\d)(\d\d)?(\.\d+)?[\s,]*([ns]?)[\s,/]*"
    r"([ew]?)\s*(\d\d\d?)(\d\d)(?(4)(\d\d))(\.\d+)?[\s,]*([ew]?)"
)
_WORDS = r"\b(?:lat(?:itude)?|lon(?:gitude|g)?|lng|deg(?:rees?)?|min(?:utes?)?|sec(?:onds?)?)\b\.?"


def parse_position(text: str) -> tuple[float, float]:
    """Decimal degrees, degrees and minutes with or without seconds, UTM or USNG."""
    try:
        text = place_in_link(text) if is_link(text) else text
        if on_a_grid := parse_grid_reference(text):
            return on_a_grid
        (first, first_side), (second, second_side) = map(_angle, _halves(_tokens(text)))
        if (
            first_side in ("e", "w")
            or second_side in ("n", "s")
            or re.match(r"\W*l(on|ng)", text.lower())
        ):
            first, first_side, second, second_side = second, second_side, first, first_side
        if first_side in ("e", "w") or second_side in ("n", "s"):
            raise ValueError("it needs one of N and S, and one of E and W")
    except ValueError as error:
        raise IngestError(f"{text.strip()!r} is not a position: {error}. {_EXAMPLE}") from error
    return check_position(first, second)


def check_position(latitude: float, longitude: float) -> tuple[float, float]:
    if abs(longitude) <= 90 < abs(latitude) <= 180:
        raise IngestError(
            f"Latitude {latitude:g} is beyond 90 degrees, so latitude and longitude look swapped. "
            f'Give latitude first: "{longitude:.5f}, {latitude:.5f}".'
        )
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise IngestError(f"{latitude:g}, {longitude:g} is not on the globe in degrees. {_EXAMPLE}")
    return latitude, longitude


def _tokens(text: str) -> list[str]:
    """Numbers, hemisphere letters and the mark between the two halves."""
    # Only brackets around the whole are dropped, for a spreadsheet writes -122.5 as (122.5).
    text = re.sub(r"^\s*[(\[]([^()]*)[)\]]\s*$", r"\1", re.sub("[−–]", "-", text.lower()))
    text = re.sub(r"\d\.\d+e[+-]\d\d?\b(?!\.)", lambda number: f"{float(number[0]):.9f}", text)
    text = re.sub(r"(?<=[nsew])\.\s*$", "", text)
    text = _spaced(re.sub(r"(?<=[\d'\"’″nsew])\s+(?:[x×]|by)\s+", ", ", text, count=1))
    text = re.sub(r"\b(north|south|east|west)\b", lambda word: word[0][0], text)
    text = re.sub(r"(\d)\s*d\s*(\d+)\s*m\s*([\d.]+)s", r"\1 \2 \3 ", re.sub(_WORDS, " ", text))
    text = re.sub(
        r"(?<=\d)\s*[odm](?![a-z])|(?<=\d)-(?=\d\d?(?!\d))(?=.*[nsew]|$)|[°º˚:='\"’‘′″”“´]",
        " ",
        text,
    )
    if "." not in text and len(re.findall(r"\d,\d", text)) == 2:
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    pattern = r"[+-]?\d[\d.]*|[nsew]|[,;/]"
    if re.sub(pattern, "", text).strip():
        raise ValueError("only degrees, UTM and USNG are understood")
    return [part for token in re.findall(pattern, text) for part in _undotted(token)]


def _spaced(text: str) -> str:
    match = _RUN_TOGETHER.fullmatch(text.strip())
    parts = match.groups("") if match else ()
    halves = parts[:6], parts[6:]
    if not (parts and all(half[0] or half[-1] for half in halves)):
        return text
    return ", ".join(
        f"{before} {f'{degrees} {minutes} {seconds}'.strip()}{fraction} {after}"
        for before, degrees, minutes, seconds, fraction, after in halves
    )


def _undotted(token: str) -> list[str]:
    """Some write 41.43.800 for 41° 43.800'."""
    parts = token.rstrip(".").split(".")
    if len(parts) == 3 and len(parts[2]) == 2 and int(parts[2]) < 60:
        raise ValueError(f"{token} could end in seconds or in decimals of a minute")
    return [token] if len(parts) < 3 else [*parts[:-2], ".".join(parts[-2:])]


def _halves(tokens: list[str]) -> tuple[list[str], list[str]]:
    marks = [place for place, token in enumerate(tokens) if token in ",;/"]
    if len(marks) == 1:
        return tokens[: marks[0]], tokens[marks[0] + 1 :]
    tokens = [token for token in tokens if token not in ",;/"]
    letters = [place for place, token in enumerate(tokens) if token.isalpha()]
    if len(letters) == 2:
        middle = letters[1] if letters[0] == 0 else letters[0] + 1
    elif (len(tokens) - len(letters)) % 2 == 0 and set(letters) <= {0, len(tokens) - 1}:
        middle = (len(tokens) + (letters == [0])) // 2
    else:
        raise ValueError("it does not divide into a latitude and a longitude")
    return tokens[:middle], tokens[middle:]


def _angle(tokens: list[str]) -> tuple[float, str]:
    """Signed degrees, and the hemisphere's letter if there is one."""
    side = "".join(token for token in tokens if token.isalpha())
    numbers = [token for token in tokens if not token.isalpha()]
    if not 1 <= len(numbers) <= 3 or len(side) > 1:
        raise ValueError("it does not divide into a latitude and a longitude")
    if any("." in number for number in numbers[:-1]) or any(
        number[0] in "+-" for number in numbers[1:]
    ):
        raise ValueError("only the degrees may have a sign, and only the last part decimals")
    if any(float(number) >= 60 for number in numbers[1:]):
        raise ValueError("minutes and seconds must be below 60")
    negative = numbers[0].startswith("-")
    if negative and side in ("n", "e"):
        raise ValueError(f"it has both a minus and {side.upper()}")
    degrees = sum(abs(float(number)) / 60**place for place, number in enumerate(numbers))
    return -degrees if negative or side in ("s", "w") else degrees, side
