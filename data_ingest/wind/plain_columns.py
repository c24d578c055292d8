"""Which columns of a plain table hold the wind and the air, and which of their rows are flagged."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from data_ingest.errors import IngestError
from data_ingest.text.columns import Wanted, choose
from data_ingest.text.table import Table
from data_ingest.text.titles import height_in, says, titled, words_of
from data_ingest.text.wind_words import compass_degrees, unit_in_title
from data_ingest.wind.readings import MAST_20_FT

SPEED = r"(mean|avg|average)?(wind)?(speed|spd)[a-z]*|ws(pd)?(m[a-z]+|k[a-z]+)?"
DIRECTION = (
    r"(wind)?(dir|direc|direction|from|bearing|azimuth|towards?)(deg[a-z]*)?|wd(ir)?(deg)?|wind to"
)
TEMPERATURE = r"(air)?temp(erature)?(deg)?[cfk]?|t ?air|airt[cf]|dry bulb"

_BARE_WIND = r"wind ?(mph|k[mnpt][a-z]*|m ?s)|winds?( avg| average| mean)?$"
FLAG = "[a-z]*flags?|qc|qa|quality"
_NOT_THE_VALUE = (
    rf"[a-z]*(gusts?|gusting|max|maximum|minimum|peak|units?)|(?<!\d )[a-z]*min|{FLAG}|"
    "std|stdev|sd|sigma|fastest|highest|lowest"
)
_EXTREME = "hi|high|lo|low"
_ALOFT = "transport|mixing|aloft|upper|ridge ?tops?|free air|hub|hpa|mb|vertical|ground|vehicle"
_OF_WIND = "wind[a-z]*"
_MEAN = "avg|average|mean|sustained"
_SPEED = Wanted(
    "speed", [SPEED], _NOT_THE_VALUE, f"{_EXTREME}|{_ALOFT}", "vector|resultant", [_OF_WIND, _MEAN]
)
_DIRECTION = replace(_SPEED, what="direction", words=[DIRECTION], lesser="mag|magnetic")
_NOT_THE_AIR = (
    f"{_NOT_THE_VALUE}|fuel|soil|water|wet|apparent|feels|indoor|inside|specific|absolute|humidex|"
    "panel|battery|road"
)
AIR = Wanted(
    "temperature",
    [TEMPERATURE],
    f"{_NOT_THE_AIR}|dew[a-z]*",
    lesser=rf"{_EXTREME}|{_ALOFT}|in(?! [cfk%]|.*(deg|cel|fah|kel|percent))|surface",
    rather=["out|outside|outdoor|air|dry bulb", "2 m", _MEAN],
)
HUMIDITY = replace(AIR, what="humidity", words=[r"rh[a-z]*|(rel|relative)?hum(idity)?[a-z]*"])
HEIGHT = Wanted(
    "height of the wind",
    ["^((wind|sensor|anemometer|mast|measurement) )?height( m| ft)?$"],
    rather=["wind|anemometer", "sensor|mast|measurement", "m"],
)
DEW_POINT = replace(AIR, what="dew point", words=[r"dew ?(point|pt)?[a-z]*"], never=_NOT_THE_AIR)

_QUANTITY = re.compile(rf"\b(?:{SPEED}|{DIRECTION}|{FLAG}|winds?|code|{_MEAN})\b")
_SOUND = {"", "0", "0.0", "ok", "good", "g", "v", "valid", "pass", "passed", "none", "false"}
_UNSOUND = "bad|fail[a-z]*|fault[a-z]*|suspect|invalid|error|missing|rejected|offline|^[bmqrx]$"
_OF_THE_ROW = "^((sensor|data|row) )?(status|(is )?valid)$"


def may_hold_wind(titles: dict[str, str]) -> bool:
    speeds = titled(titles, SPEED, _BARE_WIND, but_not=_NOT_THE_VALUE)
    directions = titled(titles, DIRECTION, "^winds?$", but_not=_NOT_THE_VALUE)
    return bool(speeds and directions)


def speed_titles(table: Table) -> list[str]:
    """The keys of all that could be the speed. A column titled "Wind" may be either."""
    bare = [
        key
        for key in replace(_SPEED, words=[_BARE_WIND]).among(table)
        if not says(table.titles[key], DIRECTION) and not _has_compass_points(table, key)
    ]
    speeds = _SPEED.among(table)
    is_stated = [key for key in bare if unit_in_title(table.titles[key])]
    has_its_own = any(not says(table.titles[key], _SPEED.doubtful) for key in speeds)
    return list(dict.fromkeys(speeds + (is_stated if has_its_own else bare)))


def wind_columns(table: Table, notes: list[str]) -> tuple[str, str]:
    """The speed's, and that of the direction which goes with it; "" for none."""
    speeds = speed_titles(table)
    heights = {key: height for key in speeds if (height := height_in(table.titles[key]))}
    wanted = _SPEED
    if len(heights) == len(speeds) > 1:  # The nearest to 20 ft.
        nearest = min(heights, key=lambda key: abs(np.log(heights[key] / MAST_20_FT)))
        wanted = replace(wanted, rather=[_level(table.titles[nearest]), _MEAN])
    elif heights:
        wanted = replace(wanted, rather=["20 (ft|feet|foot)", _MEAN])
    if not (speed := choose(table, wanted, notes, speeds)):
        return "", ""
    bare = [key for key in table.titled("^winds?$") if key != speed]
    directions = [key for key in _DIRECTION.among(table) if key != speed] or bare
    if not directions:  # A METAR beside it may fill an empty one.
        return speed, next(iter(titled(table.titles, DIRECTION, but_not=_NOT_THE_VALUE)), "")
    of_the_speed = _whose(table.titles[speed])
    own = [
        f"^{words_of(table.titles[key])}$"
        for key in directions
        if _whose(table.titles[key]) == of_the_speed
    ]
    wanted = replace(
        _DIRECTION, rather=["|".join(own) or _level(table.titles[speed]), _OF_WIND, _MEAN]
    )
    return speed, choose(table, wanted, notes, directions)


def _level(title: str) -> str:
    match = re.search(r"(\d+ )+(m|ft|feet|foot)\b(?! s\b)", words_of(title))
    return match[0] if match else _MEAN


def _whose(title: str) -> str:
    """Its words that say which wind it is."""
    return " ".join(_QUANTITY.sub("", words_of(re.sub(r"[(\[].*", "", title))).split())


def _has_compass_points(table: Table, key: str) -> bool:
    return any(compass_degrees(cell) is not None for cell in set(table.cells[key]))


def flagged(table: Table, column: str, words: str, notes: list[str]) -> NDArray[np.bool_]:
    """By a column of flags that has these `words`, follows this one, or is the table's only one."""
    keys = list(table.titles)
    flags = [key for key in keys if says(table.titles[key], FLAG)]
    bare = [key for key in flags if says(table.titles[key], f"^((data|row|code|{FLAG}) ?)+$")]
    whose = set(words_of(table.titles[column]).split())
    own = [
        key
        for key in flags
        if (key in bare and (len(flags) == 1 or keys[keys.index(key) - 1] == column))
        or (says(table.titles[key], words) and set(_whose(table.titles[key]).split()) <= whose)
    ]
    is_flagged = np.zeros(len(table), bool)
    for key in own + table.titled(_OF_THE_ROW):
        marks = np.char.strip(np.char.lower(table.text(key)), ".-")
        is_own = np.isin(marks, _unsound_marks(table, key, marks.tolist()))
        is_flagged |= is_own
        if (is_own := is_own & (table.text(column) != "")).any():
            notes.append(
                f"In {table.name}, values of {table.titles[column]!r} that {table.titles[key]!r} "
                f"flags, as with {str(table.text(key)[is_own][0])!r}, are left out: "
                f"{is_own.sum():,} of {len(table):,}. Remove that column if they should count."
            )
    return is_flagged


def _unsound_marks(table: Table, key: str, marks: list[str]) -> list[str]:
    """Where none is blank or plainly good, the commonest is, unless it is plainly bad."""
    kinds = [mark for mark, _ in Counter(marks).most_common()]
    if not says(table.titles[key], FLAG):
        return [mark for mark in kinds if says(mark, f"{_UNSOUND}|^(false|no|n)$")]
    if kinds[:2] in (["1", "0"], ["true", "false"]):
        raise IngestError(
            f"Most rows of {table.name} have {kinds[0]} in {table.titles[key]!r}, which could mean "
            "good or flagged. Remove the bad rows, and that column."
        )
    sound = _SOUND.intersection(kinds) or [mark for mark in kinds if not says(mark, _UNSOUND)][:1]
    return [
        mark for mark in kinds if mark not in sound and not says(mark, "red flag|warning|watch")
    ]


def with_spoken_wind_split(table: Table) -> Table:
    """A column of cells like "W 8-10 mph" becomes one of speed and one of direction."""
    for key in table.titled("^winds?$"):
        parts = [re.fullmatch(r"([NSEWnsew]{1,3}|VRB) +(\d.*)", cell) for cell in table.cells[key]]
        if any(parts):
            pairs = [
                each.groups() if each else ("", cell)
                for each, cell in zip(parts, table.cells[key], strict=True)
            ]
            table = replace(
                table, titles=table.titles | {f"{key} from": f"{table.titles[key]} direction"}
            )
            table = table.with_column(f"{key} from", [side for side, _ in pairs])
            table = table.with_column(key, [speed for _, speed in pairs])
    return table
