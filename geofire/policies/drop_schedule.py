"""The drops that the helicopters can still make, in the form that the kernels take."""

from dataclasses import dataclass

import numpy as np

from geofire.fleet.helicopter import Helicopter
from geofire.fleet.orders import Drop
from geofire.grid import Zone
from geofire.policies.drop_placement import ScheduledDrops
from geofire.policies.state import MissionState


@dataclass(frozen=True, eq=False)
class DropSchedule:
    helicopters: list[Helicopter]
    headings: list[float | None]  # by pattern
    drops: ScheduledDrops
    this_step: int  # how many of the drops come before the next decision

    @classmethod
    def from_state(cls, state: MissionState) -> "DropSchedule":
        helicopters = [state.known.helicopters[name] for name in state.ready]
        turns = sorted(
            (minute, number)
            for number, each in enumerate(helicopters)
            for minute in each.drop_minutes(
                state.ready[each.name], state.minute, state.known.last_minute
            )
        )
        patterns = [offsets for each in helicopters for offsets in each.patterns.values()]
        drops = ScheduledDrops(
            minutes=np.array([minute for minute, _ in turns], float),
            helicopter=np.array([number for _, number in turns], np.int64),
            lasts=np.array([each.lasts_minutes for each in helicopters], float),
            limit_kw_m=np.array([each.limit_kw_m for each in helicopters], float),
            first_pattern=np.cumsum([0, *(len(each.patterns) for each in helicopters)]),
            first_offset=np.cumsum([0, *map(len, patterns)]),
            offsets=np.concatenate([np.zeros((0, 2), np.int64), *patterns]),
        )
        headings = [heading for each in helicopters for heading in each.patterns]
        return cls(
            helicopters, headings, drops, int((drops.minutes < state.next_minute - 1e-9).sum())
        )

    def helicopter(self, number: int) -> Helicopter:
        return self.helicopters[int(self.drops.helicopter[number])]

    def drop(self, number: int, centre: Zone, pattern: int) -> Drop:
        return Drop(
            self.helicopter(number).name,
            float(self.drops.minutes[number]),
            centre,
            self.headings[pattern],
        )
