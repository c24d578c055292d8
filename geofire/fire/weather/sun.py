"""Where the sun is, by the general solar position equations of NOAA."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from geofire.grid import Floats
from geofire.position import Position


@dataclass(frozen=True)
class Sun:
    place: Position
    start: datetime  # minute 0

    def solar_hour(self, minutes: Floats) -> Floats:
        """It is 12 when the sun is highest."""
        year = self._year_angle(minutes)
        equation_minutes = 229.18 * (
            0.000075
            + 0.001868 * np.cos(year)
            - 0.032077 * np.sin(year)
            - 0.014615 * np.cos(2 * year)
            - 0.040849 * np.sin(2 * year)
        )
        utc_minutes = self.start.timestamp() / 60 + minutes
        return np.asarray(((utc_minutes + equation_minutes) / 60 + self.place.longitude / 15) % 24)

    def direction(self, minutes: Floats) -> Floats:
        """The unit vector toward it: east, north and up, each by minute."""
        year = self._year_angle(minutes)
        declination = (
            0.006918
            - 0.399912 * np.cos(year)
            + 0.070257 * np.sin(year)
            - 0.006758 * np.cos(2 * year)
            + 0.000907 * np.sin(2 * year)
            - 0.002697 * np.cos(3 * year)
            + 0.00148 * np.sin(3 * year)
        )
        hour_angle = np.radians(15 * self.solar_hour(minutes) - 180)
        latitude = math.radians(self.place.latitude)
        polar, noonward = np.sin(declination), np.cos(declination) * np.cos(hour_angle)
        return np.array(
            [
                -np.cos(declination) * np.sin(hour_angle),
                math.cos(latitude) * polar - math.sin(latitude) * noonward,
                math.sin(latitude) * polar + math.cos(latitude) * noonward,
            ]
        )

    def _year_angle(self, minutes: Floats) -> Floats:
        first_noon = datetime(self.start.astimezone(UTC).year, 1, 1, 12, tzinfo=UTC)
        days = ((self.start.timestamp() - first_noon.timestamp()) / 60 + minutes) / 1440
        return np.asarray(2 * math.pi / 365 * days)
