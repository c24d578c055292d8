"""What the page is told of a survey."""

from pathlib import Path
from typing import Any

from geofire.errors import GeofireError
from geofire.incident.region import RegionGrid
from geofire.position import Position
from maps.store.stored_survey import damaged, read_summary
from maps.text.survey_text import SurveyText
from maps.text.words import Units
from maps.web.survey_map import survey_layer

_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905


def survey_view(folder: Path, region: RegionGrid, units: str) -> dict[str, Any]:
    """Its layer, and its weather for the form, by the id of each field."""
    summary = read_summary(folder)
    try:
        summary["inputs"]["units"] = units
        words = SurveyText(summary)
        is_here = region.find(Position(**words.inputs["position"]))
        view = survey_layer(words)
        view["fields"] = _fields(words)
        areas = [each for each in view["outlines"] if not each["is_hole"]]
        view["noFly"] = [each["ring"][:-1] for each in areas if each["kind"] == "no-fly"]
        if any(each["kind"] != "no-fly" for each in areas):
            view["caption"] += " A plan made here knows no edited fuel and no no-drop area."
    except (LookupError, TypeError, ValueError, AttributeError, StopIteration) as error:
        raise damaged(folder) from error
    if not is_here:
        raise GeofireError(
            f"The survey in {folder} is of {words.inputs['region']['name']}, and lies outside "
            f"{region.name}. Pass its own --region."
        )
    return view


def _fields(words: SurveyText) -> dict[str, str | bool]:
    inputs, units = words.inputs, Units(words.inputs["units"])
    wind, moisture = inputs["wind"], inputs["moisture"]
    fields: dict[str, str | bool] = {"start-time": f"{words.start:%Y-%m-%d %H:%M}"}
    scenario = words.summary["settings"]["scenario"]
    if scenario["first_fire_min_acres"] == scenario["first_fire_max_acres"]:
        fields["size"] = f"{units.in_area_unit(scenario['first_fire_max_acres']):.3g}"
    if dip := inputs["dip"]:
        fields["dip"] = str(Position(**dip))
    if inputs["wind_given"] == "forecast":
        fields["use-forecast"] = True
    elif inputs["wind_given"]:
        fields["wind-speed"] = units.speed(wind["speed_20ft_ms"], 1).split()[0].removesuffix(".0")
        fields["wind-from"] = _POINTS[round(wind["from_deg"] / 22.5) % 16]
    if moisture["source"] == "given":
        fields["moisture"] = ",".join(f"{part:g}" for part in moisture["percent"])
    elif "humidity_percent" in moisture and (
        "wind-speed" in fields or "as given" in moisture["source"]
    ):
        fields["air-temperature"] = units.temperature(moisture["temperature_c"])[:-2]
        fields["air-humidity"] = f"{moisture['humidity_percent']:.0f}"
    return fields
