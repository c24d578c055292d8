"""Puts real aircraft and crews to work on a fire, and reads back what they did."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from geofire.grid import Floats, Integers, raw
from geofire.orders import Assignment, Drop, Line, Point, length_m_of
from geofire.suppression.attack.fire_edges import NO_RESOURCES
from geofire.suppression.attack.line_rates import RATES_SHAPE
from geofire.suppression.attack.records import (
    AT_ANCHOR,
    BREAK,
    DROP,
    ONWARD,
    SQUAD,
    TACTICS,
    Resources,
)
from geofire.suppression.crew import Crew
from geofire.suppression.daylight import Daylight
from geofire.suppression.drop_aircraft import Turn
from geofire.suppression.field_drop_aircraft import FieldDropAircraft
from geofire.suppression.footing import Footing, overland, straight_minutes
from geofire.suppression.line_paths import middle_of, paths_by_crew, paths_by_drop
from geofire.suppression.structures import NO_STRUCTURES, Structures

_HIGH_VALUE = 2.5  # times the usual value of a zone; the fuels differ by less
_USUAL_PERCENTILE = 80
DRAWS_PER_DROP = 4  # uniform ones
_HITS, _REKINDLES, _HOW_SOON, _WHERE = range(DRAWS_PER_DROP)


@dataclass(frozen=True, eq=False)
class AttackForce:
    drop_aircraft: Mapping[str, FieldDropAircraft]
    crews: Mapping[str, Crew]
    value_at_risk: Floats  # in each zone; negative where no drop may fall
    footing: Footing
    daylight: Daylight
    structures: Structures = NO_STRUCTURES

    @cached_property
    def _line_rates(self) -> Floats:
        return np.array([crew.line_rates for crew in self.crews.values()]).reshape(-1, *RATES_SHAPE)

    @cached_property
    def extra_value(self) -> Floats:
        """The value at risk in each zone of high value, in usual zones; 0 for the rest."""
        value_at_risk = np.abs(self.value_at_risk)
        usual = max(np.percentile(value_at_risk, _USUAL_PERCENTILE), value_at_risk.max() / 1e6)
        return np.where(value_at_risk >= _HIGH_VALUE * usual, value_at_risk / usual, 0.0)

    @cached_property
    def valued_zones(self) -> tuple[Integers, Floats]:
        """The rows and columns of the zones of high value, and their `extra_value`."""
        return np.argwhere(self.extra_value), self.extra_value[self.extra_value > 0]

    def minutes_from_a_road(self, crew: str) -> Floats:
        return self._from_roads[self.crews[crew].travel]

    @cached_property
    def _from_roads(self) -> dict[int, Floats]:
        never = np.full(self.footing.shape, np.inf)
        return {
            travel: overland(self.footing, travel, self.footing["is_road"], never)[0]
            for travel in {crew.travel for crew in self.crews.values()}
        }

    def minutes_across(self, crew: str, start: Point, end: Point) -> float:
        """In a straight line; inf if it cannot go so."""
        places = map(float, (*start[::-1], *end[::-1]))
        return float(straight_minutes(self.footing, self.crews[crew].travel, *places))

    def resources(
        self,
        drops: NDArray[np.void],
        squads: NDArray[np.void] | None = None,
        breaks: NDArray[np.void] | None = None,
    ) -> Resources:
        return NO_RESOURCES._replace(
            drops=drops,
            squads=np.zeros((*drops.shape[:-1], 0), SQUAD) if squads is None else squads,
            breaks=np.zeros((*drops.shape[:-1], 0), BREAK) if breaks is None else breaks,
            line_rates=self._line_rates,
            value_at_risk=self.value_at_risk,
            footing=self.footing,
        )

    def drops(
        self, turns: Sequence[Turn], effects: Sequence[float], luck: Floats | None
    ) -> NDArray[np.void]:
        """A row for each effect, with no place yet.

        `luck` has DRAWS_PER_DROP for each. With none they are mean drops, and never rekindle.
        """
        drop_aircraft = [self.drop_aircraft[name] for _, name in turns]
        loads = bytearray(b"".join(aircraft.load for aircraft in drop_aircraft) * len(effects))
        records = np.frombuffer(loads, DROP).reshape(len(effects), len(turns))
        if not turns:
            return records
        records["minute"] = [minute for minute, _ in turns]
        miss_chances = np.array([aircraft.settings.miss_chance for aircraft in drop_aircraft])
        hits = 1 - miss_chances if luck is None else luck[..., _HITS] >= miss_chances
        records["effect"] *= np.array(effects)[:, None] * hits
        if luck is not None:
            fleet = drop_aircraft[0].fleet
            after = -fleet.water_lasts_minutes * np.log1p(-luck[..., _HOW_SOON])
            records["rekindles_after"] = np.where(
                luck[..., _REKINDLES] < fleet.rekindle_chance, after, np.inf
            )
            records["rekindles_along"] = luck[..., _WHERE]
        return records

    def as_ordered(
        self, drops: Sequence[Drop], effects: Sequence[float], luck: Floats | None
    ) -> NDArray[np.void]:
        records = self.drops([(drop.minute, drop.aircraft) for drop in drops], effects, luck)
        records["y"] = [drop.centre[0] for drop in drops]
        records["x"] = [drop.centre[1] for drop in drops]
        return records

    def with_full_sight(
        self, turns: Sequence[Turn], tactic: int, effect: float
    ) -> NDArray[np.void]:
        """Mean drops. `tactic` is for the aircraft that have none of their own."""
        (records,) = self.drops(turns, [effect], None)
        records["tactic"] = [self._own_tactic(name, tactic) for _, name in turns]
        return np.asarray(records)

    def assign_drops(
        self,
        records: NDArray[np.void],
        turns: Sequence[Turn],
        assignments: Mapping[str, Assignment],
        step_ends: float,
    ) -> None:
        """The first drop at an anchor opens new line there, and the rest go on from its ends.

        A spot fire gets the whole step, and values every drop. Those with no assignment keep to
        their points, and loads for line ahead of the fire make no drop on its edge.
        """
        opened = set()
        loads = Counter[str]()
        for number, (minute, name) in enumerate(turns):
            if not (given := assignments.get(name)):
                continue
            record, anchor = records[..., number : number + 1], given.anchor
            loads[name] += 1
            if given.goal == "stage" or loads[name] <= len(given.ahead):
                record["is_due"] = False
                continue
            is_diverted = given.goal == "values" or (
                given.goal == "spot fire" and minute < step_ends
            )
            is_new = anchor and not given.ahead and (is_diverted or anchor not in opened)
            record["tactic"] = self._own_tactic(name, AT_ANCHOR if is_new else ONWARD)
            record["way"], record["is_for_a_spot"] = given.way, given.goal == "spot fire"
            if anchor and is_new:
                opened.add(anchor)
                record["y"], record["x"] = anchor
                record["from_heel"] = math.nan if given.from_heel is None else given.from_heel

    def assign_squads(
        self, squads: NDArray[np.void], assignments: Mapping[str, Assignment]
    ) -> None:
        """A crew with an assignment walks over drops, to get to open edge."""
        for number, (name, crew) in enumerate(self.crews.items()):
            pair = squads[..., 2 * number : 2 * number + 2]
            if (given := assignments.get(name)) and given.goal == "stage":
                pair["end"] = 0
            elif given and crew.settings.tactic == "auto":
                pair["way"] = given.way or (1, -1)
                pair["passes_drops"] = True
                if given.anchor and not given.ahead:
                    pair["tactic"] = AT_ANCHOR
                    pair["anchor_y"], pair["anchor_x"] = given.anchor

    def _own_tactic(self, name: str, otherwise: int) -> int:
        return TACTICS.get(self.drop_aircraft[name].settings.tactic, otherwise)

    def squads(self, near: Point, shifts: Mapping[str, tuple[float, float]]) -> NDArray[np.void]:
        """Two for each crew. Those in `shifts` work from one minute to another."""
        squads = raw(self._unposted).copy().view(SQUAD)
        squads["y"], squads["x"] = squads["told_y"], squads["told_x"] = near
        minutes = np.reshape([shifts.get(name, (0, 0)) for name in self.crews], (-1, 2))
        squads["start"], squads["end"] = minutes.repeat(2, axis=0).T
        return squads

    @cached_property
    def _unposted(self) -> NDArray[np.void]:
        squads = np.zeros(2 * len(self.crews), SQUAD)
        manners = [crew.manner for crew in self.crews.values()]
        for number, crew in enumerate(self.crews.values()):
            squads[2 * number : 2 * number + 2] = crew.squads(number, manners.index(crew.manner))
        return squads

    def by_crew(self, squads: NDArray[np.void]) -> dict[str, NDArray[np.void]]:
        """Each crew's two, as a view."""
        return dict(zip(self.crews, squads.reshape(-1, 2), strict=True))

    def drops_made(
        self, turns: Sequence[Turn], records: NDArray[np.void], pieces: NDArray[np.void]
    ) -> list[Drop]:
        """Each where it really fell. One that missed has no length."""
        drops = []
        by_drop = paths_by_drop(pieces)
        aims = zip(*(records[name].tolist() for name in ("is_made", "y", "x")), strict=True)
        for number, ((minute, name), (is_made, *aim)) in enumerate(zip(turns, aims, strict=True)):
            if paths := by_drop.get(number):
                (row, col), (to_row, to_col) = paths[0][0], paths[-1][-1]
                heading_deg = math.degrees(math.atan2(to_col - col, row - to_row)) % 180
                drops.append(
                    Drop(name, minute, middle_of(paths), heading_deg, length_m_of(paths), paths)
                )
            elif is_made:
                drops.append(Drop(name, minute, (aim[0], aim[1]), 0.0))
        return drops

    def lines_built(self, pieces: NDArray[np.void], until: float) -> list[Line]:
        lines = []
        by_crew = paths_by_crew(pieces) if self.crews else {}
        for number, name in enumerate(self.crews):
            if paths := by_crew.get(number):
                first = pieces[np.argmax(~pieces["is_drop"] & (pieces["maker"] == number))]
                anchor = float(first["y"]), float(first["x"])
                lines.append(Line(name, float(first["minute"]), until, anchor, paths))
        return lines
