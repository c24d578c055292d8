"""When the sun is up."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache

import numpy as np

from geofire.fire.weather.sun import Sun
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
    *_, up = Sun(place, datetime.fromtimestamp(timestamp, UTC)).direction(np.zeros(()))
    return bool(up > math.cos(math.radians(_SUNSET_ZENITH_DEG)))
