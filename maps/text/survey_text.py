"""A survey as sentences."""

from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import datetime
from functools import cached_property
from typing import Any

from maps.text import wind_text
from maps.text.few_runs import FEWEST_RUNS
from maps.text.moisture_text import air_in_words
from maps.text.words import DISCLAIMER, Units, counted, degrees_minutes, listed, titled

Row = Mapping[str, Any]

VERDICTS = ("Over half escape", "Unsure; may escape", "Unsure; may be held", "Over half are held")
CHANGES = (
    "Clearly fewer are held",
    "Fewer held, perhaps by luck",
    "No change",
    "More held, perhaps by luck",
    "Clearly more are held",
)
_MOST_NAMED = 5


class SurveyText:
    def __init__(self, summary: Row) -> None:
        self.summary = summary
        self.inputs = summary["inputs"]
        self.runs = summary["runs"]
        self.units = Units(self.inputs["units"])
        self.start = datetime.fromisoformat(self.inputs["time"])

    @property
    def title(self) -> str:
        assumed = " (assumed)" * self.inputs["time_is_assumed"]
        return f"Survey for {self.start:%d %b %Y %H:%M}{assumed}"

    @cached_property
    def rows(self) -> dict[str, list[Row]]:
        """By fleet."""
        rows: dict[str, list[Row]] = {}
        for row in self.summary["starts"]:
            rows.setdefault(row["fleet"], []).append(row)
        return rows

    @cached_property
    def _first(self) -> list[Row]:
        """The first fleet's starts that have fires."""
        return [row for row in next(iter(self.rows.values())) if not row["reason"]]

    def fleet_name(self, name: str) -> str:
        fleet, comma, change = name.partition(", ")
        level = self.summary["fleets"].get(fleet, {}).get("dispatch")
        if level != fleet:
            return name
        return f"{'the day’s' if level == 'by-danger' else level} dispatch{comma}{change}"

    def headline(self) -> Iterator[str]:
        if self.inputs["region"]["synthetic"]:
            yield "Synthetic sample data: this is not real ground."
        name = next(iter(self.rows))
        if not (figures := self.summary["fleets"].get(name)):
            yield "Nothing can burn at any start that counts. Each row gives its reason."
            return
        share = f"{figures['p_held']:.0%}{self._between(figures['p_held_ci95'], '.0f', '%')}"
        yield f"{titled(self.fleet_name(name))}: {share} of the simulated fires are held."
        verdicts = Counter(row["verdict"] for row in self._first)
        escape, held = verdicts[VERDICTS[0]], verdicts[VERDICTS[-1]]
        words = f"Over half escape at {escape:,} of {len(self._first):,} starts, "
        words += f"and over half are held at {held:,}."
        if unsure := len(self._first) - escape - held:
            words += f" At {unsure:,}, {counted(self.runs, 'fire')} cannot tell."
        yield words
        yield from filter(
            None, [wind_text.beyond_validation(self.summary["beyond_validation"], self.units)]
        )

    def sections(self) -> dict[str, list[str]]:
        sections = {
            "Where units should wait": self.staging(),
            "Compared on the same fires": self.comparisons(),
            "Over all starts, by their weights": self.fleets(),
            "The worst starts, by these few fires": self.worst(),
            "Conditions": self.conditions(),
            "Limits": self.limits(),
        }
        return {title: lines for title, each in sections.items() if (lines := list(each))}

    def fleets(self) -> Iterator[str]:
        for name, each in self.summary["fleets"].items():
            words = (
                f"{titled(self.fleet_name(name))}: {each['p_held']:.0%} held, and "
                f"{each['p_ten_acres']:.0%} at {self.units.class_c} or less. The first unit "
                f"arrives in {each['first_arrival_minutes']:.0f} minutes on average."
            )
            if each["structures"] is not None:
                at_least = "at least " * any(
                    row["is_lower_bound"] and row["structures"] is not None
                    for row in self.rows[name]
                )
                words += (
                    f" Where buildings are mapped, a fire reaches {at_least}"
                    f"{each['structures']:.1f} on average."
                )
            yield words

    def comparisons(self) -> Iterator[str]:
        for each in self.summary["comparisons"]:
            yield f"{self.comparison_name(each)}: {self._change(each)}."

    def comparison_name(self, each: Row) -> str:
        name, against = each["fleet"], each["against"]
        if name.startswith(f"{against}, "):
            return titled(self.fleet_name(name))
        return f"{titled(self.fleet_name(name))}, against {self.fleet_name(against)}"

    def _change(self, each: Row) -> str:
        words = f"of 100 fires, {self._more_or_fewer(each, 'p_held_change', '.1f', 'are held')}"
        if each["structures_change"] is not None:
            reached = self._more_or_fewer(each, "structures_change", ".0f", "structures")
            words += f". Where buildings are mapped, 100 fires reach {reached}"
        if minutes := round(each["first_arrival_change_minutes"], 1):
            words += f". The first unit is {_sooner(-minutes)}"
        return words

    def _more_or_fewer(self, each: Row, key: str, style: str, what: str) -> str:
        change, interval = 100 * each[key], each[f"{key}_ci95"]
        if not float(amount := format(abs(change), style)):
            return f"as many {what}"
        between = self._between(interval, f"+z{style}")
        is_clear = between and not interval[0] <= 0 <= interval[1]
        words = f"{amount} {'more' if change > 0 else 'fewer'} {what}{between}"
        return words if is_clear else f"{words}, perhaps by luck"

    def _between(self, interval: list[float] | None, style: str, unit: str = "") -> str:
        """Nothing from so few fires that it would mislead."""
        if not interval or interval[0] == interval[1] or self.runs * len(self._first) < FEWEST_RUNS:
            return ""
        return f" ({100 * interval[0]:{style}} to {100 * interval[1]:{style}}{unit})"

    def staging(self) -> Iterator[str]:
        if not (staging := self.summary.get("staging")):
            return
        chosen, by_travel = staging["chosen"], staging["by_travel_time"]
        yield f"{titled(self._placement(chosen))}."
        if by_travel["sites"] == chosen["sites"]:
            yield "Placing by the shortest travel time gives the same."
        elif lead := staging["chosen_against_travel_time"]:
            yield f"By the shortest travel time, you would {self._placement(by_travel)}."
            yield f"The first choice against that one: {self._change(lead)}."
        if staging["is_moved"]:
            yield "What a move costs beyond these starts is not counted."

    def _placement(self, placement: Row) -> str:
        unit = self.summary["staging"]["unit"]
        to, away = (
            [
                f"{counted(abs(each['change']), unit)} {word} {each['name']}"
                for each in placement["sites"]
                if sign * each["change"] > 0
            ]
            for sign, word in ((1, "at"), (-1, "from"))
        )
        if not to:
            return f"leave the {unit}s as they are, since no site is better"
        return (
            f"{f'take {listed(away)}, and ' * bool(away)}stage {listed(to)}. {titled(unit)}s then "
            f"arrive {_sooner(placement['minutes_sooner'])} on average. In a fresh "
            f"simulation, {self._change(placement['gain'])}"
        )

    def worst(self) -> Iterator[str]:
        def harm(row: Row) -> tuple[float, float]:
            loss = 1 - row["p_held"] + (row["structures"] or 0)
            return row["start_weight"] * loss, row["typical_acres"]

        for row in sorted(self._first, key=harm, reverse=True)[:_MOST_NAMED]:
            if harm(row)[0]:
                yield f"{self.place(row)}: {', '.join(self._outcome(row))}."

    def place(self, row: Row) -> str:
        at = degrees_minutes(row["start_latitude"], row["start_longitude"])
        return f"{row['start_name'][:40]} ({at})" if row["start_name"] else at

    def _outcome(self, row: Row) -> Iterator[str]:
        at_least = "at least " * row["is_lower_bound"]
        yield f"{round(row['p_held'] * self.runs)} of {self.runs} held"
        yield f"typically {at_least}{self.units.area(row['typical_acres'])}"
        if row["structures"] is not None:
            yield f"{at_least}{row['structures']:.1f} structures on average"

    def about(self, row: Row) -> list[str]:
        """A start, for a map."""
        if row["reason"]:
            return [self.place(row), row["reason"]]
        minutes = row["first_arrival_minutes"]
        return [
            self.place(row),
            f"{titled(', '.join(self._outcome(row)))}.",
            f"So the chance of holding may be {row['p_held_low']:.0%} to {row['p_held_high']:.0%}.",
            "No unit gets there in time."
            if minutes is None
            else f"The first unit arrives in {minutes:.0f} minutes.",
            *["Buildings are not mapped here."] * (row["structures"] is None),
            *[f"{titled(row['caution'] or '')}."] * bool(row["caution"]),
        ]

    def about_change(self, row: Row) -> str:
        fires = round(row["p_held_change"] * self.runs)
        words = f"{abs(fires)} {'more' if fires > 0 else 'fewer'}" if fires else "As many"
        words += f" of {self.runs} held"
        if structures := row["structures_change"]:
            words += f"; {structures:+.1f} structures"
        if minutes := row["first_arrival_change_minutes"]:
            words += f"; the first unit {_sooner(-minutes)}"
        return f"{words}."

    def weather(self) -> str:
        wind, moisture = self.inputs["wind"], self.inputs["moisture"]
        words = wind_text.in_words(wind, self.units)
        low, high = map(self.units.speed, self.inputs["wind_range_ms"])
        if low != high:
            words += f"; {low} to {high} over the starts and the hours"
        if "humidity_percent" in moisture:
            air = moisture["temperature_c"], moisture["humidity_percent"]
            words += f". {air_in_words(*air, self.units)}"
        return f"{words}."

    def conditions(self) -> Iterator[str]:
        moisture, scenario = self.inputs["moisture"], self.summary["settings"]["scenario"]
        yield self.weather()
        percent = ", ".join(f"{part:g}" for part in moisture["percent"])
        yield f"Fuel moisture {percent}% amid the starts ({moisture['source']})."
        acres = (scenario[f"first_fire_{end}_acres"] for end in ("min", "max"))
        sizes = dict.fromkeys(f"{self.units.in_area_unit(each):.3g}" for each in acres)
        starts = (
            f"a grid of {self.units.rough_length(self.inputs['spacing_m'])}"
            if self.inputs["is_grid"]
            else "your starts"
        )
        yield (
            f"{titled(starts)} in {self.inputs['region']['name']}, with "
            f"{counted(self.runs, 'fire')} at each. A fire is "
            f"{' to '.join(sizes)} {self.units.area_unit} when reported, and burns "
            f"for {scenario['steps'] * scenario['step_minutes']:g} minutes."
        )
        if edits := self.inputs["fuel_edits"]:
            yield f"The edited fuel is that of {edits}."

    def limits(self) -> Iterator[str]:
        yield (
            "A few fires say little about one start: read whole patches, and plan any start that "
            "matters. Intervals are 95%, and hold the luck of the draw but not the model's errors."
        )
        yield "Each fire has every unit to itself, under standard practice and with no drone."
        yield "Towns and farmland do not burn in the model, so fires there may look too easy."
        if cut := sum(row["is_lower_bound"] for row in self._first):
            most = self.units.area(self.inputs["followed_acres"])
            yield (
                f"At {cut:,} starts some fire passed {most} or left the map, and was not followed "
                "further. Their sizes and structures are lower bounds."
            )
        cautions = Counter(
            part for row in self._first for part in (row["caution"] or "").split("; ")
        )
        if said := [f"{part} ({count:,})" for part, count in cautions.most_common() if part]:
            yield f"Cautions, with the number of starts: {listed(said)}."
        if unmapped := sum(row["structures"] is None for row in self._first):
            yield f"Buildings are not mapped at {unmapped:,} starts. There may be some."
        if left_out := len(next(iter(self.rows.values()))) - len(self._first):
            yield f"Starts that cannot burn, or lie outside, keep their rows: {left_out:,}."
        if "inferred" in self.inputs["region"]["sources"].get("roads", ""):
            yield "Roads are inferred from the fuel map, so crews' arrivals are rough."
        yield DISCLAIMER


def _sooner(minutes: float) -> str:
    return f"{abs(minutes):.1f} minutes {'later' if minutes < 0 else 'sooner'}"
