"""Sentences on the head's rate as somebody saw it, and what it made of the model."""

from collections.abc import Iterator, Mapping
from typing import Any

from maps.text.words import Units, listed

_AGREES_WITHIN = 1.1
_FAR_FROM_THE_MODEL = 10.0


def correction(size_up: Mapping[str, Any], units: Units, when: str) -> str:
    fuels = size_up["fuels"]
    seen = f"The head was seen at {units.spread_rate(size_up['spread_rate_ms'])} {when}"
    modelled = listed(
        [f"{units.spread_rate(each['modelled_rate_ms'])} in {each['fuel']}" for each in fuels]
    )
    if not (changed := [each for each in fuels if _times(each) > _AGREES_WITHIN]):
        return f"{seen}, and the model's {modelled} stands"
    factors = listed([f"{each['fuel']} at {_factor(each)} times" for each in changed])
    return f"{seen}, where the model has {modelled}. So it runs {factors} the model's rate"


def doubts(size_up: Mapping[str, Any]) -> Iterator[str]:
    if min(map(_times, size_up["fuels"])) > _FAR_FROM_THE_MODEL:
        yield (
            "The head's rate is over ten times faster or slower than the model's. Check its unit, "
            "the wind and the humidity. The fuel map may be wrong there."
        )


def _times(fuel: Mapping[str, Any]) -> float:
    return float(max(fuel["factor"], 1 / fuel["factor"]))


def _factor(fuel: Mapping[str, Any]) -> str:
    return f"{float(format(fuel['factor'], '.2g')):g}"
