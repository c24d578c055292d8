"""What the page says of a smoke, as the options of a plan or of a new mission."""

import json
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Annotated

import shapely
from pydantic import BaseModel, Field

from geofire.errors import GeofireError
from geofire.incident.dispatching import settled_on
from geofire.incident.options import AirOptions, WeatherOptions
from geofire.incident.region import RegionGrid
from geofire.incident.settings_file import load_settings, read_settings
from geofire.incident.typed_air import typed_air
from geofire.incident.values import as_choice, as_moisture, as_number, as_position, as_time
from geofire.incident.wind_source import is_typed, typed_wind
from geofire.position import Position
from geofire.settings.dispatch import AUTO, BY_DANGER, LEVELS
from geofire.settings.model import Settings
from geofire.suppression.daylight import Daylight
from geofire.units import M2_PER_ACRE
from geofire.web.fleet_form import FleetRow, with_ticked
from geofire.web.refusal import Refusal, about
from geofire.web.standing_choices import StandingChoices

_FORECAST = "forecast"  # as the wind, it is downloaded
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]):?([0-5]\d)")
_M2_PER_HA = 10_000
_FIRST_FIRE_HA = (0.01, 80)
_LATER_MEANS_YESTERDAY = timedelta(hours=20)

Corners = Annotated[list[tuple[float, float]], Field(min_length=3, max_length=500)]


class PlanForm(BaseModel, extra="forbid", str_strip_whitespace=True, str_max_length=200):
    """Each field is as it was typed. An empty one leaves the choice to geofire."""

    position: str = ""
    base: str = ""
    dip: str = ""
    wind: str = ""
    wind_height: str = ""
    temperature: str = ""
    humidity: str = ""
    size: str = ""  # in acres, or hectares
    spread_rate: str = ""
    time: str = ""
    moisture: str = ""
    name: str = ""
    no_fly: Annotated[list[Corners], Field(max_length=50)] = []  # of latitude and longitude
    fleet: list[FleetRow] | None = None
    dispatch: str = ""  # With a fleet, an empty one sends no card.
    assign: Annotated[dict[str, str], Field(max_length=300)] = {}  # the words, by unit


@dataclass(frozen=True)
class ReportedSmoke:
    position: Position
    weather: WeatherOptions
    air: AirOptions
    settings: Settings


def checked_smoke(
    form: PlanForm,
    choices: StandingChoices,
    region: RegionGrid,
    folder: Path,
    *,
    in_daylight: bool = False,
) -> ReportedSmoke:
    """No text reaches an option that could take it for a file. `folder` is for the no-fly areas."""
    with about("position"):
        if not form.position:
            raise GeofireError("Click the smoke on the map, or type its position.")
        position = as_position(form.position)
        region.locate(position, "The position")
    with about("wind"):
        if form.wind not in ("", _FORECAST):
            check_typed_wind(form.wind, form.wind_height or None)
        elif not form.wind and "wind_speed" not in region.dataset:
            raise GeofireError("Give the wind, for this region holds no record of it.")
    with about("air"):
        typed_air(form.wind, form.temperature or None, form.humidity or None)
    with about("spread_rate"):
        given = read_settings(choices.settings.as_stored(), spread_rate=form.spread_rate or None)
    with about("size"):
        acres = _acres(form.size, choices.units) if form.size else None
        settings = load_settings(given.as_stored(), acres=acres, assign=form.assign)
    with about("fleet"):
        settings = settings if form.fleet is None else with_ticked(settings, form.fleet)
        if form.dispatch or form.fleet is not None:
            level = form.dispatch and as_choice(
                "The dispatch", form.dispatch, [BY_DANGER, *LEVELS, AUTO]
            )
            card = settings.dispatch.model_copy(update={"level": level or None})
            settings = settled_on(region, settings.model_copy(update={"dispatch": card}))
    with about("time"):
        time = _start(form.time, position)
        if in_daylight and not (form.time or is_light_throughout(position, time, settings)):
            time = as_time(None, position)
    with about("moisture"):
        if form.moisture:
            as_moisture(form.moisture)
    with about("base"):
        base = as_position(form.base) if form.base else None
    with about("dip"):
        dip = as_position(form.dip) if form.dip else None
    with about("no_fly"):
        no_fly = _areas_file(form.no_fly, folder) if form.no_fly else None
    weather = WeatherOptions(
        wind=form.wind or None,
        wind_height=(form.wind and form.wind_height) or None,
        time=time,
        temperature=form.temperature or None,
        humidity=form.humidity or None,
        moisture=form.moisture or None,
    )
    settings = settings.model_copy(update={"services": choices.settings.services})
    return ReportedSmoke(position, weather, AirOptions(base=base, dip=dip, no_fly=no_fly), settings)


def check_typed_wind(wind: str, height: str | None) -> None:
    try:
        typed_wind(wind, height)
    except GeofireError as error:
        raise GeofireError(str(error).replace("neither a file nor a wind", "no wind")) from error
    if not is_typed(wind):
        raise GeofireError(f'{wind!r} is no wind. Write it like "12 mph from SW".')


def is_light_throughout(place: Position, start: datetime, settings: Settings) -> bool:
    daylight = Daylight(place, start)
    return daylight.at(0) and daylight.at(settings.scenario.last_minute)


def refusal_of_setup(error: Exception) -> Refusal:
    """For what shows only on the ground, beside the field that is likeliest to be at fault."""
    beginnings = {
        "The dip site": "dip",
        "No area of": "no_fly",
        "The station of": "fleet",
        "The assignment of": "assign",
        "The forecast (HRRR)": "wind",
        "The forecast": "time",
    }
    field = next((beginnings[each] for each in beginnings if str(error).startswith(each)), None)
    if field == "no_fly":
        return Refusal("No such area is near the region. Remove it.", field=field)
    return Refusal.of(error, field or "position")


def _acres(size: str, units: str) -> float | str:
    if units == "us":
        return size
    return as_number("The size", size, *_FIRST_FIRE_HA) * _M2_PER_HA / M2_PER_ACRE


def _start(text: str, place: Position) -> datetime:
    """A time of day is today's at the fire, or last night's."""
    now = as_time("now", place)
    if match := _TIME_OF_DAY.fullmatch(text):
        time = now.replace(hour=int(match[1]), minute=int(match[2]))
        return time - timedelta(days=time - now > _LATER_MEANS_YESTERDAY)
    return as_time(text, place) if text else now


def _areas_file(areas: list[Corners], folder: Path) -> Path:
    shapes = [shapely.Polygon([as_position(corner)[::-1] for corner in area]) for area in areas]
    path = folder / "no-fly.geojson"
    features = [
        {"type": "Feature", "properties": {}, "geometry": shapely.geometry.mapping(shape)}
        for shape in shapes
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path
