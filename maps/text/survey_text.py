"""A survey as sentences."""

from collections import Counter
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import cached_property

from maps.text import wind_text
from maps.text.moisture_text import air_in_words
from maps.text.survey_changes import Row, change_in_words, interval_of, sooner, staging_lines
from maps.text.words import DISCLAIMER, Units, counted, degrees_minutes, listed, titled

VERDICTS = ("Over half escape", "Unsure; may escape", "Unsure; may be held", "Over half are held")
CHANGES = (
    "Clearly fewer are held",
    "Fewer held, perhaps by luck",
    "No change",
    "More held, perhaps by luck",
    "Clearly more are held",
)
_MOST_NAMED = 3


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
        if self.summary["fleets"].get(fleet, {}).get("dispatch") != fleet:
            return name if "fleet" in name.lower() else f"fleet {name}"
        return f"{'the day’s' if fleet == 'by-danger' else fleet} dispatch{comma}{change}"

    @property
    def is_alarming(self) -> bool:
        held = self.summary["fleets"].get(next(iter(self.rows)), {}).get("p_held", 1)
        return bool(held < 0.5 or self.summary["beyond_validation"])

    def headline(self) -> Iterator[str]:
        if self.inputs["region"]["synthetic"]:
            yield "Synthetic sample data: this is not real ground."
        name, count = next(iter(self.rows)), len(self._first)
        if not (figures := self.summary["fleets"].get(name)):
            yield "Nothing can burn at any start that counts. Each row gives its reason."
            return
        share = f"{figures['p_held']:.0%}"
        if interval := interval_of(figures, "p_held", self.runs):
            share += f" ({interval[0]:.0f} to {interval[1]:.0f}%)"
        by = ", by their weights" * (len({row["start_weight"] for row in self._first}) > 1)
        fires = _counted(count * self.runs, "simulated fire")
        yield f"{titled(self.fleet_name(name))} holds {share} of {fires}{by}."
        verdicts = Counter(row["verdict"] for row in self._first)
        escape, held = verdicts[VERDICTS[0]], verdicts[VERDICTS[-1]]
        parts = {
            "most fires escape": escape,
            "most are held": held,
            "it is too close to call": count - escape - held,
        }
        said = [f"{what} at {number:,}" for what, number in parts.items() if number]
        yield f"Of {_counted(count, 'start')}, {listed(said)}."
        if beyond := wind_text.beyond_validation(self.summary["beyond_validation"], self.units):
            yield beyond

    def sections(self) -> dict[str, list[str]]:
        staging = self.summary.get("staging")
        sections = {
            "Where units should wait": staging_lines(staging, self.runs) if staging else (),
            "Compared on the same fires": self.comparisons(),
            "Over all starts": self.fleets(),
            "Most escapes": self._worst(lambda row: 1 - row["p_held"]),
            "Most structures reached": self._worst(lambda row: row["structures"] or 0),
            "Conditions": self.conditions(),
            "Limits": self.limits(),
        }
        return {title: lines for title, each in sections.items() if (lines := list(each))}

    def fleets(self) -> Iterator[str]:
        last = self._last_minute
        for name, each in self.summary["fleets"].items():
            words = (
                f"{titled(self.fleet_name(name))}{self._sent(name)}: {each['p_held']:.0%} held, "
                f"and {each['p_ten_acres']:.0%} at {self.units.class_c} or less."
            )
            unit, crew = each["first_arrival_minutes"], each["first_crew_minutes"]
            if unit < last - 1e-6:
                words += f" On average the first unit arrives in {unit:.0f} minutes"
                words += f", and the first crew in {crew:.0f}" * (unit < crew < last - 1e-6) + "."
            if each["structures"] is not None:
                mapped = (row for row in self.rows[name] if row["structures"] is not None)
                at_least = "at least " * any(row["is_lower_bound"] for row in mapped)
                reached = f"{at_least}{each['structures']:.1f} structures"
                words += f" Where buildings are mapped, the average fire reaches {reached}."
            yield words

    def _sent(self, name: str) -> str:
        """What its name does not say."""
        figures = self.summary["fleets"][name]
        if any(
            each["fleet"] == name and name.startswith(f"{each['against']}, ")
            for each in self.summary["comparisons"]
        ):
            return ""
        if figures["dispatch"] == "by-danger":
            levels = Counter(row["dispatch_level"] for row in self.rows[name] if not row["reason"])
            return (
                f" ({listed([f'{level} at {count:,}' for level, count in levels.most_common()])})"
            )
        units = [f"{count} {profile}" for profile, count in figures["units"].items()]
        return "" if figures["dispatch"] else f" ({listed(units) or 'no units'})"

    @property
    def _last_minute(self) -> float:
        scenario = self.summary["settings"]["scenario"]
        return float(scenario["steps"] * scenario["step_minutes"])

    def comparisons(self) -> Iterator[str]:
        for each in self.summary["comparisons"]:
            yield f"{self.comparison_name(each)}: {change_in_words(each, self.runs)}."

    def comparison_name(self, each: Row) -> str:
        name, against = each["fleet"], each["against"]
        if name.startswith(f"{against}, "):
            return titled(self.fleet_name(name))
        return f"{titled(self.fleet_name(name))}, against {self.fleet_name(against)}"

    def _worst(self, harm: Callable[[Row], float]) -> Iterator[str]:
        """By the first fleet and the weights; of equals, the largest fires."""
        rows = [row for row in self._first if row["start_weight"] * harm(row)]
        rows.sort(key=lambda row: (-row["start_weight"] * harm(row), -row["typical_acres"]))
        for row in rows[:_MOST_NAMED]:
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
        unit, crew = row["first_arrival_minutes"], row["first_crew_minutes"]
        arrivals = "No unit gets to work in time"
        if unit is not None:
            arrivals = f"The first unit arrives in {unit:.0f} minutes"
            arrivals += f", and the first crew in {crew:.0f}" if crew and crew > unit else ""
        return [
            self.place(row),
            f"{titled(', '.join(self._outcome(row)))}.",
            f"So the chance of holding may be {row['p_held_low']:.0%} to {row['p_held_high']:.0%}.",
            f"{arrivals}.",
            *["Buildings are not mapped here."] * (row["structures"] is None),
            *[f"{titled(row['caution'] or '')}."] * bool(row["caution"]),
        ]

    def about_change(self, row: Row) -> str:
        fires = round(row["p_held_change"] * self.runs)
        words = f"{abs(fires)} {'more' if fires > 0 else 'fewer'} of {self.runs} held"
        words = words if fires else "The same number held"
        if structures := row["structures_change"]:
            words += f"; {structures:+.1f} structures"
        if minutes := row["first_arrival_change_minutes"]:
            words += f"; the first unit {sooner(-minutes)}"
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
        yield f"Fuel moisture {percent}% ({moisture['source']})." + (
            " That is one cell's; it changes with the hour, the ground and the shade."
            * moisture["varies"]
        )
        acres = (scenario[f"first_fire_{end}_acres"] for end in ("min", "max"))
        sizes = dict.fromkeys(f"{self.units.in_area_unit(each):.3g}" for each in acres)
        starts = (
            f"a grid of {self.units.length(self.inputs['spacing_m'])}"
            if self.inputs["is_grid"]
            else "your starts"
        )
        yield (
            f"{titled(starts)} in {self.inputs['region']['name']}, with "
            f"{counted(self.runs, 'fire')} at each. A fire is "
            f"{' to '.join(sizes)} {self.units.area_unit} when reported, and counts as held if "
            f"all its edge is stopped after {self._last_minute:g} minutes."
        )
        kinds = Counter(each["kind"] for each in self.summary["outlines"] if not each["is_hole"])
        if closed := [
            counted(kinds[kind], f"{kind} area") for kind in ("no-fly", "no-drop") if kinds[kind]
        ]:
            yield f"Aircraft keep to the rules of {listed(closed)}."
        if dip := self.inputs["dip"]:
            yield f"Helicopters fill at {degrees_minutes(dip['latitude'], dip['longitude'])}."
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
                f"At {_counted(cut, 'start')} some fire passed {most} or left its map, so sizes "
                "and structures are lower bounds there."
            )
        cautions = Counter(
            part for row in self._first for part in (row["caution"] or "").split("; ")
        )
        for caution, count in cautions.most_common():
            yield from [f"At {_counted(count, 'start')}, {caution}."] * bool(caution)
        if unmapped := sum(row["structures"] is None for row in self._first):
            yield f"Buildings are not mapped at {_counted(unmapped, 'start')}. There may be some."
        if left_out := len(next(iter(self.rows.values()))) - len(self._first):
            yield f"No fire was simulated at {_counted(left_out, 'start')}; the rows say why."
        if "inferred" in self.inputs["region"]["sources"].get("roads", ""):
            yield "Roads are inferred from the fuel map, so crews' arrivals are rough."
        yield DISCLAIMER


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def marks_in_words(summary: Row) -> str:
    """What the marks of a map stand for."""
    marks = ["S is a station"] * bool(summary["stations"])
    marks += ["× is the one that a comparison closes"] * any(
        each["is_closed"] for each in summary["stations"]
    )
    marks += ["+ and − are the placement by escapes and structures"] * ("staging" in summary)
    kinds = dict.fromkeys(each["kind"] for each in summary["outlines"])
    marks += [f"black outlines are {listed([*kinds])} areas"] * bool(kinds)
    return f"{titled('; '.join(['a small grey dot is a start with no such figure', *marks]))}."
