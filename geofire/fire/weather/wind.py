"""The wind over a mission: a steady course, the paper's random walk, or draws from a record."""

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from geofire.grid import Floats
from geofire.settings.model import WindSettings

_MINUTES_PER_DAY = 1440
_DAYS_PER_YEAR = 365.2425
_LONGEST_GAP_MINUTES = 360
_FEWEST_STARTS = 20
_SOMEWHAT = 2.5  # times the speed; assumed
ROW_REACH_MINUTES = 90
LOOK_AHEAD_MINUTES = 120  # beyond a mission's end, for crews are still out then
# Either side of a time.
_WHOLE_YEAR_DAYS = 183
WHOLE_DAY_HOURS = 12


class Wind(NamedTuple):
    speed_ms: float  # at 20 ft
    from_deg: float  # clockwise from true north


@dataclass(frozen=True, eq=False)
class WindSeries:
    """Winds in time order. A direction is NaN where the wind was calm or variable."""

    minutes: Floats
    speed_ms: Floats
    from_deg: Floats
    reach_minutes: float = ROW_REACH_MINUTES  # for which a row stands, before and after it

    @classmethod
    def steady(cls, wind: Wind) -> "WindSeries":
        return cls(np.zeros(1), np.array([wind.speed_ms]), np.array([wind.from_deg]))

    def covers(self, minute: float) -> bool:
        return is_covered(self.minutes, minute, self.reach_minutes)

    def covered_until(self, minute: float) -> float:
        """The minute up to which it goes on from one that it covers."""
        row = np.searchsorted(self.minutes, minute + self.reach_minutes, "right") - 1
        later = self.minutes[max(int(row), 0) :]
        is_last = np.diff(later, append=np.inf) > _LONGEST_GAP_MINUTES
        return float(later[is_last.argmax()]) + self.reach_minutes

    def at(self, minutes: Floats, *, otherwise_from_deg: float) -> list[Wind]:
        """Interpolate, turning the short way round and holding the wind across a long gap."""
        if len(self.minutes) == 1 and not math.isnan(self.from_deg[0]):
            return _winds(self.speed_ms, self.from_deg) * len(minutes)
        near = slice(
            max(int(np.searchsorted(self.minutes, minutes[0], "right")) - 1, 0),
            int(np.searchsorted(self.minutes, minutes[-1] + _LONGEST_GAP_MINUTES, "right")) or 1,
        )
        times = self.minutes[near]
        bearings = self.from_deg[near]
        speeds = np.interp(minutes, times, self.speed_ms[near])
        known = ~np.isnan(bearings)
        if known.any():
            directions = np.interp(minutes, times[known], np.unwrap(bearings[known], period=360))
        else:
            directions = np.full(len(minutes), otherwise_from_deg)
        return _winds(speeds, directions)


class WindModel(Protocol):
    @property
    def walk(self) -> "WindWalk":
        """What the aircraft assume about the wind."""

    def draw(self, steps: int, step_minutes: float, rng: np.random.Generator) -> list[Wind]:
        """One wind for each step."""


@dataclass(frozen=True)
class WindWalk:
    """Log-normal speeds whose mean follows `course`, and a random walk around its direction."""

    course: WindSeries  # minutes from the start of the mission
    speed_sigma: float
    direction_sigma_deg: float  # in 10 minutes

    @property
    def walk(self) -> "WindWalk":
        return self

    def expected(self, minute: float = 0.0) -> Wind:
        return self.course.at(np.array([minute]), otherwise_from_deg=0.0)[0]

    def ahead(self, measured: Wind, minute: float, later: float) -> Wind:
        """The wind to expect `later`, given the one measured at `minute`.

        It gives way to the course as far as the change in that outweighs its present error. So a
        steady course changes nothing, and a shift that has come early does not come twice.
        """
        now, then = self.expected(minute), self.expected(later)
        if now == then:
            return measured
        faster = _share(then.speed_ms - now.speed_ms, measured.speed_ms - now.speed_ms)
        # A front is no later for a somewhat stronger wind, but a veering breeze turns no gale.
        scaled = measured._replace(speed_ms=max(measured.speed_ms / _SOMEWHAT, now.speed_ms))
        turned = _share(_vector(then) - _vector(now), _vector(scaled) - _vector(now))
        turn_deg = turn_between(measured.from_deg, then.from_deg)
        return Wind(
            measured.speed_ms + faster * (then.speed_ms - measured.speed_ms),
            (measured.from_deg + (turned if measured.speed_ms else 1) * turn_deg) % 360,
        )

    def draw(self, steps: int, step_minutes: float, rng: np.random.Generator) -> list[Wind]:
        course = self.course.at((np.arange(steps) + 0.5) * step_minutes, otherwise_from_deg=0.0)
        gusts, turns = self._disturbances(steps, step_minutes, rng)
        speeds, directions = np.array(course).T
        return _winds(speeds * gusts, directions + turns)

    def draw_ahead(
        self,
        minute: float,
        from_deg: float,
        steps: int,
        step_minutes: float,
        rng: np.random.Generator,
    ) -> list[Wind]:
        """The winds of the coming steps, given the direction measured at `minute`."""
        gusts, turns = self._disturbances(steps, step_minutes, rng)
        measured = Wind(self.expected(minute).speed_ms, from_deg)
        course = [
            self.ahead(measured, minute, minute + step * step_minutes) for step in range(steps)
        ]
        speeds, directions = np.reshape(course, (steps, 2)).T
        return _winds(speeds * gusts, directions + turns)

    def _disturbances(
        self, steps: int, step_minutes: float, rng: np.random.Generator
    ) -> tuple[Floats, Floats]:
        gusts = rng.lognormal(-(self.speed_sigma**2) / 2, self.speed_sigma, steps)
        turns = rng.normal(0, self.direction_sigma_deg * math.sqrt(step_minutes / 10), steps)
        return gusts, np.cumsum(turns)


@dataclass(frozen=True, eq=False)
class RecordedWind:
    """Stretches of a record that begin in the season and at the hour of the mission."""

    record: WindSeries  # minutes since 1970, UTC
    starts: Floats
    bearings: Floats  # of the starts, to stand in where a whole stretch has none
    walk: WindWalk
    days_around: float
    hours_around: float
    was_widened: bool  # beyond the season and hour that the settings ask for

    @classmethod
    def from_record(
        cls, record: WindSeries, start_minute: float, settings: WindSettings
    ) -> "RecordedWind":
        """Choose the stretches, widening the season and then the hour until there are enough."""
        days_off = days_apart(record.minutes, start_minute)
        hours_off = _around((record.minutes - start_minute) / 60, 24)
        days = settings.season_days
        hours = settings.hours_around
        for days_around, hours_around in (
            (days, hours),
            (2 * days, hours),
            (_WHOLE_YEAR_DAYS, hours),
            (_WHOLE_YEAR_DAYS, WHOLE_DAY_HOURS),
        ):
            chosen = (days_off <= days_around) & (hours_off <= hours_around)
            if chosen.sum() >= _FEWEST_STARTS:
                break
        speeds = record.speed_ms[chosen]
        bearings = record.from_deg[chosen]
        if np.isnan(bearings).all():
            bearings = record.from_deg
        bearings = bearings[~np.isnan(bearings)]
        mean = float(speeds.mean())
        # Matching moments keeps the calm rows, whose logarithm does not exist.
        sigma = math.sqrt(math.log1p(float(speeds.var()) / mean**2)) if mean > 0 else 0.0
        course = WindSeries.steady(Wind(mean, mean_direction_deg(bearings)))
        walk = WindWalk(course, sigma, settings.direction_sigma_deg)
        was_widened = (days_around, hours_around) != (days, hours)
        starts = record.minutes[chosen]
        return cls(record, starts, bearings, walk, days_around, hours_around, was_widened)

    def draw(self, steps: int, step_minutes: float, rng: np.random.Generator) -> list[Wind]:
        minutes = rng.choice(self.starts) + (np.arange(steps) + 0.5) * step_minutes
        return self.record.at(minutes, otherwise_from_deg=rng.choice(self.bearings))


def is_covered(minutes: Floats, minute: float, reach_minutes: float) -> bool:
    """Whether one of them is near that minute, or there is one on each side with no long gap."""
    later = int(np.searchsorted(minutes, minute))
    gap = np.diff(minutes[later - 1 : later + 1]) if later else ()
    is_near = (np.abs(minutes - minute) <= reach_minutes).any()
    return bool(is_near or any(each <= _LONGEST_GAP_MINUTES for each in gap))


def mean_direction_deg(bearings: Floats) -> float:
    angles = np.radians(bearings)
    return math.degrees(math.atan2(np.nansum(np.sin(angles)), np.nansum(np.cos(angles)))) % 360


def turn_between(one_deg: float, other_deg: float) -> float:
    """The short way round; clockwise is positive."""
    return (other_deg - one_deg + 180) % 360 - 180


def _share(change: complex, error: complex) -> float:
    return abs(change) / (abs(change) + abs(error)) if change else 0.0


def _vector(wind: Wind) -> complex:
    return cmath.rect(wind.speed_ms, math.radians(wind.from_deg))


def days_apart(minutes: Floats, minute: float) -> Floats:
    """In the calendar, whatever the year."""
    return _around((minutes - minute) / _MINUTES_PER_DAY, _DAYS_PER_YEAR)


def _around(values: Floats, period: float) -> Floats:
    """The distance from each value to the nearest multiple of `period`."""
    return np.abs((values + period / 2) % period - period / 2)


def _winds(speeds: Floats, directions: Floats) -> list[Wind]:
    return [Wind(float(s), float(d % 360)) for s, d in zip(speeds, directions, strict=True)]
