"""The commander's words for a unit, like "engine 2: left flank", as its duty."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from data_ingest.errors import IngestError
from geofire.errors import GeofireError
from geofire.grid import Window
from geofire.incident.region import RegionGrid
from geofire.incident.values import as_position
from geofire.orders import Duty, Point
from maps.text.words import compass_name, compass_point, plain_name

Assign = str | Sequence[str] | Mapping[str, str] | None

_LONGEST = 200
_CHOICES = (
    "head, left flank, right flank, a flank by the compass like NE flank, defend COORDS, "
    "line COORDS to COORDS, stage, or auto"
)
_FACING = {
    name(degrees).lower().replace("-", ""): float(degrees)
    for degrees in range(0, 360, 45)
    for name in (compass_name, compass_point)
}


def by_unit(given: Assign) -> dict[str, str]:
    """The words for each name."""
    if isinstance(given, Mapping):
        return {plain_name(str(name)): plain_name(str(words)) for name, words in given.items()}
    assignments: dict[str, str] = {}
    for text in [given] if isinstance(given, str) else given or ():
        name, _, words = map(plain_name, str(text).partition(":"))
        if not (name and words):
            raise GeofireError(
                f'The assignment {text!r} needs a name, a colon and the work, like "engine 2: '
                f'left flank". The work is {_CHOICES}.'
            )
        if name.lower() in map(str.lower, assignments):
            raise GeofireError(f"The assignment of {name} is given twice. Keep one.")
        assignments[name] = words
    return assignments


def duties_of(
    assignments: Mapping[str, str], names: Iterable[str], region: RegionGrid, window: Window
) -> dict[str, Duty]:
    known = {name.lower(): name for name in names}
    duties = {}
    for given, words in assignments.items():
        if not (name := known.get(plain_name(given).lower())):
            raise GeofireError(
                f"The assignment of {given!r} is for no helicopter, tanker or crew that is sent. "
                f"These are: {', '.join(known.values()) or 'none'}."
            )
        if duty := duty_on(name, words, region, window):
            duties[name] = duty
    return duties


def duty_on(name: str, words: str, region: RegionGrid, window: Window) -> Duty | None:
    """Its places are zones of the window."""

    def place(text: str) -> Point:
        zone = region.locate(position := as_position(text), "The position")
        if not window.holds(zone):
            raise GeofireError(f"{position} is too far from the fire. Give a place on its map.")
        return window.local(zone)

    try:
        return _duty(words, place)
    except (GeofireError, IngestError) as error:
        raise GeofireError(f"The assignment of {name} cannot be used: {error}") from error


def _duty(words: str, place: Callable[[str], Point]) -> Duty | None:
    """None leaves the unit to the planner."""
    first, _, rest = (words := plain_name(words)).partition(" ")
    plain = re.sub(r"\bthe\b|[\W_]", "", words.lower())
    side = plain.removesuffix("flank") if plain.endswith("flank") else ""
    if plain == "auto":
        return None
    if plain in ("head", "stage"):
        return Duty("head" if plain == "head" else "stage")
    if side in ("left", "right"):
        return Duty("flank", 1 if side == "left" else -1)
    if side in _FACING:
        return Duty("flank", facing_deg=_FACING[side])
    if first.lower() == "defend" and rest and len(words) <= _LONGEST:
        return Duty("defend", points=(place(rest),))
    ends = re.split(r"(?i) to ", re.sub(r"(?i)^from ", "", rest))
    if first.lower() == "line" and len(ends) > 1 and len(words) <= _LONGEST:
        return Duty("line", points=tuple(map(place, ends)))
    if first.lower() in ("defend", "line") and len(words) <= _LONGEST:
        places = "41.73, -122.53" + " to 41.74, -122.53" * (first.lower() == "line")
        raise GeofireError(f'{words[:60]!r} lacks a position. Write it like "{first} {places}".')
    raise GeofireError(f"{words[:60]!r} is no work that geofire knows. Use {_CHOICES}.")
