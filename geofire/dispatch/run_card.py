"""Fills a run card with the units that get there soonest."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

import numpy as np

from geofire.dispatch.approach import CutOffError, NoWayError
from geofire.dispatch.arrivals import Arrivals, Response, Unit
from geofire.dispatch.trip import Station
from geofire.fire.growth.potential import Front
from geofire.settings.dispatch import CARD_LINES, DispatchSettings, RunCard
from geofire.units import M_PER_FT

_INDEX_PER_FLAME_FT = 10.0  # as the National Fire Danger Rating System defines it
_HOTTEST_QUARTER = 75  # Assumed: the rating system takes a bad case, and not the middling one.
_MOST_SPARE = 4  # of a kind; as many as a plan would add


class StationedUnits(NamedTuple):
    station: Station
    profile: str
    number: int


def burning_index(head: Front) -> float:
    """Of the fuel that burns."""
    flames_m = head.flame_length_m[head.rate_ms > 0]
    flame_m = np.percentile(flames_m, _HOTTEST_QUARTER) if len(flames_m) else 0.0
    return float(round(_INDEX_PER_FLAME_FT * flame_m / M_PER_FT))


def level_for(index: float, settings: DispatchSettings) -> str:
    if index > settings.high_above_burning_index:
        return "high"
    return "medium" if index > settings.medium_above_burning_index else "low"


@dataclass(eq=False)
class FilledCard:
    sent: list[Response] = field(default_factory=list)
    spare: list[Response] = field(default_factory=list)  # the next to arrive, of each kind
    short: dict[str, int] = field(default_factory=dict)  # by line of the card
    grounded: dict[str, str] = field(default_factory=dict)  # what keeps a line's aircraft down
    staged: dict[str, dict[str, int]] = field(default_factory=dict)  # by line, and then station
    no_way: dict[str, str] = field(default_factory=dict)  # why, by station


def fill_card(
    card: RunCard,
    stations: Sequence[StationedUnits],
    own: Sequence[tuple[Unit, Station | None]],
    arrivals: Arrivals,
    kept_down_by: Callable[[Unit], str | None],
    by_minute: float | None = None,
) -> FilledCard:
    """The `own` units count toward it, and their stations have that many fewer.

    To save time, `by_minute` leaves out the spare units, and any that come later than that.
    """
    filled = FilledCard()
    spare, latest = (_MOST_SPARE, math.inf) if by_minute is None else (0, by_minute)
    taken = {unit.name.lower() for unit, _ in own}
    for line, (profiles, title) in CARD_LINES.items():
        wanted = max(getattr(card, line) - sum(unit.profile in profiles for unit, _ in own), 0)
        sought = wanted + spare
        at_hand = [each for each in stations if sought and each.profile in profiles]
        found: list[Response] = []
        passed_over = []
        cut_off: list[str] = []
        for least, (station, profile, number) in sorted(
            (arrivals.least_minutes(each.profile, each.station), each) for each in at_hand
        ):
            if least > (found[sought - 1].minute if len(found) >= sought else latest):
                break
            number -= sum(unit.profile == profile and at == station for unit, at in own)
            try:
                response = arrivals.from_station(profile, station)
            except NoWayError as error:
                passed_over.append((least, station.name, str(error)))
                cut_off += [station.name] * (number if isinstance(error, CutOffError) else 0)
                continue
            if cause := kept_down_by(response.unit):
                filled.grounded[line] = cause
            elif response.minute < latest:
                found = sorted([*found, *[response] * number], key=lambda each: each.minute)
        names = _free_names(title, taken)
        filled.sent += [
            each._replace(unit=each.unit.model_copy(update={"name": next(names)}))
            for each in found[:wanted]
        ]
        filled.spare += found[wanted:sought]
        if staged := cut_off[: max(wanted - len(found), 0)]:
            filled.staged[line] = dict(Counter(staged))
        if (lacking := wanted - len(found) - len(staged)) > 0:
            filled.short[line] = lacking
        last = found[wanted - 1].minute if 0 < wanted <= len(found) else math.inf if wanted else 0
        filled.no_way |= {
            name: why
            for least, name, why in passed_over
            if least < last and not (staged and name in cut_off)
        }
    filled.grounded = {line: why for line, why in filled.grounded.items() if line in filled.short}
    return filled


def _free_names(title: str, taken: set[str]) -> Iterator[str]:
    names = (f"{title} {n}" for n in count(1))
    return (name for name in names if name not in taken)
