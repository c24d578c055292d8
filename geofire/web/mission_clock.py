"""The minute that a mission has reached."""

import math
import time
from dataclasses import dataclass, replace
from typing import Any

from geofire.live.journal.start_record import StartRecord
from geofire.live.readers.clock import TICKS_PER_MINUTE, in_ticks

PRACTICE_SPEED = 20.0
_EARLY_MINUTES = 2  # by which two machines' clocks may differ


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
        return min(max(in_ticks(self._unbounded()), 0), self.stops_at)

    def changed(self, *, to_minute: float = 0, **changes: Any) -> "MissionClock":
        """Never to an earlier minute, and a real one stays as it is."""
        if self.is_real:
            return self
        next_tick = math.ceil(TICKS_PER_MINUTE * to_minute - 1e-6) / TICKS_PER_MINUTE
        minute = max(min(self._unbounded(), self.stops_at), next_tick)
        return replace(self, was_minute=minute, was_at=time.time(), **changes)

    def set_back(self, minute: float) -> "MissionClock":
        if self.is_real or minute >= self.minute:
            return self
        return replace(self, was_minute=minute, was_at=time.time())

    def as_json(self) -> dict[str, Any]:
        return vars(self) | {"minute": self._unbounded()}

    def _unbounded(self) -> float:
        return self.was_minute + self.is_running * self.speed * (time.time() - self.was_at) / 60
