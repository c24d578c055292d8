"""Which columns of a table give each row's position, where it may have several."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from data_ingest.text.columns import Wanted, choose
from data_ingest.text.table import Table
from data_ingest.text.titles import says, titled, words_of

LATITUDE = "latitude|lat|lat(itude)?(dd|deg)"
WKT = re.compile(r"(?i)(srid=4326;)?\s*(multi)?(point|linestring|polygon|geometrycollection)\b")

_LONGITUDE = "longitude|lon|long|lng|lon(g|gitude)?(dd|deg)"
_NORTHING = "y|northing|y ?coord[a-z]*|utm n"
_EASTING = "x|easting|x ?coord[a-z]*|utm e"
_IN_ONE = "position|coordinates|coords|usng|mgrs|utm|wkt|^(location|gps)$"
_PERHAPS_IN_ONE = "geometry|geom|shape|location|loc"  # if its cells look so
_NO_PLACE = "zone|error|err|accuracy|sigma|std|uncertainty|speed|velocity|source|datum|length|area"
_PARTS = {
    "minutes": "min|mins|minutes?|m",
    "seconds": "sec|secs|seconds?|s",
    "side": "ref|hem|hemi|hemisphere|dir|direction|n ?s|e ?w",
}
_NOTATION = (
    "deg|degs|degrees?|d|dd|dms|ddm|dec|decimal|wgs|84|nad|83|n|e|w|north|south|east|west|utm"
)
_OF_THE_WATCHER = "observer|home|pilot|operator|caller|reporter|lookout|rc|controller|app"
_OF_THE_FIRE = "fire|target|spot|hot ?spot|smoke|incident|lrf"
_OF_THE_DRONE = "osd|drone|aircraft|uas|uav"
_THING = Wanted(
    "position",
    [""],
    doubtful=_OF_THE_WATCHER,
    lesser=f"{_OF_THE_DRONE}|launch|take ?off|base|station|camera|tower|user|device|my",
    rather=[_OF_THE_FIRE],
)
_TRACK = replace(
    _THING,
    doubtful="home|pilot|operator|rc|controller|app",
    lesser=f"{_OF_THE_FIRE}|launch|take ?off|base",
    rather=[_OF_THE_DRONE],
)


class Half(NamedTuple):
    """The keys of a latitude or a longitude, which may be split into parts."""

    whole: str
    minutes: str = ""
    seconds: str = ""
    side: str = ""


class Place(NamedTuple):
    whose: str  # the other words of its titles
    halves: list[Half]  # north and then east, or one that has both

    @property
    def keys(self) -> list[str]:
        return [key for half in self.halves for key in half if key]


def places_in(titles: Mapping[str, str]) -> list[Place]:
    """Of those that are one thing's, the plainest form comes first."""
    titles = {key: title for key, title in titles.items() if not says(title, _NO_PLACE)}
    places = [*_pairs(titles, LATITUDE, _LONGITUDE), *_pairs(titles, _NORTHING, _EASTING)]
    used = {key for place in places for key in place.keys}
    both = [key for key in titled(titles, LATITUDE) if says(titles[key], _LONGITUDE)]
    in_one = f"{_IN_ONE}|{_PERHAPS_IN_ONE}|{LATITUDE}|{_LONGITUDE}"
    return places + [
        Place(_whose(titles[key], in_one), [Half(key)])
        for key in dict.fromkeys(both + titled(titles, _IN_ONE, _PERHAPS_IN_ONE))
        if key not in used
    ]


def chosen_place(table: Table, notes: list[str], *, is_a_track: bool) -> Place | None:
    places = [place for place in places_in(table.titles) if _may_be_used(table, place)]
    filled = [place for place in places if any(table.cells[place.keys[0]])] or places
    by_owner = {place.whose: place for place in filled[::-1]}
    titles = {
        f"#{whose}": ", ".join(table.titles[key] for key in place.keys)
        for whose, place in by_owner.items()
    }
    cells = {
        f"#{whose}": [" ".join(row) for row in zip(*map(table.text, place.keys), strict=True)]
        for whose, place in by_owner.items()
    }
    wanted = _TRACK if is_a_track else _THING
    if "" in by_owner:  # A plain title wins where no word settles it.
        wanted = replace(wanted, rather=[*wanted.rather, f"^{words_of(titles['#'])}$"])
    key = choose(replace(table, titles=titles, cells=cells), wanted, notes, sorted(titles))
    return by_owner[key[1:]] if key else None


def _may_be_used(table: Table, place: Place) -> bool:
    """A column like "shape" or "fire location" may only describe it."""
    key = place.keys[0]
    if len(place.halves) > 1 or titled({key: table.titles[key]}, _IN_ONE, LATITUDE):
        return True
    first = next(filter(None, table.cells[key]), "")
    return bool(WKT.match(first) or re.fullmatch(r"\W*[NS]?\W*\d\d?[.° ].*\d[.° ].*", first))


def _pairs(titles: Mapping[str, str], north: str, east: str) -> Iterator[Place]:
    norths, easts = _halves(titles, north, east), _halves(titles, east, north)
    for whose in (whose for whose in norths if whose in easts):
        yield Place(whose, [norths[whose], easts[whose]])
    if len(norths) == len(easts) == 1 and norths.keys() != easts.keys():
        yield Place(min(*norths, *easts, key=len), [*norths.values(), *easts.values()])


def _halves(titles: Mapping[str, str], words: str, but_not: str) -> dict[str, Half]:
    """By whose they are. A title that comes twice is that of two things."""
    found: dict[str, dict[str, str]] = defaultdict(dict)
    keys = titled(titles, words, but_not=but_not)
    parts = {key: _part(titles[key], words) for key in keys}
    for key in sorted(keys, key=lambda key: parts[key] != "whole"):
        part = parts[key]
        whose = _whose(titles[key], f"{words}|{_PARTS.get(part, words)}")
        if part != "whole" and whose not in found:  # as for "lat min" beside "lat max"
            part, whose = "whole", _whose(titles[key], words)
        whose += "".join(key.partition("#")[1:])
        found[whose].setdefault(part, key)
    return {whose: Half(**own) for whose, own in found.items()}


def _part(title: str, words: str) -> str:
    """In "Lat (deg min)", the minutes are in the same cell."""
    rest = re.sub(rf"\b(?:{words})\b", "", words_of(title))
    named = [part for part, pattern in _PARTS.items() if says(rest, pattern)]
    is_a_part = len(named) == 1 and not says(
        rest, "deg|degrees?|d|^[ms]$" if "(" in title else "deg"
    )
    return named[0] if is_a_part else "whole"


def _whose(title: str, words: str) -> str:
    name = words_of(re.sub(r"[(\[].*", "", title) or title)
    return " ".join(re.sub(rf"\b(?:{words}|{_NOTATION})\b", "", name).split())
