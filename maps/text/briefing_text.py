"""Sentences about a plan or a live mission. The terminal, the map and the briefing share them."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any

from maps.text import wind_text
from maps.text.dispatch_text import DispatchText
from maps.text.few_runs import FEWEST_RUNS, as_shown
from maps.text.moisture_text import moisture_lines
from maps.text.order_text import Order, OrderText
from maps.text.verdict_text import VerdictText
from maps.text.words import DISCLAIMER, Units, counted, degrees_minutes, position


class BriefingText:
    """`summary` is what `plan.json` holds."""

    def __init__(self, summary: Mapping[str, Any]) -> None:
        self.summary = summary
        self.inputs = summary["inputs"]
        self.outlook = summary.get("outlook", {})
        self.units = Units(self.inputs["units"])
        self.start = datetime.fromisoformat(self.inputs["time"])
        self.odds = VerdictText(summary, self.units, self.clock)
        self.behavior = self.odds.behavior
        self.threat = self.odds.threat
        self.dispatch = DispatchText(self.inputs, self.units, self.clock)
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
    def builds_line(self) -> bool:
        """Not so under the paper's preset, or in a plan of release 0.1.0."""
        return self.summary["settings"]["preset"] == "field" and "crews" in self.inputs

    def everything(self) -> list[str]:
        table = ["; ".join(row) for row in self.outlook_table()]
        return [
            self.title,
            self.verdict(),
            *self.behavior.lines(),
            *self.orders(),
            *table,
            *self.cautions(),
            *self.threat.lines(8),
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
            size = "about " * ("size_up" in self.inputs) + self.first_size()
            yield f"The fire starts at {size}, typically {error} from the report."
        wind = (
            "Terrain shapes the wind, but makes no eddies or slope winds."
            if "wind_at_smoke" in self.inputs
            else "One wind blows everywhere."
        )
        yield f"{wind} Fire driven by strong wind and embers can run far beyond this model."
        if self.builds_line:
            yield "Line from drops and crews follows planning rules, not measurements. " + (
                "Escape margins are modelled, and know nothing of lookouts, snags, smoke or "
                "embers: the crew's leader decides."
                if "roads" in self.inputs
                else "Crews are taken to reach any edge. Lookouts, escape routes and safety zones "
                "are not planned."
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
        yield from filter(None, [self.odds.size_up.correction()])
        yield from self.resources()

    def start_time(self) -> Iterator[str]:
        assumed = " (assumed)" if self.inputs["time_is_assumed"] else ""
        yield f"Start {self.start:%Y-%m-%d %H:%M} local time{assumed}"
        if change := self.inputs.get("clock_change"):
            way = "forward" if change["by_minutes"] > 0 else "back"
            minute = change["minute"]
            yield f"The clocks go {way} to {self.clock(minute)} at minute {minute}"

    def weather(self) -> Iterator[str]:
        yield wind_text.in_words(self.inputs["wind"], self.units)
        yield from wind_text.at_the_smoke(self.inputs, self.units)
        yield from moisture_lines(self.inputs["moisture"], self.units)

    def resources(self) -> Iterator[str]:
        yield from self.dispatch.card()
        flying = [each for each in self.inputs["helicopters"] if "grounded_by" not in each]
        if (dip := self.inputs["dip"]) and flying:
            place = f" at {degrees_minutes(**dip['position'])}" if dip["position"] else ""
            cycles = " and ".join(dict.fromkeys(f"{each['cycle_minutes']:.1f}" for each in flying))
            yield (
                f"Dip site {self.units.distance(dip['distance_m'])} away{place} ({dip['source']}): "
                f"a drop every {cycles} minutes"
            )
        if dip:  # The paper's helicopter has none.
            yield from self.dispatch.aircraft()
        yield from self.dispatch.crews()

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
        return " ".join([self.odds.headline(), *self.odds.details()])

    def fleet_changes(self) -> Iterator[str]:
        for name, figures in self.summary.get("other_fleets", {}).items():
            change = figures["change"]["mean_acres"]
            low, high = as_shown(figures, self.outlook["runs"])["change"]["mean_acres_ci95"] or (
                -1,
                1,
            )
            effect = (
                f"{'saves' if change < 0 else 'adds'} {self.units.area(abs(change))} on "
                "the same fires, on average"
            )
            effect = "makes no clear difference in size" if low <= 0 <= high else effect
            if "p_held" in figures:
                stopped = self.odds.stopped(figures, self.outlook["runs"])
                effect += f"; the resources then stop {stopped}"
            yield f"{name.capitalize()} {effect}."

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
        units, runs = self.units, self.outlook["runs"]
        sizes = {"typical_acres": f"Typical {units.area_unit}"}
        sizes |= {"p90_acres": "1 in 10 exceeds"} if runs >= FEWEST_RUNS else {}
        sizes = sizes if "typical_acres" in self.outlook["planned"] else {}  # not in 0.1.0
        interval = " (95% interval)" * (runs >= FEWEST_RUNS)
        yield [
            "",
            *sizes.values(),
            f"Mean{interval}" if sizes else f"Mean {units.area_unit}{interval}",
            f"{units.class_c} or more (class C)",
        ]
        for name, figures in {
            "With resources": self.outlook["planned"],
            "No attack": self.outlook["no_action"],
            **{name.capitalize(): each for name, each in self.summary["other_fleets"].items()},
        }.items():
            mean, class_c = units.area_number(figures["mean_acres"]), f"{figures['p_class_c']:.0%}"
            if interval:
                mean += " ({} to {})".format(*map(units.area_number, figures["mean_acres_ci95"]))
                class_c += " ({:.0%} to {:.0%})".format(*figures["p_class_c_ci95"])
            yield [name, *(units.area_number(figures[key]) for key in sizes), mean, class_c]

    def cautions(self, *, only_pressing: bool = False) -> Iterator[str]:
        planned, no_action = (
            self.outlook[key]["p_left_map"] if self.outlook else 0
            for key in ("planned", "no_action")
        )
        if planned or no_action:
            yield (
                f"Sizes are lower bounds: {planned:.0%} of fires left the map with these "
                f"resources, and {no_action:.0%} without."
            )
        if self.summary["settings"]["preset"] == "paper":
            yield "The paper preset's drop is far larger than a real helicopter's."
        yield from wind_text.shelter_or_exposure(self.inputs, self.units)
        yield from self.dispatch.doubts(self.summary["settings"])
        left_out = self.background_notes if only_pressing else []
        yield from (note for note in self.summary.get("notes", ()) if note not in left_out)

    @property
    def background_notes(self) -> list[str]:
        """The warnings of the region's ingest that do not bear on this fire."""
        return list(self.summary.get("background_notes", ()))
