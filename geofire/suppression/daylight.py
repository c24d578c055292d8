"""When the sun is up, by the general solar position equations of NOAA."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache

from geofire.position import Position

_SUNSET_ZENITH_DEG = 90.833  # with refraction and the sun's own width


@dataclass(frozen=True)
class Daylight:
    place: Position
    start: datetime  # minute 0

    def at(self, minute: float) -> bool:
        return _is_light(self.place, self.start.timestamp() + 60 * minute)


def later_by(start: datetime, minutes: float) -> datetime:
    """On the same clock, though that may have been changed in between."""
    return (start.astimezone(UTC) + timedelta(minutes=minutes)).astimezone(start.tzinfo)


@lru_cache(maxsize=4096)
def _is_light(place: Position, timestamp: float) -> bool:
    now = datetime.fromtimestamp(timestamp, UTC)
    hours = now.hour + now.minute / 60 + now.second / 3600
    year = 2 * math.pi / 365 * (now.timetuple().tm_yday - 1 + (hours - 12) / 24)
    sines = [math.sin(n * year) for n in (1, 2, 3)]
    cosines = [math.cos(n * year) for n in (1, 2, 3)]
    equation_minutes = 229.18 * (
        0.000075
        + 0.001868 * cosines[0]
        - 0.032077 * sines[0]
        - 0.014615 * cosines[1]
        - 0.040849 * sines[1]
    )
    declination = (
        0.006918
        - 0.399912 * cosines[0]
        + 0.070257 * sines[0]
        - 0.006758 * cosines[1]
        + 0.000907 * sines[1]
        - 0.002697 * cosines[2]
        + 0.00148 * sines[2]
    )
    hour_angle = math.radians(15 * hours + equation_minutes / 4 + place.longitude - 180)
    latitude = math.radians(place.latitude)
    height = math.sin(latitude) * math.sin(declination)
    height += math.cos(latitude) * math.cos(declination) * math.cos(hour_angle)
    return height > math.cos(math.radians(_SUNSET_ZENITH_DEG))
