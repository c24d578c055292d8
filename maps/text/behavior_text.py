"""Sentences on how fast and how hot the fire is, and on what its flames allow."""

from bisect import bisect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from maps.text.words import Units, bearing, compass_name, compass_point

FIRE_TYPES = ("no fire", "surface fire", "passive crown fire", "active crown fire")  # by number
NEARBY_M = 304.8
# 4 and 8 ft, after the fire characteristics chart (Andrews & Rothermel 1982, GTR INT-131).
ATTACK_LIMITS_M = (1.2192, 2.4384)
_ALLOWS = (
    "hand tools can work there",
    "too hot for hand tools, but engines and dozers can work there",
    "no direct attack",
)
_CAUSES = {
    "weather": "the weather brings head flames",
    "run": "if it is not stopped, the fire runs into flames",
}
_LONGEST_TOLD_M = 60.96  # Beyond it, Thomas's formula is not to be believed.
_CROWNS = {
    "surface fire": "No crown fire.",
    "passive crown fire": "Passive crown fire: trees torch.",
    "active crown fire": "Active crown fire: it runs from crown to crown.",
}


def attack_class(flame_length_m: float) -> int:
    """0 for hand tools, 1 for engines and dozers, and 2 for no direct attack."""
    return bisect(ATTACK_LIMITS_M, flame_length_m)


@dataclass(frozen=True)
class BehaviorText:
    fire: Mapping[str, Any]  # empty in a plan of release 0.1.0 or 0.2.0
    units: Units
    clock: Callable[[float], str]
    minute: float

    @property
    def title(self) -> str:
        place = self.fire.get("at", "smoke")
        return f"Fire behavior at the {place}, modelled for {self.clock(self.minute)}"

    def lines(self) -> Iterator[str]:
        if not self.fire:
            return
        if self.fire["flame_length_m"]:
            yield from self._head_and_flanks(self._head_class)
        else:
            yield "The fuel is too damp to carry fire now. It may smoulder, and run as it dries."
        yield from self._hotter_flames()

    def in_brief(self) -> str:
        """For a verdict, from which the rest may be out of sight."""
        return " ".join([next(self.lines()), *list(self._hotter_flames())[-1:]])

    def wind_shift(self) -> str:
        """Empty if none is coming."""
        if not (shift := self.fire.get("wind_shift")):
            return ""
        side = compass_name(shift["faces_deg"])
        part = (
            f"heel, on the {side},"
            if shift["flank"] == "heel"
            else f"{side} ({shift['flank']}) flank"
        )
        return (
            f"Wind shift: at about {self.clock(shift['minute'])} the {part} becomes the head, as "
            f"the wind turns to {self.units.speed(shift['speed_20ft_ms'])} from "
            f"{compass_point(shift['from_deg'])}. Warn anyone who works on that side."
        )

    @property
    def _head_class(self) -> int:
        fire = self.fire
        return len(ATTACK_LIMITS_M) if fire["crown_fire"] else attack_class(fire["flame_length_m"])

    def _hotter_flames(self) -> Iterator[str]:
        fire, head_class = self.fire, self._head_class
        if attack_class(nearby_m := fire["nearby_flame_length_m"]) > head_class:
            yield (
                f"Within {self.units.rough_length(NEARBY_M)}, a tenth of the fuel has head flames "
                f"of {self._flames(nearby_m)} or more: {_ALLOWS[attack_class(nearby_m)]}."
            )
        for later in fire["later_flames"]:
            if (later_class := attack_class(later["flame_length_m"])) > head_class:
                yield (
                    f"From about {self.clock(later['minute'])}, {_CAUSES[later['cause']]} of "
                    f"{self._flames(later['flame_length_m'])} or more: {_ALLOWS[later_class]}."
                )

    def _head_and_flanks(self, head_class: int) -> Iterator[str]:
        fire, rate = self.fire, self.units.spread_rate
        toward = fire["head_toward_deg"]
        way = "in every direction" if toward is None else f"toward {bearing(toward)}"
        yield (
            f"Head: {rate(fire['head_rate_ms'])} {way}, with flames of "
            f"{self._flames(fire['flame_length_m'])}: {_ALLOWS[head_class]}."
        )
        flank_m = fire["flank_flame_length_m"]
        yield (
            f"Flanks: {rate(fire['flank_rate_ms'])}, with flames of {self._flames(flank_m)}: "
            f"{_ALLOWS[attack_class(flank_m)]}."
        )
        if attack_class(flank_m) == len(ATTACK_LIMITS_M):
            yield "Whatever their orders say, crews must keep off any edge with such flames."
        if fire["slope_driven"]:
            yield "Slope, and not wind, sets the head: the fire runs uphill."
        reach = self.units.rough_length(fire["spotting_m"])
        spotting = f"Spotting up to {reach}." if fire["spotting_m"] else "No wind to carry embers."
        yield f"{_CROWNS[fire['fire_type']]} {spotting}"

    def _flames(self, metres: float) -> str:
        return "over " * (metres > _LONGEST_TOLD_M) + self.units.flame_length(
            min(metres, _LONGEST_TOLD_M)
        )
