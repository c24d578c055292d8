"""Figures as people read them. The terminal and the map share these sentences."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

UNIT_SYSTEMS = ("us", "metric")
DISCLAIMER = "geofire supports decisions; it is no flight clearance."

_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


def degrees_minutes(latitude: float, longitude: float) -> str:
    """As on incident maps: N 41° 43.800' W 122° 31.800'."""
    parts = []
    for degrees, sides in ((latitude, "NS"), (longitude, "EW")):
        whole, thousandths = divmod(round(abs(degrees) * 60_000), 60_000)
        parts.append(f"{sides[bool(degrees < 0)]} {whole}° {thousandths / 1000:06.3f}'")
    return " ".join(parts)


def position(place: Mapping[str, Any]) -> str:
    latitude, longitude = place["latitude"], place["longitude"]
    return f"{degrees_minutes(latitude, longitude)} ({latitude:.5f}, {longitude:.5f})"


def bearing(degrees: float) -> str:
    return f"{_COMPASS[round(degrees / 45) % 8]} ({round(degrees) % 360}°)"


def spreadsheet_safe(cell: Any) -> Any:
    """Text that a spreadsheet will not run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) else cell


@dataclass(frozen=True)
class Units:
    system: str

    @property
    def area_unit(self) -> str:
        return "acres" if self.system == "us" else "ha"

    def area_number(self, acres: float) -> str:
        value = acres if self.system == "us" else acres * 0.404686
        return f"{value:,.{1 if value < 100 else 0}f}"

    def area(self, acres: float) -> str:
        return f"{self.area_number(acres)} {self.area_unit}"

    def speed(self, ms: float, decimals: int = 0) -> str:
        value, unit = (ms / 0.44704, "mph") if self.system == "us" else (ms * 3.6, "km/h")
        return f"{value:.{decimals}f} {unit}"

    def length(self, metres: float) -> str:
        return f"{metres / 0.3048:,.0f} ft" if self.system == "us" else f"{metres:,.0f} m"


class PlanWords:
    """Sentences about what `plan.json` holds."""

    def __init__(self, summary: Mapping[str, Any]) -> None:
        self.summary, self.inputs, self.outlook = summary, summary["inputs"], summary["outlook"]
        self.units = Units(self.inputs["units"])
        self.start = datetime.fromisoformat(self.inputs["time"])

    def conditions(self) -> Iterator[str]:
        wind, moisture = self.inputs["wind"], self.inputs["moisture"]
        if self.inputs["region"]["synthetic"]:
            yield "Synthetic sample data: this is not real ground."
        yield f"Smoke at {position(self.inputs['position'])}"
        assumed = " (assumed)" * self.inputs["time_is_assumed"]
        yield f"Start {self.start:%Y-%m-%d %H:%M} local time{assumed}"
        origin = {
            "typed": "as typed",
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

    def first_orders(self) -> Iterator[str]:
        orders = self.summary["first_orders"]
        for drone in orders["drones"]:
            places = ", then ".join(degrees_minutes(**waypoint) for waypoint in drone["waypoints"])
            yield (
                f"{drone['aircraft'].capitalize()}: "
                f"{f'fly to {places}' if places else 'stay at base'}"
            )
        for helicopter in orders["helicopters"]:
            places = ", then ".join(degrees_minutes(**drop) for drop in helicopter["drops"])
            yield (
                f"{helicopter['aircraft'].capitalize()}: "
                f"{f'drop at {places}' if places else 'hold'}"
            )

    def outlook_title(self) -> str:
        runs = self.outlook["runs"]
        return (
            f"Outlook at {self.outlook['minutes']:g} minutes, "
            f"from {runs} simulated fire{'s' * (runs > 1)}"
        )

    def outlook_table(self) -> Iterator[tuple[str, str, str]]:
        units = self.units
        yield (
            "",
            f"Mean {units.area_unit} (95% interval)",
            f"Chance of class C ({units.area(10).replace('.0', '')} or more)",
        )
        for name, key in (("With aircraft", "planned"), ("No aircraft", "no_action")):
            figures = self.outlook[key]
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
        planned, no_action = (self.outlook[key]["p_left_map"] for key in ("planned", "no_action"))
        if planned or no_action:
            yield (
                f"Sizes are lower bounds: {planned:.0%} of fires left the map with aircraft, "
                f"and {no_action:.0%} without."
            )
        if self.summary["settings"]["preset"] == "paper":
            yield "The paper preset's drop is far larger than a real helicopter's."
