"""The fixed columns of RAWS observations from WIMS: FW13, and the older FW9."""

import re

import numpy as np

from data_ingest.text.table import Table, rows_matching
from data_ingest.text.wind_words import KMH_MS, MPH_MS
from data_ingest.wind.readings import (
    MAST_20_FT,
    Readings,
    WindOptions,
    bearing,
    celsius,
    relative_humidity,
    unit_needed,
)

_ROW = re.compile(r"^W(13|98)[\w ]{6}\d{8}[\d ]{4}[ORFX].{13}", re.MULTILINE)
# The first and last column of each, counted from 1 as in the format's description.
_COLUMNS = {
    "station": (4, 9),
    "type": (22, 22),
    "temperature": (24, 26),
    "moisture": (27, 29),
    "direction": (30, 32),
    "speed": (33, 35),
    "moisture type": (62, 62),
    "units": (63, 63),
}
_HUMIDITY = "2"
_DEW_POINT = "3"
_US = "1"
_METRIC = "2"


def read(name: str, text: str, options: WindOptions) -> Readings | None:
    if not (first := _ROW.search(text[:20_000])):
        return None
    rows, line_numbers = rows_matching(name, text, _ROW, "a row of FW13 or FW9")
    cells = {key: [row[at - 1 : to].strip() for row in rows] for key, (at, to) in _COLUMNS.items()}
    cells["time"] = [row[9:21].replace(" ", "0") for row in rows]
    table = Table(name, cells, line_numbers)
    notes = []
    is_forecast = table.text("type") == "F"
    if is_forecast.any() and not is_forecast.all():
        times = table.text("time")
        is_observed = np.isin(times, times[~is_forecast])
        table = table.where(~(is_forecast & is_observed))
        notes = [f"The forecast rows of {name} count only where it has no observation."]
    units = table.text("units")
    speed = table.numbers("speed")
    unit = options.ms_per_unit or np.select(
        [units == _US, units == _METRIC], [MPH_MS, KMH_MS], np.nan
    )
    if np.isnan(speed * unit)[speed > 0].any():
        raise unit_needed(name, "column 63 is neither 1 nor 2")
    moisture = table.numbers("moisture")
    temperature, dew_point = (
        np.select([units == _US, units == _METRIC], [celsius(degrees), degrees], np.nan)
        for degrees in (table.numbers("temperature"), moisture)
    )
    kinds = table.text("moisture type")
    return Readings(
        "RAWS FW13" if first[1] == "13" else "RAWS FW9",
        table.stamps("time"),
        np.where(speed == 0, 0, speed * unit),
        bearing(table.numbers("direction")),
        temperature,
        np.select(
            [kinds == _HUMIDITY, kinds == _DEW_POINT],
            [moisture, relative_humidity(temperature, dew_point)],
            np.nan,
        ),
        table.text("station"),
        height_m=MAST_20_FT,
        kind="forecast" if is_forecast.all() else "hourly",
        clock="local standard",
        notes=notes,
    )
