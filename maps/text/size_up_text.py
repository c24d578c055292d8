"""Sentences on the head's rate as somebody saw it, and what it made of the model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from maps.text.words import listed

_AGREES_WITHIN = 1.1
_FAR_SLOWER, _FAR_FASTER = 5.0, 10.0  # times


@dataclass(frozen=True)
class SizeUpText:
    """Each sentence is empty if there is nothing to say."""

    size_up: Mapping[str, Any]
    rate: Callable[[float], str]
    clock: Callable[[float], str]
    now: float = 0.0

    def correction(self) -> str:
        if not (size_up := self.size_up):
            return ""
        when, rate = self.clock(size_up["minute"]), self.rate(size_up["spread_rate_ms"])
        seen = f"At {when} the head was seen to run {rate}"
        modelled = listed(
            [
                f"{self.rate(each['modelled_rate_ms'])} in {each['fuel']}"
                for each in size_up["fuels"]
            ]
        )
        factors = [
            f"by {float(format(each['factor'], '.2g')):g} in {each['fuel']}"
            for each in size_up["fuels"]
            if max(each["factor"], 1 / each["factor"]) > _AGREES_WITHIN
        ]
        if not factors:
            return f"{seen}, which fits the model's {modelled}"
        words = f"{seen}; the model has {modelled}. So its rates are multiplied {listed(factors)}"
        if (lapses := size_up["lapses_minute"]) is None:
            return words
        return f"{words}, until the wind rises at {self.clock(lapses)}"

    def warning(self) -> str:
        """Of a head so far from the model's that something is likely to be wrong."""
        factors = [each["factor"] for each in self.size_up.get("fuels", ())] or [1]
        if min(factors) > _FAR_FASTER:
            return (
                "The head's rate is far faster than the mapped fuel should give. Other fuel keeps "
                "the model's rate, so the fire may be far larger than shown. Check the position."
            )
        lapses = self.size_up.get("lapses_minute")
        if (lapses is not None and lapses <= self.now) or max(factors) * _FAR_SLOWER > 1:
            return ""
        return (
            "The head's rate is far slower than this fuel and weather should give. If it is "
            "wrong, or the fire picks up, the fire will be far larger than shown."
        )
