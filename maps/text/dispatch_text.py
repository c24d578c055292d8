"""The run card, and each unit's way to the fire and out again, as sentences."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from maps.text.words import Units, compass_name, counted, degrees_minutes, listed, titled

_LONGEST_MARGIN_MINUTES = 60
_AT_HAND_M = 15
_FEWEST_STRUCTURES = 0.3
_LEAST_SMALLER = 0.05
_M_PER_INDEX = 0.03048  # of flame
_GROUNDED = {"darkness": "it is too dark for", "wind": "the wind is too strong for"}
_REFUGES = {
    "black": "the black",
    "bare ground": "bare ground",
    "farmland": "farmland (which may burn)",
    "built-up ground": "built-up ground (which may burn)",
    "road": "the road",
    "unburned ground": "unburned ground (no safety zone)",
}


def _one_of(line: str) -> str:
    return line[:-1].replace("_", " ")


def short_of(short: Mapping[str, int], grounded_by: Mapping[str, str]) -> str:
    lacking = listed([counted(count, _one_of(line)) for line, count in short.items()])
    causes = [f"{_GROUNDED[cause]} {line}" for line, cause in grounded_by.items()]
    if unfilled := [line.replace("_", " ") for line in short if line not in grounded_by]:
        causes.append(f"no more {' or '.join(unfilled)} can get there from the stations")
    return f"The card is short of {lacking}: {listed(causes)}."


def staged_of(staged: Mapping[str, Mapping[str, int]]) -> str:
    units = [
        f"{counted(count, _one_of(line))} from {station}"
        for line, stations in staged.items()
        for station, count in stations.items()
    ]
    return (
        f"Stage {listed(units)} well short of the fire: every way in lies in its path, "
        "so they are not counted on."
    )


def _why_chosen(choice: Mapping[str, Any]) -> str:
    cost = f"at about ${round(choice['dollars_an_hour'], -2):,.0f} an hour"
    held = f"{choice['held']} of {choice['trial_fires']} trial fires"
    if choice["is_likely_to_hold"]:
        return f"{cost}: the cheapest units that were found to stop {held}"
    return f"{cost}: they stop only {held}, and the high card does little better"


def _buys(further: Mapping[str, Any], trial_fires: int) -> str:
    gains = []
    if further["more_held"] > 0:
        gains.append(f"stops {further['more_held']} more of {trial_fires} trial fires")
    if further["fewer_structures"] >= _FEWEST_STRUCTURES:
        gains.append(f"keeps fire from {further['fewer_structures']:g} more structures on average")
    if further["smaller_share"] >= _LEAST_SMALLER:
        gains.append(f"leaves the typical fire {further['smaller_share']:.0%} smaller")
    unit = f"One more {_one_of(further['line'])}, at ${further['dollars_an_hour']:,.0f} an hour"
    return f"{unit}, {listed(gains) or 'buys nothing clear'}"


def refuge_name(kind: str, inputs: Mapping[str, Any]) -> str:
    is_inferred = kind == "road" and inputs["roads"] == "inferred"
    return "an inferred road" if is_inferred else _REFUGES[kind]


@dataclass(frozen=True)
class DispatchText:
    """Plans up to release 0.2.0 have no stations or roads."""

    inputs: Mapping[str, Any]
    units: Units
    clock: Callable[[float], str]

    def card(self, in_short: bool = False) -> Iterator[str]:
        if not (card := self.inputs.get("dispatch")):
            return
        why = "as asked"
        if (index := card["burning_index"]) is not None:
            why = f"by the day's fire danger: the burning index is {index:.0f}"
            if (above := card["level_above"]) is not None:
                why += f", above {above:g}"
            flames = self.units.flame_length(index * _M_PER_INDEX)
            why += f" (flames of {flames} or more in a quarter of the fuel near the smoke)" * (
                not in_short
            )
        if choice := card.get("choice"):
            why = _why_chosen(choice)
        yield f"{titled(card['level'])} dispatch, {why}" + "." * in_short
        if choice and not in_short:
            yield from (_buys(each, choice["trial_fires"]) for each in choice["further"])
        if card["staged"]:
            yield staged_of(card["staged"])
        if card["short"]:
            yield short_of(card["short"], card["grounded_by"])

    def doubts(self, settings: Mapping[str, Any]) -> Iterator[str]:
        has_crews = bool(self.inputs.get("crews"))
        if self.inputs.get("roads") == "inferred":
            yield (
                "Roads are inferred from the fuel map: side roads are missing, and some may be no "
                f"roads. {'Arrivals, parking and hose reach rest on them. ' * has_crews}"
                "Ingest --roads for the real ones."
            )
        elif self.inputs.get("roads") == "unknown" and has_crews:
            yield "No roads are known here, so engines are taken to have hose wherever they work."
        ways = (crew.get("way_in") for crew in self.inputs.get("crews", ()))
        if any(way and way["parking"] and way["guessed_m"] for way in ways):
            yield (
                "Beyond the known roads, crews are taken to drive "
                f"{settings['dispatch']['detour_factor']:g} times the straight line. That part of "
                "a route is not checked against the fire."
            )

    def aircraft(self) -> Iterator[str]:
        """One that cannot fly is given no time."""
        for group in ("helicopters", "tankers"):
            for each in self.inputs.get(group, ()):
                name = each["name"] + (f", from {each['station']}" if "station" in each else "")
                drops = (
                    f"a drop every {each['cycle_minutes']:.0f} minutes"
                    if group == "tankers"
                    else "drops"
                )
                drops += " outside the no-fly area" * ("smoke_in_no_fly" in self.inputs)
                start = each.get("flies_from_minute", each["first_drop_minute"])
                drops += f" from {self.clock(start)}"
                if "refuels" in each:
                    drops += "; away for fuel from {} to {}".format(
                        *map(self.clock, each["refuels"])
                    )
                if "grounded_by" in each:
                    later = f" at first; {drops}" * ("flies_from_minute" in each)
                    drops = f"grounded by {each['grounded_by']}{later}"
                yield f"{name}: {drops}"

    def crews(self) -> Iterator[str]:
        """Those that come and work alike share a line."""
        alike: dict[str, list[str]] = {}
        for crew in self.inputs.get("crews", ()):
            way = ""
            if way_in := crew.get("way_in"):
                by = f"{self.units.distance(crew['road_m'])} by road"
                if guessed_m := way_in["guessed_m"]:
                    by += f" ({self.units.distance(guessed_m)} of it guessed)"
                by = "by air" if way_in["by"] == "air" else by
                way = (
                    f"{crew['station']}, {by} in {crew['drive_minutes']:.0f} minutes and "
                    f"{_minutes_off_the_road(crew)} on {'tracks' if _is_dozer(crew) else 'foot'}; "
                )
            by_hand = ", by hand since the smoke is beyond its hose" * ("beyond_hose" in crew)
            rate = self.units.length(crew["line_m_per_hour"])
            words = (
                f"({crew['profile']}): {way}from {self.clock(crew['arrives_minute'])}, about "
                f"{rate} of line an hour in this fuel{by_hand}"
            )
            alike.setdefault(words, []).append(crew["name"])
        yield from (f"{listed(names)} {words}" for words, names in alike.items())

    def way_in(self, crew: Mapping[str, Any], stages: bool) -> str:
        """As an order."""
        smoke = degrees_minutes(**self.inputs["position"])
        stop_short = ", but stop well short of the fire, on a road that leads away from it"
        if not (way := crew.get("way_in")):
            return f"head for {smoke}{stop_short * stages}"
        start = f"from {crew['station']}"
        if not way["parking"]:
            return f"{start}, head for {smoke}{stop_short * stages}; no road is known there"
        place = degrees_minutes(**way["parking"])
        minutes = counted(_minutes_off_the_road(crew), "minute")
        walk = f", then {'track' if _is_dozer(crew) else 'walk'} {minutes} to the heel"
        if way["by"] == "air":
            return f"{start}, " + (
                f"fly toward the smoke at {smoke}, but land well clear of the fire"
                if stages
                else f"fly to open ground at {place} (unchecked){walk}"
            )
        roads = f" by {listed(way['roads'])}" * bool(way["roads"])
        roads += f", through {counted(way['gates'], 'gate')}," * bool(way["gates"])
        place += ", on an inferred road" * (self.inputs["roads"] == "inferred")
        order = f"toward {place}{stop_short}" if stages else f"to {place}{walk}"
        return f"{start}, drive{roads} {order}"

    def escape(self, escape: Mapping[str, Any], is_expected: bool) -> str:
        refuge = refuge_name(escape["refuge_is"], self.inputs)
        refuge += f" at {degrees_minutes(**escape['refuge'])}"
        if escape["stages"] and not escape["route_m"]:
            return f"the nearest refuge to wait at is {refuge}"
        way = (
            f"{self.units.rough_length(escape['route_m'])} {compass_name(escape['toward_deg'])} to "
            f"{refuge}; that takes {counted(max(round(escape['walk_minutes']), 1), 'minute')}"
        )
        anchor = degrees_minutes(**escape["anchor"])
        if escape["stages"]:
            too_near = ", and ends too near the flames" * escape["is_last_resort"]
            return f"if at the fire near {anchor}, the least bad way out is {way}{too_near}"
        margin = escape["margin_minutes"]
        minutes = f"{int(margin)} minutes" + " or more" * (margin >= _LONGEST_MARGIN_MINUTES)
        way = way if escape["route_m"] >= _AT_HAND_M else f"to {refuge}, which is at hand"
        return (
            f"from {'an anchor near' if is_expected else 'the anchor at'} {anchor}, escape {way}, "
            f"with a margin of {minutes} over a fast fire, embers aside"
        )


def _is_dozer(crew: Mapping[str, Any]) -> bool:
    return bool(crew["profile"] == "dozer")


def _minutes_off_the_road(crew: Mapping[str, Any]) -> int:
    return int(max(round(crew["walk_minutes"]), 1))
