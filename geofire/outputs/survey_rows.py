"""A survey's rows: one for each start and case, and one for each start and comparison."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from geofire.grid import Mask
from geofire.study.intervals import (
    chance_interval,
    share_held,
    share_held_at_ten_acres,
    typical_acres,
)
from geofire.surveying.cases import Case
from geofire.surveying.figures import verdict_of, verdict_of_change
from geofire.surveying.one_start import Fought
from geofire.surveying.starts import Starts
from geofire.surveying.survey import ByCase
from maps.text.survey_text import CHANGES, VERDICTS


@dataclass(frozen=True, kw_only=True, slots=True)
class StartRow:
    start_number: int
    start_name: str
    start_latitude: float | None
    start_longitude: float | None
    start_weight: float
    fleet: str
    reason: str | None = None  # that it has no fires; it then has none of what follows
    verdict: str | None = None
    p_held: float | None = None
    p_held_low: float | None = None  # the ends of its 95% interval
    p_held_high: float | None = None
    p_ten_acres: float | None = None
    typical_acres: float | None = None
    structures: float | None = None  # reached, on average; None if buildings are not mapped
    is_lower_bound: bool | None = None  # of those two
    first_arrival_minutes: float | None = None  # None if no unit gets to work in time
    first_crew_minutes: float | None = None
    dispatch_level: str | None = None
    caution: str | None = None


@dataclass(frozen=True, kw_only=True, slots=True)
class DifferenceRow:
    start_number: int
    fleet: str
    against: str
    verdict: str
    p_held_change: float
    structures_change: float | None
    first_arrival_change_minutes: float | None


def start_rows(starts: Starts, results: list[ByCase], has_buildings: Mask) -> Iterator[StartRow]:
    for number, by_case in enumerate(results):
        position = starts.position(number)
        for name, fought in by_case.items():
            yield StartRow(
                start_number=number + 1,
                start_name=starts.name(number),
                start_latitude=position.latitude if position else None,
                start_longitude=position.longitude if position else None,
                start_weight=float(starts.weights[number]),
                fleet=name,
                **{"reason": fought}
                if isinstance(fought, str)
                else _figures(fought, has_buildings[number]),
            )


def _figures(fought: Fought, has_buildings: bool) -> dict[str, Any]:
    endings = fought.endings
    held = sum(each.held for each in endings)
    low, high = chance_interval(held, len(endings))
    structures = float(np.mean([each.structures for each in endings]))
    return {
        "verdict": VERDICTS[verdict_of(held, len(endings))],
        "p_held": share_held(endings),
        "p_held_low": round(low, 3),
        "p_held_high": round(high, 3),
        "p_ten_acres": share_held_at_ten_acres(endings),
        "typical_acres": round(typical_acres([each.acres for each in endings]), 2),
        "structures": round(structures, 3) if has_buildings or structures else None,
        "is_lower_bound": any(each.is_lower_bound for each in endings),
        "first_arrival_minutes": _rounded(fought.first_arrival_minutes),
        "first_crew_minutes": _rounded(fought.first_crew_minutes),
        "dispatch_level": fought.level,
        "caution": "; ".join(fought.cautions) or None,
    }


def pairs_of(results: list[ByCase], case: Case) -> Iterator[tuple[int, Fought, Fought]]:
    """The starts that have fires both under the case and under that which it is compared with."""
    for number, by_case in enumerate(results if case.against else ()):
        own, other = by_case[case.name], by_case[case.against or ""]
        if isinstance(own, Fought) and isinstance(other, Fought):
            yield number, own, other


def difference_rows(
    results: list[ByCase], case: Case, has_buildings: Mask
) -> Iterator[DifferenceRow]:
    for number, own, other in pairs_of(results, case):
        fires = list(zip(own.endings, other.endings, strict=True))
        held = [ours.held - theirs.held for ours, theirs in fires]
        structures = float(np.mean([ours.structures - theirs.structures for ours, theirs in fires]))
        ours, theirs = own.first_arrival_minutes, other.first_arrival_minutes
        yield DifferenceRow(
            start_number=number + 1,
            fleet=case.name,
            against=case.against or "",
            verdict=CHANGES[verdict_of_change(held)],
            p_held_change=float(np.mean(held)),
            structures_change=round(structures, 3) if has_buildings[number] or structures else None,
            first_arrival_change_minutes=None
            if ours is None or theirs is None
            else _rounded(ours - theirs),
        )


def _rounded(minutes: float | None) -> float | None:
    return None if minutes is None else round(float(minutes), 1)
