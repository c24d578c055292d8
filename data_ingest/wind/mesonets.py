"""Station networks: the Iowa Mesonet, Synoptic (MesoWest) and the Forest Service's FEMS."""

import re

import numpy as np

from data_ingest.text.table import Header
from data_ingest.text.wind_words import KMH_MS, KNOT_MS, MPH_MS, ms_per_unit
from data_ingest.time_zones import parse_time_zone
from data_ingest.wind.readings import (
    MAST_10_M,
    MAST_20_FT,
    Readings,
    WindOptions,
    assumed_mast_note,
    bearing,
    celsius,
    relative_humidity,
    unit_needed,
    unless,
    with_metars,
)


def read_iowa(header: Header, options: WindOptions) -> Readings | None:
    speed = header.first("sknt", "sped")
    if not (speed and header.first("valid")):
        return None
    air = header.first("tmpc", "tmpf")
    dew = header.first("dwpc", "dwpf")
    table = header.read("station", "valid", "lat", "lon", "drct", "relh", "metar", speed, air, dew)
    temperature, dew_point = (
        celsius(table.numbers(key)) if key.endswith("f") else table.numbers(key)
        for key in (air, dew)
    )
    speed_ms, from_deg = with_metars(
        table.numbers(speed) * (KNOT_MS if speed == "sknt" else MPH_MS),
        bearing(table.numbers("drct")),
        table.text("metar"),
    )
    zone = _stated(header, r"Time Zone\s*->\s*([\w/+-]+)")
    return Readings(
        "Iowa Mesonet",
        table.stamps("valid", options.day_first),
        speed_ms,
        from_deg,
        temperature,
        table.numbers("relh")
        if header.first("relh")
        else relative_humidity(temperature, dew_point),
        table.text("station"),
        table.numbers("lat"),
        table.numbers("lon"),
        clock=parse_time_zone(zone) if zone else "likely utc",
    )


def read_synoptic(header: Header, options: WindOptions) -> Readings | None:
    if not (header.first("windspeedset1") and header.first("datetime")):
        return None
    speed, direction, air, humidity = (
        f"{name}set1" for name in ("windspeed", "winddirection", "airtemp", "relativehumidity")
    )
    table = header.read("stationid", "datetime", speed, direction, air, humidity)
    is_units = table.text("datetime") == ""
    speed_unit, air_unit = ("".join(table.text(column)[is_units][:1]) for column in (speed, air))
    table = table.where(~is_units)
    unit = options.ms_per_unit or ms_per_unit(speed_unit)
    if unit is None:
        raise unit_needed(header.name, "its row of units is missing or unknown")
    temperature = table.numbers(air)
    latitude, longitude = (
        np.full(
            len(table),
            float(_stated(header, rf"{name}:\s*(-?\d+(?:[.,]\d+)?)").replace(",", ".") or "nan"),
        )
        for name in ("LATITUDE", "LONGITUDE")
    )
    # A spreadsheet leaves stamps that name a zone as Synoptic wrote them, with the month first.
    is_as_written = all(stamp[-1].isalpha() for stamp in table.text("datetime"))
    day_first = False if options.day_first is None and is_as_written else options.day_first
    is_raws = header.first("fueltempset1", "fuelmoistureset1")
    return Readings(
        "Synoptic",
        table.stamps("datetime", day_first),
        table.numbers(speed) * unit,
        table.numbers(direction),
        {"f": celsius(temperature), "c": temperature}.get(
            air_unit.lower().removeprefix("deg").strip("° ")[:1]
        ),
        table.numbers(humidity),
        table.text("stationid"),
        latitude,
        longitude,
        MAST_20_FT if is_raws else MAST_10_M,
        clock="likely utc",
        notes=[] if is_raws else [assumed_mast_note(header.name)],
    )


def read_fems(header: Header, options: WindOptions) -> Readings | None:
    speed = header.first("windspeedmph", "windspeedkph")
    if not (speed and header.first("windazimuthdegrees") and header.first("datetime")):
        return None
    air = header.first("temperaturef", "temperaturec")
    table = header.read(
        "stationid",
        "datetime",
        "observationtype",
        speed,
        "windazimuthdegrees",
        "wsflag",
        "waflag",
        air,
        "relativehumidity",
    )
    table = table.where(table.text("datetime") != "")
    bad_speed, bad_direction = (
        np.nan_to_num(table.numbers(flag)) != 0 for flag in ("wsflag", "waflag")
    )
    unit, height_m = (MPH_MS, MAST_20_FT) if speed.endswith("mph") else (KMH_MS, MAST_10_M)
    return Readings(
        "FEMS",
        table.stamps("datetime", options.day_first),
        unless(bad_speed, table.numbers(speed)) * unit,
        unless(bad_direction, table.numbers("windazimuthdegrees")),
        celsius(table.numbers(air)) if air.endswith("f") else table.numbers(air),
        table.numbers("relativehumidity"),
        table.text("stationid"),
        height_m=height_m,
        clock="likely utc",
        kind="forecast" if "F" in np.char.upper(table.text("observationtype")) else "hourly",
    )


def _stated(header: Header, pattern: str) -> str:
    """A value from the comment lines above the header."""
    match = re.search(pattern, "\n".join(header.above), re.IGNORECASE)
    return match[1] if match else ""
