"""Which pixels of a thermal image are fire."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from data_ingest.errors import IngestError
from data_ingest.landscape.source import FULL_SCALE, Grid
from data_ingest.text.titles import says

Mask = NDArray[np.bool_]

# Assumed, in degrees Celsius.
_HOT_C = 150.0  # far above sunlit ground, and below any flame
_DOUBTFUL_C = 90.0  # above sunlit ground, so never taken as clear
_SATURATED_ABOVE_GROUND_C = 45.0
_DOUBTFUL_ABOVE_GROUND_C = 25.0
_SATURATED_WITHIN_C = 0.05  # of the hottest pixel
# For values in no known unit, these shares of the ground's own stand for those excesses.
_SATURATED_ABOVE_GROUND_SHARE = 0.15
_DOUBTFUL_ABOVE_GROUND_SHARE = 0.08

HOTTEST_FLAME_K = 2000
COLDEST = -99  # in any unit; a value below it is a fill

_NEARLY_ALL = 0.98
_MOST_SAMPLED = 20_000


class _Scale(NamedTuple):
    name: str
    words: str  # by which a file names it
    zero_c: float
    per_degree_c: float
    ground: tuple[float, float]  # If a file names none, its coolest ground tells.

    def of(self, celsius: float) -> float:
        return self.zero_c + self.per_degree_c * celsius


_SCALES = (
    _Scale("degrees Celsius", "(deg)?c|celsius", 0.0, 1.0, (-50, 70)),
    _Scale("kelvin", "k|kelvin", 273.15, 1.0, (225, 343)),
    _Scale("degrees Fahrenheit", "(deg)?f|fahrenheit", 32.0, 1.8, (0, 0)),
)


class Thermal(NamedTuple):
    seen: Mask
    hot: Mask
    notes: list[str]


def judge_pixels(
    values: Grid, label: str, unit: str, are_counts: bool, hot_above: float | None
) -> tuple[Mask, Mask, list[str]]:
    """The pixels that are fire, those that may be, and how the values were read."""
    nothing = np.zeros(values.shape, bool)
    known = values[~np.isnan(values)]
    if not known.size:
        return nothing, nothing, []
    changes = "; --hot-above changes that."
    if known.max() <= 1 and np.isin(known, (0, 1)).all():
        said = [f"{label} was read as 1 for fire and 0 for none{changes}"] * (hot_above is None)
        return values > (0.5 if hot_above is None else hot_above), nothing, said
    scale = _scale_of(known, unit, are_counts)
    notes = []
    if hot_above is not None:
        hot = values > hot_above
        doubtful = values >= scale.of(_DOUBTFUL_C) if scale else nothing
        if hot.sum() > _NEARLY_ALL * known.size:
            seems = f", which seems to be in {scale.name}" if scale else ""
            notes = [
                f"--hot-above {hot_above:g} is below nearly all of {label}{seems}, "
                "so all of it counts as fire. Check the value."
            ]
    elif scale:
        hot = values >= scale.of(_HOT_C - _SATURATED_WITHIN_C)
        doubtful = values >= scale.of(_DOUBTFUL_C)
        reading = f"{scale.name}, with fire from {scale.of(_HOT_C):.0f}"
        notes = [f"{label} was read as {reading}{changes}"]
    else:
        raise IngestError(
            f"The values of {label} are neither degrees Celsius, kelvin, nor 0 and 1. "
            "Give the value above which it shows fire with --hot-above."
        )
    patch, is_fire = _saturated(values, known, scale)
    if is_fire and (patch & ~hot).any():
        notes.append(
            f"{label} stops at {known.max():g}, well above the ground round it. The camera "
            "is taken to have saturated there, so that counts as fire."
        )
    return hot | (patch & is_fire), doubtful | patch, notes


def _scale_of(known: Grid, unit: str, are_counts: bool) -> _Scale | None:
    coolest = np.percentile(_sample(known), 2)
    named = (scale for scale in _SCALES if says(unit, scale.words))
    fitting = (scale for scale in _SCALES if scale.ground[0] < coolest < scale.ground[1])
    return next(named, None) or (None if are_counts else next(fitting, None))


def _saturated(values: Grid, known: Grid, scale: _Scale | None) -> tuple[Mask, bool]:
    """The pixels that share the highest value, if it stands out; and whether as fire does."""
    top = known.max()
    least = top - (scale.per_degree_c * _SATURATED_WITHIN_C if scale else 0)
    patch = values >= least
    rest = _sample(known[known < least])
    if not rest.size or (patch.sum() < 2 and (scale or top not in (255, *FULL_SCALE))):
        return np.zeros(values.shape, bool), False
    ground = np.median(rest)
    if scale:
        excess = (top - ground) / scale.per_degree_c
        is_fire = excess >= _SATURATED_ABOVE_GROUND_C or top >= scale.of(_DOUBTFUL_C)
        return patch & (is_fire or excess >= _DOUBTFUL_ABOVE_GROUND_C), bool(is_fire)
    # Counts may start from any value, so the patch must also stand clear of the ground's own range.
    excess = top - ground - 3 * (np.percentile(rest, 75) - np.percentile(rest, 25))
    is_fire = excess >= _SATURATED_ABOVE_GROUND_SHARE * abs(ground)
    return patch & (excess >= _DOUBTFUL_ABOVE_GROUND_SHARE * abs(ground)), bool(is_fire)


def _sample(values: Grid) -> Grid:
    return values[:: len(values) // _MOST_SAMPLED + 1]
