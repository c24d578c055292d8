"""The minute that a mission has reached."""

import math
import time
from dataclasses import dataclass, replace
from typing import Any

from geofire.live.journal.start_record import StartRecord

PRACTICE_SPEED = 20.0
_EARLY_MINUTES = 2  # by which two machines' clocks may differ
_TICKS_PER_MINUTE = 10


@dataclass(frozen=True)
class MissionClock:
    """A drill, or a mission that is set at another time, has one that can be stopped."""

    is_real: bool
    was_minute: float
    was_at: float  # in seconds since 1970
    stops_at: float  # the minute
    speed: float = 1.0
    is_running: bool = True

    @classmethod
    def of(cls, start: StartRecord, is_drill: bool, last_orders: float) -> "MissionClock":
        real = cls(True, 0, start.time.timestamp(), start.last_minute)
        if not is_drill and -_EARLY_MINUTES <= real._unbounded() < start.last_minute:
            return real
        speed = PRACTICE_SPEED if is_drill else 1
        return cls(False, last_orders, time.time(), start.last_minute, speed, is_running=False)

    @property
    def minute(self) -> float:
        ticks = math.floor(_TICKS_PER_MINUTE * self._unbounded() + 1e-6)
        return min(max(ticks / _TICKS_PER_MINUTE, 0), self.stops_at)

    def changed(self, *, to_minute: float = 0, **changes: Any) -> "MissionClock":
        """It never goes back, and a real one stays as it is."""
        if self.is_real:
            return self
        next_tick = math.ceil(_TICKS_PER_MINUTE * to_minute - 1e-6) / _TICKS_PER_MINUTE
        minute = max(min(self._unbounded(), self.stops_at), next_tick)
        return replace(self, was_minute=minute, was_at=time.time(), **changes)

    def as_json(self) -> dict[str, Any]:
        return vars(self) | {"minute": self._unbounded()}

    def _unbounded(self) -> float:
        return self.was_minute + self.is_running * self.speed * (time.time() - self.was_at) / 60
