"""Whether the fire will be held, or how it stands, and what that rests on."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from maps.text import wind_text
from maps.text.behavior_text import BehaviorText
from maps.text.dispatch_text import DispatchText
from maps.text.few_runs import FEWEST_RUNS
from maps.text.size_up_text import SizeUpText
from maps.text.threat_text import ThreatText
from maps.text.words import Units, compass_point, counted, listed

_MOST_NAMED = 3
# Shares of the simulated fires that are held.
_MAY_HOLD = 0.5
_LIKELY_TO_HOLD = 0.8
_NO_LARGER = 1.05


class VerdictText:
    def __init__(
        self, summary: Mapping[str, Any], units: Units, clock: Callable[[float], str]
    ) -> None:
        self.summary = summary
        self.inputs = summary["inputs"]
        self.outlook = summary.get("outlook", {})
        self.units = units
        self.clock = clock
        self.behavior = BehaviorText(
            summary.get("fire_behavior", {}), units, clock, summary.get("minute", 0)
        )
        self.threat = ThreatText(summary, units, clock)
        self.size_up = SizeUpText(
            self.inputs.get("size_up", {}), units.spread_rate, clock, summary.get("minute", 0)
        )
        self._is_plan = "first_orders" in summary

    @property
    def is_alarming(self) -> bool:
        return bool(
            self.threat.is_alarming or self.beyond_validation() or self._pulled_off()
        ) or bool(
            self._held_to_count_on < _MAY_HOLD
            if self.outlook
            else not self._is_plan and self.summary["status"]["state"] == "outgrown"
        )

    @property
    def is_reassuring(self) -> bool:
        is_lost_if_kept = self.outlook.get("at_the_seen_rate", {}).get("p_held", 1) < _MAY_HOLD
        if self.threat.is_pressing or self.size_up.warning() or is_lost_if_kept:
            return False
        if self._is_plan:
            return bool(self.outlook) and self._held_to_count_on >= _LIKELY_TO_HOLD
        return bool(self.summary["status"]["state"] == "contained")

    def headline(self) -> str:
        """Life comes first: crews who must get out, and then structures."""
        first = self._pulled_off(), self.threat.headline(), self.prospect()
        return " ".join(filter(None, dict.fromkeys([*first, *self.warnings()])))

    def warnings(self) -> list[str]:
        on_the_rate = self.at_the_seen_rate(), self.size_up.warning()
        on_the_wind = self.behavior.wind_shift(), self.beyond_validation()
        return list(filter(None, (self._pulled_off(), *on_the_rate, *on_the_wind)))

    def at_the_seen_rate(self) -> str:
        if not (kept := self.outlook.get("at_the_seen_rate")):
            return ""
        size = "at least " * kept["left_map"] + self.units.area(kept["typical_acres"])
        return (
            "That counts on the head slowing, as fast heads often do. If it keeps the rate that "
            f"was seen, they stop {self.stopped(kept, kept['runs'])}, and the "
            f"{'typical ' * (kept['runs'] > 1)}fire is {size}."
        )

    def stopped(self, figures: Mapping[str, Any], runs: int) -> str:
        """Like "7 of 20 (3 at 10 acres or less)"."""
        share = f"{round(figures['p_held'] * runs)} of {runs}"
        if not (figures["p_held"] and "p_ten_acres" in figures):
            return share
        return f"{share} ({round(figures['p_ten_acres'] * runs)} at {self.units.class_c} or less)"

    def _pulled_off(self) -> str:
        """Of the crews that have arrived, in a live mission."""
        arrivals = {each["name"]: each["arrives_minute"] for each in self.inputs.get("crews", ())}
        names = [
            each["crew"]
            for each in (self.summary.get("orders") or {}).get("crews", ())
            if each.get("escape", {}).get("stages")
            and arrivals[each["crew"]] <= self.summary["minute"]
        ]
        who = listed(names) if 0 < len(names) <= _MOST_NAMED else f"{len(names)} crews"
        return f"Get {who} off the fire's edge: see their orders." if names else ""

    def beyond_validation(self) -> str:
        return wind_text.beyond_validation(self.summary.get("beyond_validation", ()), self.units)

    def prospect(self) -> str:
        if not self._is_plan:
            return str(self.summary["status"]["words"])
        if not self.outlook:
            return "Whether these resources can hold the fire is not known yet."
        held = self.outlook["planned"]["p_held"]
        runs = self.outlook["runs"]
        so_far = " so far" * ("least_p_held" in self.outlook)
        share = f"They stop {round(held * runs)} of {counted(runs, 'simulated fire')}{so_far}."
        if runs < FEWEST_RUNS:
            share += " That is too few runs to rely on."
        if held < _MAY_HOLD:
            advice = "Order more resources now."
            return f"These resources are unlikely to hold the fire. {share} {advice}"
        if self._held_to_count_on < _MAY_HOLD:
            return f"It is too early to count on these resources. {share}"
        odds = "are likely to" if self._held_to_count_on >= _LIKELY_TO_HOLD else "may"
        return f"These resources {odds} hold the fire. {share}"

    @property
    def _held_to_count_on(self) -> float:
        """A few lucky runs must not pass for a fire that is held."""
        held = float(self.outlook.get("least_p_held", self.outlook["planned"]["p_held"]))
        return held if self.outlook["runs"] >= FEWEST_RUNS else min(held, _MAY_HOLD)

    def details(self) -> Iterator[str]:
        planned = self.outlook.get("planned", {})
        if planned.get("p_held") and "p_ten_acres" in planned:
            runs = self.outlook["runs"]
            small = round(planned["p_ten_acres"] * runs)
            yield f"The resources stop {small} of the {runs} at {self.units.class_c} or less."
        if self.summary.get("status", {}).get("p_contained", 0) >= _MAY_HOLD:
            yield "The chance of containment was checked only against simulated fires."
        yield from self.threat.doubts()
        if "typical_acres" not in planned:  # Release 0.1.0 gave only means.
            return
        runs = self.outlook["runs"]
        at_least = "at least " * bool(left := round(planned["p_left_map"] * runs))
        large = f", and one in ten exceeds {self.units.area(planned['p90_acres'])}"
        yield (
            f"The typical fire is {at_least}{self.units.area(planned['typical_acres'])} at "
            f"{self.clock(self.outlook['minutes'])}{large * (runs >= FEWEST_RUNS)}."
        )
        if left:
            yield f"Those sizes are lower bounds, since {counted(left, 'fire')} left the map."
        if wet := round(planned.get("p_held_by_water_alone", 0) * self.outlook["runs"]):
            yield f"In {wet} of those stopped, some edge is held by water alone and can rekindle."
        yield from self.what_would_hold()
        yield from self._unchecked()

    def _unchecked(self) -> Iterator[str]:
        limits = self.outlook.get("beyond_real_outcomes", {})
        words = {
            "fuel": "in {}".format,
            "acres": lambda most: f"of over {self.units.area(most)} at the attack",
            "spread_rate_ms": lambda most: f"seen at over {self.units.spread_rate(most)}",
        }
        if parts := [say(limits[what]) for what, say in words.items() if what in limits]:
            unlike = ", or ".join(parts)
            yield f"The chance of holding was not checked on real fires {unlike}, and may be lower."

    def premises(self) -> Iterator[str]:
        """What the verdict rests on, for a map whose conditions may be out of sight."""
        wind, moisture = self.inputs["wind"], self.inputs["moisture"]
        is_mean = wind["kind"] in ("hourly", "daily") and not wind.get("is_followed")
        if is_mean or self._is_plan:
            wet = {"given": "", "assumed": " (assumed)"}.get(
                moisture["source"], " (from the humidity)"
            )
            yield (
                f"It rests on {self.units.speed(wind['speed_20ft_ms'])} from "
                f"{compass_point(wind['from_deg'])}{' (a seasonal mean, not today’s)' * is_mean} "
                f"and 1 h fuel at {moisture['percent'][0]:g}%{wet}."
            )
        if correction := self.size_up.correction():
            yield f"{correction}."
        if self.outlook and self.outlook["planned"]["p_held"] >= _MAY_HOLD:
            fought, alone = (self.outlook[key]["mean_acres"] for key in ("planned", "no_action"))
            if alone <= _NO_LARGER * fought:
                yield "The fires are no larger if left alone: the fuel stops them, not the attack."
        if self.inputs.get("smoke_in_no_fly"):
            yield "The smoke is in a no-fly area, where nothing is dropped and no drone looks."
        yield from wind_text.shelter_or_exposure(self.inputs, self.units)
        yield from DispatchText(self.inputs, self.units, self.clock).card(in_short=True)

    def what_would_hold(self) -> Iterator[str]:
        if more := self.outlook.get("reinforcement"):
            added = listed([counted(count, kind) for kind, count in more["added"].items()])
            share = self.stopped(more, more["runs"])
            if more["p_held"] >= _MAY_HOLD:
                yield f"Add {added}, and they stop {share}."
            else:
                yield f"Even with {added} more, they stop {share}: prepare for extended attack."
