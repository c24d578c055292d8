"""Orders for aircraft and crews, as sentences."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from maps.text.dispatch_text import DispatchText
from maps.text.words import Units, counted, degrees_minutes, listed, titled

_ACTIONS = {
    "take off": "take off at",
    "pass": "fly by",
    "look": "look at",
    "wait": "stand clear at",
    "land": "land at",
}
_GROUNDED = {"darkness": "it is too dark to drop", "wind": "the wind is above its limit"}
_CREWS_ORDERS = ("wait", "tactic", "line", "escape")


class Order(NamedTuple):
    who: str
    words: str
    kind: str  # wait, tactic, drop, line, escape or route
    points: Sequence[Mapping[str, Any]] = ()  # each with its latitude, longitude and minute


@dataclass(frozen=True)
class OrderText:
    """Plans of release 0.1.0 list no tankers or crews."""

    summary: Mapping[str, Any]
    units: Units
    clock: Callable[[float], str]

    @property
    def _orders(self) -> Any:
        return self.summary.get("orders") or self.summary["first_orders"]

    @property
    def _dispatch(self) -> DispatchText:
        return DispatchText(self.summary["inputs"], self.units, self.clock)

    def lines(self, *, every_look: bool) -> Iterator[str]:
        if not any(self._orders.values()):
            is_over = self.summary.get("is_over")
            yield "None: the mission is over." if is_over else "No aircraft can fly."
        crews = {each["crew"] for each in self._orders.get("crews", ())}
        for are_crews, orders in groupby(self.each(), lambda order: order.who in crews):
            for order in _shared(orders) if are_crews else orders:
                if every_look and order.kind == "route" and order.points:
                    yield f"{titled(order.who)}:"
                    yield from (f"  {line}" for line in self._route(order.points))
                else:
                    yield f"{titled(order.who)}: {order.words}"

    def each(self) -> Iterator[Order]:
        for group in ("helicopters", "tankers"):
            for aircraft in self._orders.get(group, ()):
                who = aircraft["aircraft"]
                waiting = "" if aircraft["drops"] else self._without_a_drop(aircraft, group)
                own = self._own(group, who) if aircraft["drops"] else {}
                if "station" in own and not self.summary.get("minute"):
                    yield Order(who, f"{_launch(own, group)} and head for the fire", "wait")
                yield from _before_the_work(who, aircraft, waiting)
                yield from (Order(who, self.drop(at), "drop", [at]) for at in aircraft["drops"])
        for crew in self._orders.get("crews", ()):
            who, line, escape = crew["crew"], crew.get("line"), crew.get("escape")
            waiting = "" if line else self._crew(crew)
            if _stages(crew) and "follow for" not in waiting:
                waiting = ""
            own = self._own("crews", who)
            if line and own.get("way_in") and own["arrives_minute"] > self.summary.get("minute", 0):
                yield Order(who, self._dispatch.way_in(own, stages=False), "wait")
            yield from _before_the_work(who, crew, waiting)
            if line:
                yield Order(who, self._crew(crew), "line", [line])
            if escape and escape["refuge"]:
                is_expected = not (line and line["length_m"])
                yield Order(who, self._dispatch.escape(escape, is_expected), "escape")
        for drone in self._orders["drones"]:
            route = drone["waypoints"]
            yield Order(drone["aircraft"], self._route_in_short(route), "route", route)

    def drop(self, drop: Mapping[str, Any]) -> str:
        order = f"drop at {_place(drop)} at {self.clock(drop['minute'])}"
        if drop.get("length_m") == 0:
            return f"{order}, which makes no line"
        if "width_m" in drop and drop["length_m"] <= drop["width_m"]:
            return f"{order}, a spot drop"
        if "heading_deg" in drop:
            order += (
                f", a line of {self.units.length(drop['length_m'])} on heading "
                f"{round(drop['heading_deg']) % 360:03} true"
            )
        return order

    def _own(self, group: str, name: str) -> Mapping[str, Any]:
        return next(each for each in self.summary["inputs"][group] if each["name"] == name)

    def _without_a_drop(self, aircraft: Mapping[str, Any], group: str) -> str:
        own = self._own(group, aircraft["aircraft"])
        if (cause := aircraft.get("grounded_by")) in _GROUNDED:
            if "flies_from_minute" not in own:
                return f"stand down; {_GROUNDED[cause]}"
            start = self.clock(own["flies_from_minute"])
            return f"stand by, and be at the fire by {start}; until then {_GROUNDED[cause]}"
        if cause:
            back = f", and be back by {self.clock(own['refuels'][1])}" if "refuels" in own else ""
            return f"leave to refuel{back}"
        if _stages(aircraft):
            return "stand by, as the commander says"
        due = own["first_drop_minute"]
        if due <= self.summary.get("minute", 0) + 1:
            hold = "hold" if group == "helicopters" else "reload if empty, then hold"
            return hold + ", but drop on any open edge that you see" * bool(aircraft.get("tactic"))
        ready = _launch(own, group)
        smoke = _place(self.summary["inputs"]["position"])
        if self.summary["inputs"].get("smoke_in_no_fly"):
            return f"{ready} and hold outside the no-fly area that covers the smoke at {smoke}"
        return f"{ready} and head for {smoke}; drop orders follow for {self.clock(due)}"

    def _crew(self, crew: Mapping[str, Any]) -> str:
        own = self._own("crews", crew["crew"])
        limit = f"flames under {self.units.length(own['flame_limit_m'], decimals_in_m=1)}"
        if not (line := crew.get("line")):
            if own["arrives_minute"] <= self.summary.get("minute", 0):
                return "no further orders"
            way = self._dispatch.way_in(own, _stages(crew))
            if _stages(crew):
                return way
            return f"{way}; line orders follow for {self.clock(own['arrives_minute'])}"
        start = f"from {self.clock(line['minute'])}"
        if end := line.get("ahead_to"):
            return (
                f"{start}, go round the fire and build line ahead of it, from {_place(line)} to "
                f"{_place(end)}: about {self.units.length(line['length_m'])} by "
                f"{self.clock(line['until_minute'])}; post a lookout, and leave if fire gets near"
            )
        if self.summary.get("status", {}).get("state") == "contained" and not line["length_m"]:
            return f"{start}, patrol the line and mop up"
        if not line["length_m"] and (crew.get("escape") or {}).get("anchor") == _position(line):
            return f"{start}, work the edge from the anchor at {_place(line)}, only on {limit}"
        if not line["length_m"]:
            return (
                f"{start}, come in behind the fire, near {_place(line)}; "
                f"build line only from an anchor at its heel, and on {limit}"
            )
        return (
            f"{start}, build line along the edge from the anchor at {_place(line)}, "
            f"only on {limit}: about {self.units.length(line['length_m'])} "
            f"by {self.clock(line['until_minute'])}"
        )

    def _route(self, waypoints: Sequence[Mapping[str, Any]]) -> Iterator[str]:
        places = ["", *map(_place, waypoints), ""]
        for each, before, then in zip(waypoints, places, places[2:], strict=False):
            # A pass at the place of the waypoint before or after it is only an arrival or a climb.
            if each["action"] != "pass" or _place(each) not in (before, then):
                yield f"{self.clock(each['minute'])} {_ACTIONS[each['action']]} {_place(each)}"

    def _route_in_short(self, waypoints: Sequence[Mapping[str, Any]]) -> str:
        actions = [waypoint["action"] for waypoint in waypoints]
        if "land" in actions[:-1] and "look" not in actions[: (landing := actions.index("land"))]:
            return (
                f"return to base, land at {self.clock(waypoints[landing]['minute'])} and swap the "
                f"battery; then {self._route_in_short(waypoints[landing + 1 :])}"
            )
        if looks := [waypoint for waypoint in waypoints if waypoint["action"] == "look"]:
            more = f", then at {counted(len(looks) - 1, 'more point')} on its route" * (
                len(looks) > 1
            )
            return f"look at {_place(looks[0])} at {self.clock(looks[0]['minute'])}{more}"
        if not waypoints:
            return "stay at base"
        last = waypoints[-1]
        return "return to base" if last["action"] == "land" else f"fly toward {_place(last)}"


def _stages(unit: Mapping[str, Any]) -> bool:
    """For want of a margin, or because the commander says so."""
    is_told_to = (unit.get("tactic") or {}).get("words", "").startswith("stage")
    return bool(is_told_to or (unit.get("escape") or {}).get("stages"))


def _launch(own: Mapping[str, Any], group: str) -> str:
    ready = "launch, fill" if group == "helicopters" else "load, launch"
    return f"from {own['station']}, {ready}" if "station" in own else ready


def _before_the_work(who: str, orders: Mapping[str, Any], waiting: str) -> Iterator[Order]:
    """One who has nothing to do yet is told what to expect, and one who holds is told nothing."""
    if waiting:
        yield Order(who, waiting, "wait")
    if (tactic := orders.get("tactic")) and (not waiting or "follow for" in waiting):
        words = f"{'expect to ' if waiting else ''}{tactic['words']}; {tactic['reason']}"
        yield Order(who, words, "tactic")


def _shared(orders: Iterable[Order]) -> Iterator[Order]:
    """Crews that are told the same are told together, a kind of order at a time."""
    told: dict[tuple[str, str], list[str]] = {}
    for order in orders:
        told.setdefault((order.kind, order.words), []).append(order.who)
    for kind, words in sorted(told, key=lambda each: _CREWS_ORDERS.index(each[0])):
        yield Order(listed(told[kind, words]), words, kind)


def _position(point: Mapping[str, Any]) -> dict[str, float]:
    return {key: point[key] for key in ("latitude", "longitude")}


def _place(point: Mapping[str, Any]) -> str:
    return degrees_minutes(point["latitude"], point["longitude"])
