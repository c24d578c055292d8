"""Sentences about a plan or a live mission. The terminal, the map and the briefing share them."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any

from maps import wind_text
from maps.order_text import Order, OrderText
from maps.words import DISCLAIMER, Units, bearing, compass_point, counted, degrees_minutes, position

_FEWEST_RUNS = 20
# Shares of the simulated fires that are held.
_MAY_HOLD = 0.5
_LIKELY_TO_HOLD = 0.8
_CLASS_C_ACRES = 10
_NO_LARGER = 1.05


class BriefingText:
    """`summary` is what `plan.json` holds."""

    def __init__(self, summary: Mapping[str, Any]) -> None:
        self.summary = summary
        self.inputs = summary["inputs"]
        self.outlook = summary.get("outlook", {})
        self.units = Units(self.inputs["units"])
        self.start = datetime.fromisoformat(self.inputs["time"])
        self._orders = OrderText(summary, self.units, self.clock)

    @property
    def title(self) -> str:
        synthetic = " on synthetic ground" if self.inputs["region"]["synthetic"] else ""
        live = "Ended mission" if self.summary.get("is_over") else "Live mission"
        live = "Simulated drill" if self.summary.get("is_drill") else live
        return f"{'Mission plan' if self.is_plan else live}{synthetic}, {self.start:%d %b %Y %H:%M}"

    @property
    def is_plan(self) -> bool:
        """While it is being made, it may have no outlook yet, or only some of its runs."""
        return "first_orders" in self.summary

    @property
    def is_practice(self) -> bool:
        return bool(self.summary.get("is_drill") or self.inputs["region"]["synthetic"])

    @property
    def orders_title(self) -> str:
        if self.is_plan:
            return "First orders"
        start, end = (self.clock(self.summary[key]) for key in ("minute", "until_minute"))
        return "Orders" if start == end else f"Orders for {start} to {end}"

    @property
    def is_alarming(self) -> bool:
        return bool(self.beyond_validation()) or bool(
            self._held_to_count_on < _MAY_HOLD
            if self.outlook
            else not self.is_plan and self.summary["status"]["state"] == "outgrown"
        )

    @property
    def is_reassuring(self) -> bool:
        if self.is_plan:
            return bool(self.outlook) and self._held_to_count_on >= _LIKELY_TO_HOLD
        return bool(self.summary["status"]["state"] == "contained")

    @property
    def builds_line(self) -> bool:
        """Not so under the paper's preset, or in a plan of release 0.1.0."""
        return self.summary["settings"]["preset"] == "field" and "crews" in self.inputs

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

    def first_size(self) -> str:
        scenario = self.summary["settings"]["scenario"]
        ends = (self.units.area(scenario[f"first_fire_{end}_acres"]) for end in ("min", "max"))
        return " to ".join(dict.fromkeys(ends))

    def assumptions(self) -> Iterator[str]:
        error = self.units.length(self.summary["settings"]["scenario"]["report_error_m"])
        if "perimeter" not in self.inputs:
            yield f"The fire starts at {self.first_size()}, typically {error} from the report."
        wind = (
            "Terrain shapes the wind, but makes no eddies or slope winds."
            if "wind_at_smoke" in self.inputs
            else "One wind blows everywhere."
        )
        yield f"{wind} Fire driven by strong wind and embers can run far beyond this model."
        if self.builds_line:
            yield (
                "Line from drops and crews follows planning rules, not measurements, and crews "
                "are taken to reach any edge. Lookouts, escape routes and safety zones are not "
                "planned."
            )
        else:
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
        if self.inputs["region"]["synthetic"]:
            yield "Synthetic sample data: this is not real ground."
        yield f"Smoke at {position(self.inputs['position'])}"
        yield from self.start_time()
        yield from self.weather()
        yield from self.resources()

    def start_time(self) -> Iterator[str]:
        assumed = " (assumed)" if self.inputs["time_is_assumed"] else ""
        yield f"Start {self.start:%Y-%m-%d %H:%M} local time{assumed}"
        if change := self.inputs.get("clock_change"):
            way = "forward" if change["by_minutes"] > 0 else "back"
            minute = change["minute"]
            yield f"The clocks go {way} to {self.clock(minute)} at minute {minute}"

    def weather(self) -> Iterator[str]:
        wind = self.inputs["wind"]
        moisture = self.inputs["moisture"]
        origin = {
            "typed": "as typed",
            "reported": "as last reported",
            "hourly": f"the mean for this season and hour in {wind['source']}",
            "daily": f"the mean for this season in {wind['source']}",
            "forecast": f"from {wind['source']}",
        }
        if wind.get("is_followed"):
            origin["hourly"] = f"as recorded in {wind['source']}"
            origin["daily"] = f"that day's mean in {wind['source']}"
        yield (
            f"Wind {self.units.speed(wind['speed_20ft_ms'])} from {bearing(wind['from_deg'])} "
            f"at 20 ft, {origin[wind['kind']]}"
        )
        yield from wind_text.at_the_smoke(self.inputs, self.units)
        percent = ", ".join(f"{part:g}" for part in moisture["percent"])
        yield f"Fuel moisture {percent}% ({moisture['source']})"

    def resources(self) -> Iterator[str]:
        if (dip := self.inputs["dip"]) and self.inputs["helicopters"]:
            place = f" at {degrees_minutes(**dip['position'])}" if dip["position"] else ""
            cycles = " and ".join(
                dict.fromkeys(f"{each['cycle_minutes']:.1f}" for each in self.inputs["helicopters"])
            )
            yield (
                f"Dip site {self.units.distance(dip['distance_m'])} away{place} ({dip['source']}): "
                f"a drop every {cycles} minutes"
            )
        for tanker in self.inputs.get("tankers", ()):
            yield (
                f"{tanker['name']}: a drop every {tanker['cycle_minutes']:.0f} minutes "
                f"from {self.clock(tanker['first_drop_minute'])}"
            )
        for crew in self.inputs.get("crews", ()):
            yield (
                f"{crew['name']} ({crew['profile']}): from {self.clock(crew['arrives_minute'])}, "
                f"about {self.units.length(crew['line_m_per_hour'])} of line an hour in this fuel"
            )

    def clock(self, minute: float) -> str:
        change = self.inputs.get("clock_change")
        shift = change["by_minutes"] if change and round(minute) >= change["minute"] else 0
        return f"{self.start + timedelta(minutes=round(minute) + shift):%H:%M}"

    def orders(self, *, every_look: bool = False) -> Iterator[str]:
        return self._orders.lines(every_look=every_look)

    def each_order(self) -> Iterator[Order]:
        return self._orders.each()

    def drop(self, drop: Mapping[str, Any]) -> str:
        return self._orders.drop(drop)

    def verdict(self) -> str:
        return " ".join([self.headline(), *self.verdict_details()])

    def headline(self) -> str:
        return f"{self.prospect()} {self.beyond_validation()}".rstrip()

    def beyond_validation(self) -> str:
        return wind_text.beyond_validation(self.summary.get("beyond_validation", ()), self.units)

    def prospect(self) -> str:
        if not self.is_plan:
            return str(self.summary["status"]["words"])
        if not self.outlook:
            return "Whether this fleet can hold the fire is not known yet."
        held = self.outlook["planned"]["p_held"]
        runs = self.outlook["runs"]
        so_far = " so far" * ("least_p_held" in self.outlook)
        share = f"It stops {round(held * runs)} of {counted(runs, 'simulated fire')}{so_far}."
        if runs < _FEWEST_RUNS:
            share += " That is too few runs to rely on."
        if held < _MAY_HOLD:
            return f"This fleet is unlikely to hold the fire. {share} Order more resources now."
        if self._held_to_count_on < _MAY_HOLD:
            return f"It is too early to count on this fleet. {share}"
        odds = "is likely to" if self._held_to_count_on >= _LIKELY_TO_HOLD else "may"
        return f"This fleet {odds} hold the fire. {share}"

    @property
    def _held_to_count_on(self) -> float:
        """While more runs are to come, a lucky start must not pass for a fire that is held."""
        return float(self.outlook.get("least_p_held", self.outlook["planned"]["p_held"]))

    def verdict_details(self) -> Iterator[str]:
        if not (self.outlook and self._has_typical_sizes):
            return
        planned = self.outlook["planned"]
        yield (
            f"The typical fire is {self.units.area(planned['typical_acres'])} at "
            f"{self.clock(self.outlook['minutes'])}, and one in ten exceeds "
            f"{self.units.area(planned['p90_acres'])}."
        )
        if wet := round(planned.get("p_held_by_water_alone", 0) * self.outlook["runs"]):
            yield f"In {wet} of those stopped, some edge is held by water alone and can rekindle."
        yield from self.what_would_hold()

    def premises(self) -> Iterator[str]:
        """What the verdict rests on, for a map whose conditions may be out of sight."""
        wind, moisture = self.inputs["wind"], self.inputs["moisture"]
        is_mean = wind["kind"] in ("hourly", "daily") and not wind.get("is_followed")
        if is_mean or self.is_plan:
            wet = {"given": "", "assumed": " (assumed)"}.get(
                moisture["source"], " (from the record)"
            )
            yield (
                f"It rests on {self.units.speed(wind['speed_20ft_ms'])} from "
                f"{compass_point(wind['from_deg'])}{' (a seasonal mean, not today’s)' * is_mean} "
                f"and 1 h fuel at {moisture['percent'][0]:g}%{wet}."
            )
        if self.outlook and self.outlook["planned"]["p_held"] >= _MAY_HOLD:
            fought, alone = (self.outlook[key]["mean_acres"] for key in ("planned", "no_action"))
            if alone <= _NO_LARGER * fought:
                yield "The fires are no larger with no attack: the fuel stops them, not the fleet."
        if self.inputs.get("smoke_in_no_fly"):
            yield "The smoke is in a no-fly area, where nothing is dropped and no drone looks."
        yield from wind_text.shelter_or_exposure(self.inputs, self.units)

    @property
    def _has_typical_sizes(self) -> bool:
        """Plans of release 0.1.0 give only means."""
        return "typical_acres" in self.outlook["planned"]

    def what_would_hold(self) -> Iterator[str]:
        if more := self.outlook.get("reinforcement"):
            *others, last = (counted(count, kind) for kind, count in more["added"].items())
            added = f"{', '.join(others)} and {last}"
            share = f"{round(more['p_held'] * more['runs'])} of {more['runs']}"
            if more["p_held"] >= _MAY_HOLD:
                yield f"Add {added}, and it stops {share}."
            else:
                yield f"Even with {added} more, it stops {share}: prepare for extended attack."

    def fleet_changes(self) -> Iterator[str]:
        for name, figures in self.summary.get("other_fleets", {}).items():
            change = figures["change"]["mean_acres"]
            low, high = figures["change"]["mean_acres_ci95"] or (-1, 1)
            effect = (
                f"{'saves' if change < 0 else 'adds'} {self.units.area(abs(change))} on "
                "the same fires"
            )
            effect = "makes no clear difference in size" if low <= 0 <= high else effect
            if "p_held" in figures:
                runs = self.outlook["runs"]
                effect += f"; the fleet then stops {round(figures['p_held'] * runs)} of {runs}"
            yield f"{name.capitalize()} {effect}."

    def assets(self, most: int) -> Iterator[str]:
        assets = self.summary.get("assets_at_risk", [])
        yield from (f"{asset['name']}: {self.risk(asset)}" for asset in assets[:most])
        if len(assets) > most:
            yield f"and {len(assets) - most} more, in plan.json and on the map"

    def risk(self, asset: Mapping[str, Any]) -> str:
        parts = []
        for course, label in (("planned", "with the fleet"), ("no_action", "without")):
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

    def outlook_table(self) -> Iterator[list[str]]:
        if not self.outlook:
            return
        units = self.units
        sizes = {"typical_acres": f"Typical {units.area_unit}", "p90_acres": "1 in 10 exceeds"}
        sizes = sizes if self._has_typical_sizes else {}
        yield [
            "",
            *sizes.values(),
            "Mean (95% interval)" if sizes else f"Mean {units.area_unit} (95% interval)",
            f"{units.area(_CLASS_C_ACRES).replace('.0', '')} or more (class C)",
        ]
        for name, figures in {
            "With the fleet": self.outlook["planned"],
            "No attack": self.outlook["no_action"],
            **{name.capitalize(): each for name, each in self.summary["other_fleets"].items()},
        }.items():
            mean = units.area_number(figures["mean_acres"])
            if figures["mean_acres_ci95"]:
                mean += " ({} to {})".format(*map(units.area_number, figures["mean_acres_ci95"]))
            class_c = figures["p_class_c"], *figures["p_class_c_ci95"]
            yield [
                name,
                *(units.area_number(figures[key]) for key in sizes),
                mean,
                "{:.0%} ({:.0%} to {:.0%})".format(*class_c),
            ]

    def cautions(self, *, only_pressing: bool = False) -> Iterator[str]:
        planned, no_action = (
            self.outlook[key]["p_left_map"] if self.outlook else 0
            for key in ("planned", "no_action")
        )
        if planned or no_action:
            yield (
                f"Sizes are lower bounds: {planned:.0%} of fires left the map with the fleet, "
                f"and {no_action:.0%} without."
            )
        if self.summary["settings"]["preset"] == "paper":
            yield "The paper preset's drop is far larger than a real helicopter's."
        yield from wind_text.shelter_or_exposure(self.inputs, self.units)
        left_out = self.background_notes if only_pressing else []
        yield from (note for note in self.summary.get("notes", ()) if note not in left_out)

    @property
    def background_notes(self) -> list[str]:
        """The warnings of the region's ingest that do not bear on this fire."""
        return list(self.summary.get("background_notes", ()))
