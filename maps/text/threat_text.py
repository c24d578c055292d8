"""What the fire threatens and how soon, as sentences."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from maps.text.few_runs import FEWEST_RUNS
from maps.text.words import Units, compass_name, counted, degrees_minutes, listed, titled

NO_EVACUATION_ORDER = "This informs an evacuation order; it gives none."

_MOST_ROADS = 5
_AT_THE_SMOKE_M = 100


def chance_of(facts: Mapping[str, Any]) -> float:
    """With these resources; in a live mission, if the fire is not stopped."""
    planned = facts["p_reached_planned"]
    return float(planned if _is_known(planned) else facts["p_reached_no_action"])


def _is_known(chance: Any) -> bool:
    return chance is not None and bool(chance >= 0)  # A GIS file gives NaN.


@dataclass(frozen=True)
class ThreatText:
    """Plans up to release 0.2.0 list only their assets."""

    summary: Mapping[str, Any]
    units: Units
    clock: Callable[[float], str]

    @property
    def _threat(self) -> Mapping[str, Any]:
        return dict(self.summary.get("threat", {}))

    @property
    def _now(self) -> float | None:
        """None in a plan."""
        return self.summary.get("minute")

    @property
    def is_pressing(self) -> bool:
        return bool(self._threat.get("structures_possible"))

    @property
    def is_alarming(self) -> bool:
        return bool(self._threat.get("structures_likely"))

    def headline(self) -> str:
        if not self.is_pressing:
            return ""
        likely, possible = (self._threat[f"structures_{each}"] for each in ("likely", "possible"))
        reaches = f"may reach {counted(possible, 'structure')}"
        if likely:
            more = f", and may reach {possible - likely} more" * (possible > likely)
            reaches = f"is likely to reach {counted(likely, 'structure')}{more}"
        first = self._threat["first_minute"]
        if first <= (self._now or 0):
            soon = "It may be at the first already."
        else:
            soon = f"It could be at the first by {self.clock(first)}"
            soon += f", in {counted(max(round(first - (self._now or 0)), 1), 'minute')}."
        subject = "Fire" if self._now is None else "If it is not stopped, the fire"
        return f"{subject} {reaches}. {soon}"

    def doubts(self) -> Iterator[str]:
        """For under the headline: no building on the map is not no building there."""
        if not (threat := self._threat):
            return
        if not threat["mapped"]:
            yield "There is no building data here, so structures are not counted."
            return
        if not self.is_pressing and threat["groups"]:
            count = counted(sum(group["structures"] for group in threat["groups"]), "structure")
            yield f"With no attack, fire may reach {count}."
        if not threat["mapped_throughout"]:
            yield "Some ground that may burn has no building data, so there may be more structures."

    @property
    def title(self) -> str:
        return "Threatened, soonest first"

    def lines(self, most: int) -> Iterator[str]:
        """With at most so many groups of structures, and as many zones."""
        yield from self.structures(most)
        yield from self.zones_and_roads(most)

    def zones_and_roads(self, most: int) -> Iterator[str]:
        yield from self._zones(most)
        yield from self._roads()
        if self._threat.get("zones") or self._threat.get("roads"):
            yield NO_EVACUATION_ORDER

    def structures(self, most: int) -> Iterator[str]:
        assets = self.summary.get("assets_at_risk", [])
        if not (threat := self._threat):
            yield from (f"{asset['name']}: {self.risk(asset)}" for asset in assets[:most])
            yield from [f"and {len(assets) - most} more, on the map"] * (len(assets) > most)
            return
        groups = threat["groups"]
        yield from map(self._group, groups[:most])
        if rest := groups[most:]:
            count = counted(sum(group["structures"] for group in rest), "structure")
            yield f"Later: {count} in {counted(len(rest), 'more place')}, on the map"
        if remote := len(assets) - sum(group["structures"] for group in groups):
            more = "more " * bool(groups)
            few = "Fewer than one fire in ten" if self._has_enough_runs else "Hardly any fire"
            yield f"{few} reaches {counted(remote, f'{more}structure')}"
        elif threat["mapped"] and not groups:
            yield "No simulated fire reaches a mapped structure"
        if beyond := threat["structures_beyond_fuel"]:
            yield (
                f"Near this fire, the model cannot reach {counted(beyond, 'structure')} with no "
                f"wild fuel within {self.units.rough_length(60)}, though real embers can"
            )

    def _group(self, group: Mapping[str, Any]) -> str:
        where = "at the smoke"
        if group["distance_m"] > _AT_THE_SMOKE_M:
            side = compass_name(group["toward_deg"])
            where = f"{self.units.rough_length(group['distance_m'])} {side} of the smoke"
        place = group["road"] or group["zone"]
        likely, possible = group["likely"], group["possible"]
        counts = {
            "likely": likely,
            "possible": possible - likely,
            "only with no attack": group["structures"] - possible,
        }
        counts = {word: count for word, count in counts.items() if count}
        how_many = listed([f"{count} {word}" for word, count in counts.items()])
        how_many = how_many if len(counts) > 1 else next(iter(counts))
        first = group["first_minute" if possible else "first_minute_no_action"]
        names = f"; among them {listed(group['names'])}" * bool(group["names"])
        named = f"{place}, {where}" if place else titled(where)
        structures = counted(group["structures"], "structure")
        return f"{named}: {structures} ({how_many}), {self._from(first)}{names}"

    def _from(self, minute: float) -> str:
        return "from now" if minute <= (self._now or 0) else f"from {self.clock(minute)}"

    def _zones(self, most: int) -> Iterator[str]:
        zones = self._threat.get("zones", [])
        reached = [each for each in zones if chance_of(each) or each["p_reached_no_action"]]
        yield from (f"Evacuation zone {each['name']}: {self.risk(each)}" for each in reached[:most])
        if len(reached) > most:
            yield f"Later: {counted(len(reached) - most, 'more zone')}, on the map"
        if zones and not reached:
            yield "No simulated fire reaches an evacuation zone"

    def _roads(self) -> Iterator[str]:
        roads = self._threat.get("roads", [])
        is_inferred = self.summary["inputs"].get("roads") == "inferred"
        for road in roads[:_MOST_ROADS]:
            kind = "An inferred" if is_inferred else f"An unnamed {road['road_class']}"
            yield (
                f"{road['name'] or f'{kind} road'} may be cut {self._from(road['minute'])}, "
                f"at {degrees_minutes(**road['position'])}"
            )
        if len(roads) > _MOST_ROADS:
            yield f"Later: {counted(len(roads) - _MOST_ROADS, 'more road')}, on the map"

    def risk(self, facts: Mapping[str, Any]) -> str:
        courses = {"no_action": "if the fire is not stopped"}
        if _is_known(facts["p_reached_planned"]):
            courses = {"planned": "with these resources", "no_action": "without"}
        parts = []
        for course, label in courses.items():
            chance, minute = facts[f"p_reached_{course}"], facts[f"earliest_minute_{course}"]
            since = f" ({self._from(float(minute))})" if chance else ""
            parts.append(f"{chance:.0%} {label}{since}")
        return ", ".join(parts)

    @property
    def fast_end(self) -> str:
        """The fires that the earliest arrivals are those of. A live mission has ten."""
        return (
            "one simulated fire in ten" if self._has_enough_runs else "the fastest simulated fires"
        )

    @property
    def _has_enough_runs(self) -> bool:
        return bool(self.summary.get("outlook", {}).get("runs", 0) >= FEWEST_RUNS)

    def arrival(self, minute: float) -> str:
        """Of one of the lines of the map."""
        return f"By {self.clock(minute)} ({minute - (self._now or 0):.0f} min)"
