"""Fosberg's tables of fine dead fuel moisture, as cases for the smooth model."""

import csv
from datetime import datetime, timedelta, timezone
from itertools import product
from typing import NamedTuple

import numpy as np

from geofire.fire.weather.air import AirReading, AirSeries
from geofire.fire.weather.dead_moisture import moisture_in
from geofire.fire.weather.moisture_table import dead_moisture
from geofire.fire.weather.sun import Sun
from geofire.position import Position

ASPECTS = {"N": 0.0, "E": 90.0, "S": 180.0, "W": 270.0}
RISES_M = {"below": -457.0, "level": 0.0, "above": 457.0}


class Reading(NamedTuple):
    """How the tables' classes are turned into numbers."""

    place: Position = Position(40.0, -120.0)
    utc_offset: int = -8
    minutes_in: int = 60  # to its two hours
    slopes_percent: tuple[float, float] = (15, 45)
    covers_percent: tuple[float, float] = (0, 70)


class Tables:
    def __init__(self, folder):
        self.reference, self.corrections = (
            list(csv.DictReader((folder / f"fosberg_{name}.csv").read_text().splitlines()))
            for name in ("reference", "correction")
        )

    def weathers(self, count, rng):
        """Some of its rows of air, each with a month and an hour."""
        every = list(product(self.reference, range(1, 13), range(8, 20, 2)))
        return [every[each] for each in rng.permutation(len(every))[:count]]

    def errors(self, weathers, reading, shade=None):
        """Ours less Fosberg's, in points, on all ground. The tables end at sunset."""
        errors = []
        for air, month, hour in weathers:
            zone = timezone(timedelta(hours=reading.utc_offset))
            start = datetime(2025, month, 15, hour, tzinfo=zone)
            sun = Sun(reading.place, start + timedelta(minutes=reading.minutes_in))
            if sun.direction(np.zeros(()))[2] <= 0:
                continue
            fahrenheit = min(float(air["temp_f_from"]) + 10, 112)
            measured = AirReading(0, (fahrenheit - 32) / 1.8, min(int(air["rh_pct_from"]) + 2, 100))
            series = AirSeries.from_readings(sun, [measured], None)
            fractions = moisture_in(series, np.zeros(1), shade).fractions
            for row in self.corrections:
                if int(row["hour_from"]) == hour and str(month) in row["months"].split():
                    ours = 100 * _on_its_ground(fractions, row, reading)
                    errors.append(ours - int(air["moisture_pct"]) - int(row["add_pct"]))
        return np.array(errors)


def _on_its_ground(fractions, row, reading):
    slope = np.degrees(np.arctan(reading.slopes_percent[row["slope_pct"] == "31+"] / 100))
    cover = float(reading.covers_percent[row["shade"] == "shaded"])
    rise_m = RISES_M[row["site_vs_weather"]]
    return dead_moisture(fractions, 0, rise_m, slope, ASPECTS[row["aspect"]], cover)[0]
