"""Any table with columns of time, speed and direction.

A unit may be in a column's title, in a row under the titles, or in a column of its own.
"""

import math
import re
from dataclasses import replace

import numpy as np

from data_ingest.errors import IngestError
from data_ingest.text import clock_columns
from data_ingest.text.spoken_wind import EYE_LEVEL, EYE_LEVEL_M
from data_ingest.text.table import Header, Table
from data_ingest.text.titles import height_in, metres_per, says, titled
from data_ingest.text.wind_words import compass_degrees, ms_per_unit, unit_in_title
from data_ingest.wind.preamble import stated_clock, stated_number
from data_ingest.wind.readings import (
    HOTTEST_C,
    HOTTEST_F,
    MAST_20_FT,
    Readings,
    Values,
    WindOptions,
    celsius,
    relative_humidity,
    unit_needed,
    with_metars,
)

_SPEED = r"(mean|avg|average)?(wind)?(speed|spd)[a-z]*|ws(pd)?(m[a-z]+|k[a-z]+)?"
_BARE_WIND = r"wind ?(mph|k[mnpt][a-z]*|m ?s)|^wind$"
_DIRECTION = (
    r"(wind)?(dir|direction|from|bearing|azimuth|towards?)(deg[a-z]*)?|wd(ir)?(deg)?|wind to"
)
_TEMPERATURE = r"(air)?temp(erature)?(deg)?[cfk]?|t ?air|airt[cf]|dry bulb"
_DEW_POINT = r"dew ?(point|pt)?[a-z]*"
_HUMIDITY = r"rh[a-z]*|(rel|relative)?hum(idity)?[a-z]*"
_TOWARD = r"(wind)?towards?|downwind|(wind|blows?|blowing) to|(dir|direction) to( deg[a-z]*)?$"
_TENS = r"10 s( of)? deg[a-z]*|10 s$|tens"
_PERHAPS_TENS = re.compile(r"(?i)[(\[] ?(x ?)?10 ?(deg\w*|°)?[)\]]|(deg\w*|°) ?/ ?10\b")
_NOT_THE_VALUE = (
    r"[a-z]*(gusts?|max|maximum|minimum|peak|flag|units?)|(?<!\d )[a-z]*min|std|sd|qc|quality"
)
_NOT_THE_AIR = f"{_NOT_THE_VALUE}|dew[a-z]*|fuel|soil|water|wet|apparent|indoor|inside|specific"
_MISSING = (-9999, -999)
_ZERO_C_IN_KELVIN = 273.15
_COLDEST_KELVIN = 200
_ROWS_TO_DOUBT_DEGREES = 6


def read(header: Header, options: WindOptions) -> Readings | None:
    titles = header.titles_by_key
    speeds = titled(titles, _SPEED, but_not=_NOT_THE_VALUE) or [
        key
        for key in titled(titles, _BARE_WIND, but_not=_NOT_THE_VALUE)
        if not says(titles[key], _DIRECTION)
    ]
    directions = titled(titles, _DIRECTION, but_not=_NOT_THE_VALUE)
    directions.sort(key=lambda key: says(titles[key], "mag|magnetic"))
    has_times = header.titled(clock_columns.TIME, clock_columns.SIGHTED, clock_columns.DATE)
    if not (speeds and directions and has_times) or speeds[0] == directions[0]:
        return None
    if len(speeds) > 1:
        listed = ", ".join(titles[key] for key in speeds)
        raise IngestError(f"{header.name} has several columns of speed ({listed}). Keep one.")
    (speed,) = speeds
    table = _with_units_in_titles(header.read(*titles), speed)
    if not (times := clock_columns.find_times(table)):
        raise IngestError(f"{header.name} has no rows with a date and time. Check the file.")
    stamps = times.table.stamps(times.column, options.day_first)
    notes = [
        f"In {header.name}, {table.titles[used]!r} is taken for the {what}, and not "
        f"{', '.join(map(repr, others))}."
        for what, used, others in (
            ("time", times.column, times.others),
            ("direction", directions[0], [titles[key] for key in directions[1:]]),
        )
        if others
    ]
    speed_ms, from_deg = with_metars(
        _speeds(table, speed, options, notes),
        _directions(table, directions[0], notes),
        table.merged(table.titled("metar")),
    )
    temperature = _celsius(table, table.titled(_TEMPERATURE, but_not=_NOT_THE_AIR), notes)
    return Readings(
        "plain table",
        stamps,
        speed_ms,
        from_deg,
        temperature,
        _humidity(table, temperature, notes),
        table.text(
            header.titled("^station( ?(id|name))?$", "station", but_not="pressure|elevation")
        ),
        _degrees(header, table, "latitude", "lat"),
        _degrees(header, table, "longitude", "lon", "long"),
        height_m=_height_m(table, speed, notes),
        kind="hourly" if any(stamp.has_time for stamp in stamps) else "daily",
        clock=times.clock or stated_clock(header) or "local",
        notes=notes,
        tells_of_gaps=True,
    )


def _with_units_in_titles(table: Table, speed: str) -> Table:
    if not (len(table) and ms_per_unit(table.cells[speed][0])):
        return table
    titles = {key: f"{title} ({table.cells[key][0]})" for key, title in table.titles.items()}
    # A logger's file has one more row of words, like Avg and Smp.
    first = 1 + (len(table) > 1 and table.cells[speed][1].lower() in ("avg", "smp", "wvc"))
    return replace(table, titles=titles).where(np.arange(len(table)) >= first)


def _units(table: Table, what: str) -> list[str]:
    """Of each row, from a column like Speed_Units."""
    columns = [key for key in table.titled("units?|uom") if says(table.titles[key], what)]
    return table.merged(columns)


def _speeds(table: Table, column: str, options: WindOptions, notes: list[str]) -> Values:
    """A cell may name its own unit."""
    said = (table.titles[column], *table.remarks_on("speeds?"))
    in_title = next(filter(None, map(unit_in_title, said)), None)
    numbers = []
    units = []
    is_overruled = False
    for cell, named in zip(table.cells[column], _units(table, "speed|wind|^units?$"), strict=True):
        match = re.fullmatch(r"([\d.,]+)\s*([a-z/]+)", cell.lower())
        own = match and ms_per_unit(match[2])
        numbers.append(match[1] if match and own else "0" if cell.lower() == "calm" else cell)
        stated = ms_per_unit(named) if named else in_title
        is_overruled |= bool(stated and options.ms_per_unit not in (None, stated))
        units.append(own or options.ms_per_unit or stated or np.nan)
    if is_overruled:
        notes.append(f"{table.name} states another unit of speed than --wind-unit, which is used.")
    values = table.with_column(column, numbers).numbers(column, _MISSING)
    if np.isnan(np.array(units)[values > 0]).any():
        raise unit_needed(table.name, "no unit that is known is in the column's name")
    return np.where(values == 0, 0, values * units)


def _directions(table: Table, column: str, notes: list[str]) -> Values:
    title = f"{table.titles[column]} {' '.join(set(_units(table, _DIRECTION)))}"
    named = {cell: compass_degrees(cell) for cell in set(table.cells[column])}
    cells = [cell.rstrip("°") if named[cell] is None else "" for cell in table.cells[column]]
    degrees = table.with_column(column, cells).numbers(
        column, ["vrb", "var", "variable", "calm", 999, *_MISSING]
    )
    fits_tens = np.nanmax(degrees[degrees != 99], initial=0) <= 36
    if says(title, _TENS) or (fits_tens and _PERHAPS_TENS.search(title)):
        degrees = np.where(degrees == 99, np.nan, 10 * degrees)
    elif says(title, "rad|radians"):
        degrees = np.degrees(degrees) % 360
    elif fits_tens and len(set(degrees[degrees > 0])) >= _ROWS_TO_DOUBT_DEGREES:
        notes.append(
            f"No direction in {table.name} is above 36. If they are tens of degrees, the fire will "
            'run the wrong way: add "(10s deg)" to the title.'
        )
    if says(title, "mag|magnetic"):
        notes.append(
            f"{table.name} has magnetic directions, which are taken as true. "
            "The fire's heading is off by the declination."
        )
    degrees = np.fmax(degrees, np.array([named[cell] for cell in table.cells[column]], float))
    # In "toward, in degrees from north" the second word says nothing of the wind.
    said = " ".join([*table.remarks_on("dir|directions?"), title])
    if not says(said, _TOWARD) or says(said, "from(?! (true |magnetic )?(n|north)\\b)"):
        return degrees
    notes.append(
        f"{table.titles[column]!r} in {table.name} is taken as where the wind blows toward. "
        'If it is where the wind comes from, name it "direction (from)".'
    )
    return np.where((degrees >= 0) & (degrees <= 360), (degrees + 180) % 360, degrees)


def _celsius(table: Table, columns: list[str], notes: list[str]) -> Values | None:
    if not columns:
        return None
    title = table.titles[columns[0]]
    cells = [
        re.fullmatch(r"(.*?)\s*°?\s*(?:(?<=[\d°\s])([CFK]))?", cell)
        for cell in table.cells[columns[0]]
    ]
    numbers = [match[1] for match in cells if match]
    degrees = table.with_column(columns[0], numbers).numbers(columns[0], _MISSING)
    stated = " ".join(
        {title, *_units(table, _TEMPERATURE), *(match[2] or "" for match in cells if match)}
    )
    units = [
        unit
        for unit, name in (("c", "celsius"), ("f", "fahrenheit"), ("k", "kelvin"))
        if says(stated, f"([a-z]*temp(erature)?)?(deg)?{unit}|{name}")
    ]
    hottest = np.nanmax(degrees, initial=0)
    if not units and hottest > HOTTEST_C:  # No air is so hot in Celsius.
        units = ["k"] if hottest > _COLDEST_KELVIN else ["f"] * bool(hottest <= HOTTEST_F)
    if len(units) != 1:
        notes.append(
            f"{title!r} in {table.name} has no one unit, so it is not used and fuel moisture is "
            'assumed. Name it like "temperature (C)", or pass --moisture.'
        )
        return None
    return {"c": degrees, "f": celsius(degrees), "k": degrees - _ZERO_C_IN_KELVIN}[units[0]]


def _humidity(table: Table, temperature_c: Values | None, notes: list[str]) -> Values | None:
    if columns := table.titled(_HUMIDITY, but_not=f"{_NOT_THE_AIR}|humidex"):
        return table.numbers(columns[0], _MISSING)
    dew_point_c = _celsius(table, table.titled(_DEW_POINT, but_not=_NOT_THE_VALUE), notes)
    if temperature_c is None or dew_point_c is None:
        return None
    return relative_humidity(temperature_c, dew_point_c)


def _height_m(table: Table, speed: str, notes: list[str]) -> float:
    for words in (table.titles[speed], *_height_remarks(table)):
        if height_m := height_in(words) or EYE_LEVEL_M * says(words, EYE_LEVEL):
            return height_m
    for column in table.titled("^((wind|sensor|anemometer|mast|measurement) )?height( m| ft)?$"):
        words = f"{table.titles[column]} {_units(table, 'height')[0]}"
        unit = next(filter(None, map(metres_per, re.findall("[a-z]+", words.lower()))), math.nan)
        heights = np.unique(table.numbers(column) * unit)
        if len(heights) == 1 and heights[0] > 0:
            return float(heights[0])
    notes.append(
        f"{table.name} does not give the wind's height, so it is taken as 20 ft; "
        "--wind-height settles it."
    )
    return MAST_20_FT


def _height_remarks(table: Table) -> list[str]:
    """The same line may give the station's elevation first."""
    return re.findall(
        r"(?i)(?:anemometer|wind|mast) height\W*[\w.]+[ -]?\w*", "\n".join(table.remarks)
    )


def _degrees(header: Header, table: Table, *names: str) -> Values:
    """Of the station. They serve only to check its distance, so what is no number is let be."""
    cells = table.merged(table.titled(*names))
    numbers = [cell if re.fullmatch(r"-?\d+([.,]\d+)?", cell) else "nan" for cell in cells]
    degrees = np.array([cell.replace(",", ".") for cell in numbers], float)
    return np.where(np.isnan(degrees), stated_number(header, *names), degrees)
