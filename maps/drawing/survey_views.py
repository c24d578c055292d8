"""The maps of a survey, each as a class for every start. All outputs draw these."""

import math
import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from maps.drawing import palette
from maps.text.survey_changes import Row
from maps.text.survey_text import CHANGES, VERDICTS, SurveyText
from maps.text.words import titled


class Key(NamedTuple):
    top: float  # of the values in it
    colour: str
    label: str


def _keys(tops: Sequence[float], colours: Sequence[str], labels: Sequence[str]) -> tuple[Key, ...]:
    return tuple(map(Key, tops, colours, labels))


_WARM = palette.BURN_RAMP
_CHANCE = _keys((0.25, 0.5, 0.75, 1), palette.HELD, ("25% or less", "To 50%", "To 75%", "Over 75%"))
# By the column of a row. A verdict counts by its place among the verdicts.
KEYS = {
    "verdict": _keys(range(4), palette.HELD, VERDICTS),
    "p_held": _CHANCE,
    "p_ten_acres": _CHANCE,
    "typical_acres": _keys(
        (10, 50, 200, math.inf), _WARM, ("10 acres or less", "To 50", "To 200", "Over 200 acres")
    ),
    "structures": _keys(
        (0, 1, 5, 20, math.inf), ("#ffffff", *_WARM), ("None", "To 1", "To 5", "To 20", "Over 20")
    ),
    "first_arrival_minutes": _keys(
        (15, 30, 60, math.inf), _WARM, ("15 minutes or less", "To 30", "To 60", "Over 60")
    ),
}
KEYS_OF_CHANGE = {
    "verdict": _keys(range(5), palette.HELD_CHANGE, CHANGES),
    "p_held_change": _keys(
        (-0.5, -1e-6, 1e-6, 0.5, 1),
        palette.HELD_CHANGE,
        (
            "50 points fewer, or worse",
            "Fewer held",
            "No change",
            "More held",
            "Over 50 points more",
        ),
    ),
}
TITLES = {
    "verdict": "is it held?",
    "p_held": "the share that is held",
    "p_ten_acres": "the share that is held at ten acres",
    "typical_acres": "typical acres, at least",
    "structures": "structures reached, at least",
    "first_arrival_minutes": "first arrival",
    "p_held_change": "the change in the share that is held",
}


@dataclass(frozen=True)
class View:
    fleet: str
    column: str
    title: str
    file_name: str
    keys: tuple[Key, ...]
    rows: Sequence[Row]
    is_change: bool = False

    def value(self, row: Row) -> float | None:
        value = row[self.column]
        if self.column == "verdict" and value is not None:
            return [each.label for each in self.keys].index(value)
        return None if value is None else float(value)

    def key_of(self, row: Row) -> int | None:
        value = self.value(row)
        return None if value is None else bisect_left([each.top for each in self.keys], value)


def views_of(words: SurveyText) -> Iterator[View]:
    """Each case's, and then each comparison's. A column that no start has is left out."""
    changes: dict[str, list[Row]] = {}
    for row in words.summary["differences"]:
        changes.setdefault(row["fleet"], []).append(row)
    numbers = {name: n for n, name in enumerate(dict.fromkeys([*words.rows, *changes]), 1)}
    for is_change, by_fleet, keys in ((False, words.rows, KEYS), (True, changes, KEYS_OF_CHANGE)):
        for fleet, rows in by_fleet.items():
            name = words.comparison_name(rows[0]) if is_change else titled(words.fleet_name(fleet))
            stem = f"{numbers[fleet]}_{re.sub('[^a-z0-9]+', '-', fleet.lower())[:40].strip('-')}"
            for column, own in keys.items():
                is_its_verdict = is_change and column == "verdict"
                what = "the change" if is_its_verdict else TITLES[column]
                file_name = f"{stem}_{column}{'_change' * is_its_verdict}"
                if column == "verdict" or any(row[column] is not None for row in rows):
                    yield View(fleet, column, f"{name}: {what}", file_name, own, rows, is_change)
