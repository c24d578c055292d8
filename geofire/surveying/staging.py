"""Where more or moved units should wait, by what their minutes are worth at each start."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

from data_ingest.vectors.features import Features
from data_ingest.vectors.stations import profile_of
from geofire.dispatch.approach import NoWayError
from geofire.dispatch.run_card import StationedUnits
from geofire.dispatch.trip import Station
from geofire.errors import GeofireError
from geofire.incident.region import RegionGrid
from geofire.settings.dispatch import BY_DANGER, CARD_LINES, LEVELS, DispatchSettings
from geofire.settings.fleet import GROUP_OF_PROFILE
from geofire.settings.model import Settings
from geofire.simulation.auto_dispatch import worth_if_begun_at
from geofire.surveying.cases import Case
from geofire.surveying.one_start import Fought, OneStart
from geofire.surveying.placement import Demand, best_changes, worth_of

_MOST_UNITS = 20
_FARTHEST_SITE_M = 250_000
_WISH = re.compile(r"(?:(move|add) )?(\d{1,9})(?: (moved|more))?(?: (.+))?")
# Assumed: a structure that is reached counts as much as an escape, and size only settles ties.
_FOR_A_STRUCTURE, _FOR_LOG_ACRES = 1.0, 0.01
_LEAST_CHANGE = 0.01  # in the worth of the units that are sent, for it to be simulated


class Reach(NamedTuple):
    """Of the units in question, at one start."""

    minutes: dict[int, float]  # from each site that could be among the nearest
    sent: int  # by its card
    stake: float  # the loss that is saved for each unit of their worth

    @classmethod
    def from_json(cls, stored: list[Any]) -> Self:
        minutes, sent, stake = stored
        return cls({int(site): minute for site, minute in minutes.items()}, sent, stake)

    def demand(self, scale: float = 1.0) -> Demand:
        worth = {site: scale * worth_if_begun_at(each) for site, each in self.minutes.items()}
        return Demand(worth, self.sent)


Reaches = Sequence[tuple[float, Reach]]  # with the weight of each start


@dataclass(frozen=True, eq=False)
class Staging:
    count: int
    profile: str
    is_moved: bool  # or else they are more
    sites: list[Station]
    stations: list[StationedUnits]
    last_minute: float

    @classmethod
    def asked(
        cls,
        wish: int | str,
        stations: list[StationedUnits],
        candidates: Sequence[Station],
        settings: Settings,
    ) -> Self:
        """`wish` is like 2, "2 dozers" or "move 2 engines"."""
        match = _WISH.fullmatch(" ".join(str(wish).lower().split()))
        kind = (match and match[4]) or "engine"
        profile = next(filter(None, map(profile_of, (kind, kind.removesuffix("s")))), "")
        if kind in ("tanker", "tankers"):
            tankers = (
                each.profile for each in stations if GROUP_OF_PROFILE[each.profile] == "tankers"
            )
            profile = next(tankers, "large")
        if not (match and profile and 1 <= int(match[2]) <= _MOST_UNITS):
            raise GeofireError(
                f"--stage is {wish!r}. Give a number of engines from 1 to {_MOST_UNITS}, or words "
                'like "2 dozers", "1 helicopter" or "move 2 engines".'
            )
        is_tanker = GROUP_OF_PROFILE[profile] == "tankers"  # It needs an airfield.
        bases = [
            each.station
            for each in stations
            if not is_tanker or GROUP_OF_PROFILE[each.profile] == "tankers"
        ]
        sites = list(dict.fromkeys([*bases, *candidates]))
        is_moved = match[1] == "move" or match[3] == "moved"
        last_minute = settings.scenario.last_minute
        staging = cls(int(match[2]), profile, is_moved, sites, stations, last_minute)
        staging._check(settings.dispatch)
        return staging

    def _check(self, cards: DispatchSettings) -> None:
        if cards.level not in (*LEVELS, BY_DANGER):
            raise GeofireError(
                "--stage places units for a run card to draw on. Use a region with stations, and "
                "give --dispatch low, medium or high first."
            )
        levels = LEVELS if cards.level == BY_DANGER else [cards.level]
        if not any(getattr(getattr(cards, level), self.line) for level in levels):
            raise GeofireError(
                f"The {cards.level} card sends no {self.title}, so it would not help to stage one. "
                "Give a higher --dispatch, or change the card in --settings."
            )
        if not self.sites or (self.is_moved and not self._of_the_profile):
            remedy = "Stage more, in place of moving" if self.sites else "Give airfields as --sites"
            raise GeofireError(
                f"No station has a {self.title} of the type {self.profile}. {remedy}."
            )

    @cached_property
    def line(self) -> str:
        """Of the card."""
        return next(line for line, (kinds, _) in CARD_LINES.items() if self.profile in kinds)

    @property
    def title(self) -> str:
        return CARD_LINES[self.line][1]

    @cached_property
    def _units(self) -> Counter[int]:
        """Of that line, by site."""
        return self._counted(CARD_LINES[self.line][0])

    @cached_property
    def _of_the_profile(self) -> Counter[int]:
        return self._counted([self.profile])

    def _counted(self, profiles: Sequence[str]) -> Counter[int]:
        numbers = {station: site for site, station in enumerate(self.sites)}
        units = Counter[int]()
        for station, profile, number in self.stations:
            if profile in profiles:
                units[numbers[station]] += number
        return units

    def as_units(self, changes: Mapping[int, int]) -> tuple[StationedUnits, ...]:
        return tuple(
            StationedUnits(self.sites[site], self.profile, n) for site, n in changes.items()
        )

    def reach(self, start: OneStart, case: Case, fought: Fought) -> Reach:
        """The stake is simulated, between the best and the worst that staging could do here."""
        assert fought.level is not None
        sent = getattr(getattr(start.ground.fleets[case.fleet].dispatch, fought.level), self.line)
        reach = Reach(self._minutes(start, case, sent) if sent else {}, sent, 0.0)
        if not (soonest := sorted(reach.minutes, key=reach.minutes.__getitem__)):
            return reach
        movable = [site for site in soonest for _ in range(self._of_the_profile[site])]
        best, worst = {soonest[0]: self.count}, Counter[int]()
        worst.subtract(movable[: self.count * self.is_moved])
        high, low = (
            worth_of([reach.demand()], {at: self._units[at] + each.get(at, 0) for at in soonest})
            for each in (best, worst)
        )
        if high - low < _LEAST_CHANGE:
            return reach
        at_best, at_worst = (
            _loss(start.under(case._replace(added=self.as_units(each)))) for each in (best, worst)
        )
        return reach._replace(stake=max(at_worst - at_best, 0) / (high - low))

    def _minutes(self, start: OneStart, case: Case, sent: int) -> dict[int, float]:
        dispatcher = start.dispatcher(case)
        arrivals, latest = dispatcher.arrivals, self.last_minute
        needed = sent + self.count * self.is_moved
        minutes: dict[int, float] = {}
        leasts = (arrivals.least_minutes(self.profile, station) for station in self.sites)
        for least, site in sorted((least, site) for site, least in enumerate(leasts)):
            if least > latest:
                break
            with suppress(NoWayError):
                response = arrivals.from_station(self.profile, self.sites[site])
                if not dispatcher.kept_down_by(response.unit):
                    minutes[site] = response.minute
            due = sorted(minute for at, minute in minutes.items() for _ in range(self._units[at]))
            latest = min([latest, *due[needed - 1 : needed]])
        return {site: minute for site, minute in minutes.items() if minute <= latest}

    def placements(self, reaches: Reaches) -> tuple[dict[int, int], dict[int, int]]:
        """The change in the units at each site: by the stakes, and by the shortest travel time."""
        staked = [
            each.demand(weight * each.stake) for weight, each in reaches if weight * each.stake
        ]
        by_stakes, by_travel = (
            best_changes(demands, self._units, self.count, self._movable(reaches))
            for demands in (staked, self._travels(reaches))
        )
        if not self.is_moved:  # More units must go somewhere, unless they would be of no use.
            by_travel = by_travel if self.minutes_saved(reaches, by_travel) > 0 else {}
            if worth_of(staked, self._units + Counter(by_stakes)) <= worth_of(staked, self._units):
                by_stakes = by_travel
        return by_stakes, by_travel

    def minutes_saved(self, reaches: Reaches, changes: Mapping[int, int]) -> float:
        """By one of those that the card sends, on average."""
        travels, after = self._travels(reaches), self._units.copy()
        after.update(changes)
        sent = sum(weight * each.sent for weight, each in reaches)
        return (worth_of(travels, after) - worth_of(travels, self._units)) / (sent or 1)

    def _travels(self, reaches: Reaches) -> list[Demand]:
        """A unit that would come later than the last minute counts with that."""
        return [
            Demand({site: weight * (self.last_minute - due) for site, due in minutes.items()}, sent)
            for weight, (minutes, sent, _) in reaches
            if weight and minutes
        ]

    def _movable(self, reaches: Reaches) -> dict[int, int] | None:
        """Only those that some start is sent. To take any other would seem to cost nothing."""
        if not self.is_moved:
            return None
        called: set[int] = set()
        for weight, (minutes, sent, _) in reaches:
            soonest = sorted(minutes, key=minutes.__getitem__) if weight else []
            called.update([site for site in soonest for _ in range(self._units[site])][:sent])
        return {site: number for site, number in self._of_the_profile.items() if site in called}


def candidate_sites(features: Features, region: RegionGrid) -> list[Station]:
    """A line or an area stands for its middle."""
    middles = features.to_crs(region.crs_wkt).shapes.representative_point()
    middle = region.point([side / 2 for side in region.shape])
    sites = [
        Station(name or f"Site {number}", (point.x, point.y))
        for number, (name, point) in enumerate(zip(features.names, middles, strict=True), 1)
    ]
    if far := [each.name for each in sites if not math.dist(each.place, middle) < _FARTHEST_SITE_M]:
        raise GeofireError(
            f"In {features.file_name}, {far[0]!r} is over {_FARTHEST_SITE_M / 1000:.0f} km from "
            "the region. Check the order and signs of its coordinates."
        )
    return sites


def _loss(fought: Fought) -> float:
    losses = [
        (not held) + _FOR_A_STRUCTURE * structures + _FOR_LOG_ACRES * math.log1p(acres)
        for held, acres, structures, _ in fought.endings
    ]
    return sum(losses) / len(losses)
