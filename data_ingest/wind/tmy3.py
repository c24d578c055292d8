"""NREL's typical meteorological year, whose months come from different years."""

import csv
from datetime import timedelta, timezone

import numpy as np

from data_ingest.text.numbers import parse_numbers
from data_ingest.text.table import Header
from data_ingest.wind.readings import Readings, WindOptions, bearing, stamps_from_date_and_time


def read(header: Header, options: WindOptions) -> Readings | None:
    date = "datemmddyyyy"
    time = "timehhmm"
    if not all(header.first(column) for column in (date, time, "wspdms")):
        return None
    table = header.read(date, time, "wspdms", "wdirdegrees", "drybulbc", "rhum")
    # A spreadsheet may have turned the dates round, whatever the title says.
    day_first = any(
        cell[:2].isdigit() and int(cell[:2]) > 12 and not cell[:4].isdigit()
        for cell in table.text(date)
    )
    readings = Readings(
        "TMY3",
        stamps_from_date_and_time(table, date, time, day_first or options.day_first or False),
        table.numbers("wspdms", [-9900]),
        bearing(table.numbers("wdirdegrees", [-9900])),
        table.numbers("drybulbc", [-9900]),
        table.numbers("rhum", [-9900]),
        clock="local standard",
        notes=[
            f"{header.name} is a typical year, partly filled in. "
            "It says little about extreme fire weather."
        ],
    )
    for line in header.above:
        cells = next(csv.reader([line], delimiter=header.separator, skipinitialspace=True), [])[3:6]
        try:
            numbers = parse_numbers(cells, comma_separated=header.separator == ",")
            hours, latitude, longitude = (numbers[cell] for cell in cells)
            readings.clock = timezone(timedelta(hours=hours))
        except ValueError:
            continue  # a title, not the station's line
        readings.latitudes = np.full(len(table), latitude)
        readings.longitudes = np.full(len(table), longitude)
    return readings
