"""Sentences about a plan or a live mission. The terminal, the map and the briefing share them."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import zip_longest
from typing import Any

from maps.words import DISCLAIMER, Units, bearing, counted, degrees_minutes, position

_FEWEST_RUNS = 20
# Shares of the simulated fires that are held.
_MAY_HOLD = 0.5
_LIKELY_TO_HOLD = 0.8
_CLASS_C_ACRES = 10
_ACTIONS = {
    "take off": "take off at",
    "pass": "fly by",
    "look": "look at",
    "wait": "stand clear at",
    "land": "land at",
}


class BriefingText:
    """`summary` is what `plan.json` holds."""

    def __init__(self, summary: Mapping[str, Any]) -> None:
        self.summary = summary
        self.inputs = summary["inputs"]
        self.outlook = summary.get("outlook", {})
        self.units = Units(self.inputs["units"])
        self.start = datetime.fromisoformat(self.inputs["time"])

    @property
    def title(self) -> str:
        synthetic = " on synthetic ground" if self.inputs["region"]["synthetic"] else ""
        live = "Simulated drill" if self.summary.get("is_drill") else "Live mission"
        return f"{'Mission plan' if self.outlook else live}{synthetic}, {self.start:%d %b %Y %H:%M}"

    @property
    def orders_title(self) -> str:
        if "orders" not in self.summary:
            return "First orders"
        start, end = (self.clock(self.summary[key]) for key in ("minute", "until_minute"))
        return "Orders" if start == end else f"Orders for {start} to {end}"

    @property
    def is_alarming(self) -> bool:
        return bool(
            self.outlook["planned"]["p_held"] < _MAY_HOLD
            if self.outlook
            else self.summary["status"]["state"] == "outgrown"
        )

    def everything(self) -> list[str]:
        table = ["; ".join(row) for row in self.outlook_table()]
        return [
            self.title,
            self.verdict(),
            *self.orders(),
            *table,
            *self.cautions(),
            *self.assets(8),
            *self.conditions(),
            *self.assumptions(),
        ]

    def picture_caption(self) -> str:
        return f"{self.title}\nA model's result. {DISCLAIMER}"

    def assumptions(self) -> Iterator[str]:
        settings = self.summary["settings"]
        smallest, largest = (
            self.units.area(settings["scenario"][f"first_fire_{end}_acres"])
            for end in ("min", "max")
        )
        error = self.units.length(settings["scenario"]["report_error_m"])
        if "perimeter" not in self.inputs:
            yield (
                "The fire starts at "
                f"{smallest if smallest == largest else f'{smallest} to {largest}'}, "
                f"typically {error} from the report."
            )
        yield (
            "One wind blows everywhere. "
            "Fire driven by strong wind and embers runs far beyond this model."
        )
        yield "No ground crews act, and what a drop achieves is assumed, not measured."
        if "canopy_cover" not in self.inputs["region"]["sources"]:
            yield (
                "The region has no canopy layers: trees give no shelter from wind, "
                "and crowns do not burn."
            )
        yield DISCLAIMER

    def sources(self) -> Iterator[str]:
        region = self.inputs["region"]
        yield f"{region['name']}: " + "; ".join(
            f"{layer.replace('_', ' ')} from {source}"
            for layer, source in region["sources"].items()
        )
        yield (
            f"geofire {self.summary['geofire_version']}, "
            f"policy {self.summary['settings']['policy']}, seed {self.summary['seed']}"
        )

    def conditions(self) -> Iterator[str]:
        wind = self.inputs["wind"]
        moisture = self.inputs["moisture"]
        if self.inputs["region"]["synthetic"]:
            yield "Synthetic sample data: this is not real ground."
        yield f"Smoke at {position(self.inputs['position'])}"
        assumed = " (assumed)" if self.inputs["time_is_assumed"] else ""
        yield f"Start {self.start:%Y-%m-%d %H:%M} local time{assumed}"
        origin = {
            "typed": "as typed",
            "reported": "as last reported",
            "hourly": f"the mean for this season and hour in {wind['source']}",
            "daily": f"the mean for this season in {wind['source']}",
            "forecast": f"from {wind['source']}",
        }
        yield (
            f"Wind {self.units.speed(wind['speed_20ft_ms'])} from {bearing(wind['from_deg'])} "
            f"at 20 ft, {origin[wind['kind']]}"
        )
        percent = ", ".join(f"{part:g}" for part in moisture["percent"])
        yield f"Fuel moisture {percent}% ({moisture['source']})"
        if (dip := self.inputs["dip"]) and self.inputs["helicopters"]:
            place = f" at {degrees_minutes(**dip['position'])}" if dip["position"] else ""
            cycles = " and ".join(
                f"{each['cycle_minutes']:.1f}" for each in self.inputs["helicopters"]
            )
            yield (
                f"Dip site {self.units.distance(dip['distance_m'])} away{place} ({dip['source']}): "
                f"a drop every {cycles} minutes"
            )

    def clock(self, minute: float) -> str:
        return f"{self.start + timedelta(minutes=round(minute)):%H:%M}"

    def orders(self, *, every_look: bool = False) -> Iterator[str]:
        orders = self.summary.get("orders") or self.summary["first_orders"]
        if not (orders["drones"] or orders["helicopters"]):
            yield (
                "None: the mission is over."
                if self.summary.get("is_over")
                else "No aircraft can fly."
            )
        for helicopter in orders["helicopters"]:
            name = _title(helicopter["aircraft"])
            yield from (f"{name}: {self.drop(drop)}" for drop in helicopter["drops"])
            if not helicopter["drops"]:
                yield f"{name}: {self._without_a_drop(helicopter['aircraft'])}"
        for drone in orders["drones"]:
            name = _title(drone["aircraft"])
            waypoints = drone["waypoints"]
            if every_look and waypoints:
                yield f"{name}:"
                yield from (f"  {line}" for line in self._route(waypoints))
            else:
                yield f"{name}: {self._route_in_short(waypoints)}"

    def _without_a_drop(self, name: str) -> str:
        due = next(
            each["first_drop_minute"] for each in self.inputs["helicopters"] if each["name"] == name
        )
        if due <= self.summary.get("minute", 0) + 1:
            return "hold"
        return (
            f"launch, fill and head for {_place(self.inputs['position'])}; "
            f"drop orders follow for {self.clock(due)}"
        )

    def _route(self, waypoints: Sequence[Mapping[str, Any]]) -> Iterator[str]:
        for each, then in zip_longest(waypoints, waypoints[1:]):
            if each["action"] != "pass" or not then or _place(then) != _place(each):
                yield f"{self.clock(each['minute'])} {_ACTIONS[each['action']]} {_place(each)}"

    def _route_in_short(self, waypoints: Sequence[Mapping[str, Any]]) -> str:
        if looks := [waypoint for waypoint in waypoints if waypoint["action"] == "look"]:
            more = f", then at {len(looks) - 1} more points on its route" if len(looks) > 1 else ""
            return f"look at {_place(looks[0])} at {self.clock(looks[0]['minute'])}{more}"
        if not waypoints:
            return "stay at base"
        last = waypoints[-1]
        return "return to base" if last["action"] == "land" else f"fly toward {_place(last)}"

    def drop(self, drop: Mapping[str, Any]) -> str:
        order = f"drop at {_place(drop)} at {self.clock(drop['minute'])}"
        if "heading_deg" in drop:
            order += (
                f", a line of {self.units.length(drop['length_m'])} on heading "
                f"{round(drop['heading_deg']) % 360:03} true"
            )
        return order

    def verdict(self) -> str:
        if not self.outlook:
            return str(self.summary["status"]["words"])
        held = self.outlook["planned"]["p_held"]
        runs = self.outlook["runs"]
        share = f"It stops {round(held * runs)} of {counted(runs, 'simulated fire')}."
        if runs < _FEWEST_RUNS:
            share += " That is too few to rely on."
        if held < _MAY_HOLD:
            return f"This fleet is unlikely to hold the fire. {share} Order more resources now."
        odds = "is likely to" if held >= _LIKELY_TO_HOLD else "may"
        return f"This fleet {odds} hold the fire. {share}"

    def fleet_changes(self) -> Iterator[str]:
        for name, figures in self.summary.get("other_fleets", {}).items():
            change = figures["change"]["mean_acres"]
            low, high = figures["change"]["mean_acres_ci95"] or (-1, 1)
            effect = (
                f"{'saves' if change < 0 else 'adds'} {self.units.area(abs(change))} on "
                "the same fires"
            )
            yield (
                f"{name.capitalize()} "
                f"{'makes no clear difference' if low <= 0 <= high else effect}."
            )

    def assets(self, most: int) -> Iterator[str]:
        assets = self.summary.get("assets_at_risk", [])
        yield from (f"{asset['name']}: {self.risk(asset)}" for asset in assets[:most])
        if len(assets) > most:
            yield f"and {len(assets) - most} more, in plan.json and on the map"

    def risk(self, asset: Mapping[str, Any]) -> str:
        parts = []
        for course, label in (("planned", "with aircraft"), ("no_action", "without")):
            chance = asset[f"p_reached_{course}"]
            minute = asset[f"earliest_minute_{course}"]
            parts.append(
                f"{chance:.0%} {label}" + (f" (from {self.clock(float(minute))})" if chance else "")
            )
        return ", ".join(parts)

    def outlook_title(self) -> str:
        if not self.outlook:
            return "Notes"
        runs = self.outlook["runs"]
        return (
            f"Outlook at {self.outlook['minutes']:g} minutes, "
            f"from {counted(runs, 'simulated fire')}"
        )

    def outlook_table(self) -> Iterator[tuple[str, str, str]]:
        if not self.outlook:
            return
        units = self.units
        yield (
            "",
            f"Mean {units.area_unit} (95% interval)",
            f"Chance of class C ({units.area(_CLASS_C_ACRES).replace('.0', '')} or more)",
        )
        for name, figures in {
            "With aircraft": self.outlook["planned"],
            "No aircraft": self.outlook["no_action"],
            **{name.capitalize(): each for name, each in self.summary["other_fleets"].items()},
        }.items():
            size = units.area_number(figures["mean_acres"])
            if figures["mean_acres_ci95"]:
                size += " ({} to {})".format(*map(units.area_number, figures["mean_acres_ci95"]))
            yield (
                name,
                size,
                "{:.0%} ({:.0%} to {:.0%})".format(
                    figures["p_class_c"], *figures["p_class_c_ci95"]
                ),
            )

    def cautions(self) -> Iterator[str]:
        planned, no_action = (
            self.outlook[key]["p_left_map"] if self.outlook else 0
            for key in ("planned", "no_action")
        )
        if planned or no_action:
            yield (
                f"Sizes are lower bounds: {planned:.0%} of fires left the map with aircraft, "
                f"and {no_action:.0%} without."
            )
        if self.summary["settings"]["preset"] == "paper":
            yield "The paper preset's drop is far larger than a real helicopter's."
        yield from self.summary.get("notes", ())


def _place(point: Mapping[str, Any]) -> str:
    return degrees_minutes(point["latitude"], point["longitude"])


def _title(name: str) -> str:
    return name[:1].upper() + name[1:]
