"""Any table with columns of time, speed and direction.

A unit may be in a column's title, in a row under the titles, or in a column of its own.
"""

import math
import re
from dataclasses import replace

import numpy as np

from data_ingest.errors import IngestError
from data_ingest.text import clock_columns
from data_ingest.text.columns import choose
from data_ingest.text.spoken_wind import EYE_LEVEL, EYE_LEVEL_M
from data_ingest.text.table import Header, Table
from data_ingest.text.titles import height_in, metres_per, says
from data_ingest.text.wind_words import compass_degrees, ms_per_unit, unit_in_title
from data_ingest.wind.plain_columns import (
    AIR,
    DEW_POINT,
    DIRECTION,
    FLAG,
    HEIGHT,
    HUMIDITY,
    SPEED,
    TEMPERATURE,
    flagged,
    may_hold_wind,
    speed_titles,
    wind_columns,
    with_spoken_wind_split,
)
from data_ingest.wind.preamble import stated_clock, stated_number
from data_ingest.wind.readings import (
    HOTTEST_C,
    HOTTEST_F,
    MAST_20_FT,
    ZERO_C_K,
    Readings,
    Values,
    WindOptions,
    celsius,
    relative_humidity,
    unit_needed,
    unless,
    with_metars,
)

_TOWARD = r"(wind)?towards?|downwind|(wind|blows?|blowing) to|(dir|direction) to( deg[a-z]*)?$"
_TENS = r"10 s( of)? deg[a-z]*|10 s$|tens"
_PERHAPS_TENS = re.compile(r"(?i)[(\[] ?(x ?)?10 ?(deg\w*|°)?[)\]]|(deg\w*|°) ?/ ?10\b")
_MISSING = (-9999, -999, -999.9, -99.9, -99, 999, 999.9, 9999)
_NO_SPEED = (*_MISSING, 99.9, 99.99)
_NUMBER = r"\d+(?:[.,]\d+)?"
# As a belt weather kit's observer writes it: 8-10, 10G18, or 5 to 10 mph.
_SPOKEN_SPEED = re.compile(
    rf"<?(?:(?P<least>{_NUMBER}) ?(?:-|–|to) ?)?(?P<speed>{_NUMBER}) ?(?P<unit>(?!g)[a-z/]+)?"
    rf"(?P<gust>,? ?g[a-z]*(?: to)? ?{_NUMBER} ?(?P<gust_unit>[a-z/]+)?)?"
)
_COLDEST_KELVIN = 200
_ROWS_TO_DOUBT_DEGREES = 6


def read(header: Header, options: WindOptions) -> Readings | None:
    has_times = header.titled(clock_columns.TIME, clock_columns.SIGHTED, clock_columns.DATE, "dy")
    if not (has_times and may_hold_wind(header.titles_by_key)):
        return None
    table = _with_units_in_titles(header.read(*header.titles_by_key))
    notes: list[str] = []
    table, level_m = _at_one_height(with_spoken_wind_split(table), notes)
    if not (times := clock_columns.find_times(table, notes)):
        raise IngestError(f"{header.name} has no rows with a date and time. Check the file.")
    is_timed = times.table.text(times.column) != ""
    if not is_timed.all():
        first = table.line_numbers[int(is_timed.argmin())]
        notes.append(
            f"Rows of {header.name} that have no time, such as line {first}, are left out: "
            f"{(~is_timed).sum():,} of {len(table):,}."
        )
    table = table.where(is_timed)
    stamps = times.table.where(is_timed).stamps(times.column, options.day_first)
    speed, direction = wind_columns(table, notes)
    if not (speed and direction):
        raise IngestError(
            f"{header.name} holds no usable wind: no row has both a speed and a direction. "
            "A gust or a peak is not taken for the speed. Check the file."
        )
    speed_ms, from_deg = with_metars(
        _speeds(table, speed, options, notes),
        _directions(table, direction, notes),
        table.merged(table.titled("metar")),
    )
    speed_ms[(table.text(speed) == "99") & np.isin(table.text(direction), ["99", "999"])] = np.nan
    air, humidity = choose(table, AIR, notes), choose(table, HUMIDITY, notes)
    dew_point = "" if humidity else choose(table, DEW_POINT, notes)
    temperature = _celsius(table, air, notes)
    return Readings(
        "plain table",
        stamps,
        unless(flagged(table, speed, f"{SPEED}|^wind ({FLAG})", notes), speed_ms),
        unless(flagged(table, direction, f"{DIRECTION}|^wind ({FLAG})", notes), from_deg),
        temperature,
        _humidity(table, humidity, dew_point, temperature, notes),
        table.text(
            header.titled("^(station|stn)( ?(id|name))?$", "station", but_not="pressure|elevation")
        ),
        _degrees(header, table, "latitude", "lat"),
        _degrees(header, table, "longitude", "lon", "long"),
        height_m=_height_m(table, speed, level_m, notes),
        kind="hourly" if any(stamp.has_time for stamp in stamps) else "daily",
        clock=times.clock or stated_clock(header) or "local",
        notes=notes,
        tells_of_gaps=True,
    )


def _with_units_in_titles(table: Table) -> Table:
    speeds = [key for key in speed_titles(table) if ms_per_unit(table.cells[key][0])]
    if not speeds:
        return table
    titles = {key: f"{title} ({table.cells[key][0]})" for key, title in table.titles.items()}
    # A logger's file has one more row of words, like Avg and Smp.
    first = 1 + (
        len(table) > 1 and table.cells[speeds[0]][1].lower() in ("avg", "smp", "wvc", "max")
    )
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
        number, own = _spoken_speed(cell, table.name, notes)
        numbers.append(number)
        stated = ms_per_unit(named) if named else in_title
        is_overruled |= bool(stated and options.ms_per_unit not in (None, stated))
        units.append(own or options.ms_per_unit or stated or np.nan)
    if is_overruled:
        notes.append(f"{table.name} states another unit of speed than --wind-unit, which is used.")
    values = table.with_column(column, numbers).numbers(column, _NO_SPEED)
    if np.isnan(np.array(units)[values > 0]).any():
        raise unit_needed(table.name, "no unit that is known is in the column's name")
    return np.where(values == 0, 0, values * units)


def _spoken_speed(cell: str, name: str, notes: list[str]) -> tuple[str, float | None]:
    """Its number, and its own unit if it has one."""
    match = _SPOKEN_SPEED.fullmatch(cell.lower())
    unit = match and (match["unit"] or match["gust_unit"])
    if not match or (unit and not ms_per_unit(unit)):
        return "0" if cell.lower() == "calm" else cell, None
    for is_so, note in (
        (match["least"], f"Of a range of speeds in {name}, the highest is used."),
        (match["gust"], f"The gusts in {name} are not modelled. The fire can run faster in them."),
    ):
        notes += [note] * bool(is_so and note not in notes)
    return match["speed"], ms_per_unit(unit or "")


def _directions(table: Table, column: str, notes: list[str]) -> Values:
    title = f"{table.titles[column]} {' '.join(set(_units(table, DIRECTION)))}"
    named = {cell: compass_degrees(cell) for cell in set(table.cells[column])}
    cells = [cell.rstrip("°") if named[cell] is None else "" for cell in table.cells[column]]
    degrees = table.with_column(column, cells).numbers(
        column, ["vrb", "var", "variable", "calm", *_MISSING]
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


def _celsius(table: Table, column: str, notes: list[str]) -> Values | None:
    if not column:
        return None
    title = table.titles[column]
    cells = [
        re.fullmatch(r"(.*?)\s*°?\s*(?:(?<=[\d°\s])([CFK]))?", cell) for cell in table.cells[column]
    ]
    numbers = [match[1] for match in cells if match]
    degrees = table.with_column(column, numbers).numbers(column, _MISSING)
    degrees = unless(flagged(table, column, TEMPERATURE, notes), degrees)
    stated = " ".join(
        {title, *_units(table, TEMPERATURE), *(match[2] or "" for match in cells if match)}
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
    return {"c": degrees, "f": celsius(degrees), "k": degrees - ZERO_C_K}[units[0]]


def _humidity(
    table: Table, column: str, dew_point: str, temperature_c: Values | None, notes: list[str]
) -> Values | None:
    if column:
        is_flagged = flagged(table, column, HUMIDITY.words[0], notes)
        return unless(is_flagged, table.numbers(column, _MISSING))
    dew_point_c = _celsius(table, dew_point, notes)
    if temperature_c is None or dew_point_c is None:
        return None
    return relative_humidity(temperature_c, dew_point_c)


def _height_m(table: Table, speed: str, level_m: float, notes: list[str]) -> float:
    for words in (table.titles[speed], *_height_remarks(table)):
        if height_m := height_in(words) or EYE_LEVEL_M * says(words, EYE_LEVEL):
            return height_m
    if level_m > 0:
        return level_m
    notes.append(
        f"{table.name} does not give the wind's height, so it is taken as 20 ft; "
        "--wind-height settles it."
    )
    return MAST_20_FT


def _at_one_height(table: Table, notes: list[str]) -> tuple[Table, float]:
    """And that height in metres, or NaN if no column gives it with its unit."""
    if not (column := choose(table, HEIGHT, notes)):
        return table, math.nan
    words = f"{table.titles[column]} {_units(table, 'height')[0]}"
    unit = next(filter(None, map(metres_per, re.findall("[a-z]+", words.lower()))), math.nan)
    heights = table.numbers(column) * unit
    levels = np.unique(heights[heights > 0]).tolist()
    nearest = min(levels, key=lambda level: abs(math.log(level / MAST_20_FT)), default=math.nan)
    if len(levels) < 2:
        return table, nearest
    notes.append(f"{table.name} has several heights. Only its rows at {nearest:.3g} m are used.")
    return table.where(heights == nearest), nearest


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
