"""What went into a plan, a study or a live mission, as its results record it."""

import math
from bisect import bisect
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from geofire.fire.weather.wind import Wind
from geofire.incident.region import RegionGrid
from geofire.incident.setup import IncidentSetup
from geofire.incident.weather import Weather
from geofire.outputs.dispatch_summary import (
    DispatchSummary,
    Travel,
    roads_at,
    summarise_dispatch,
    summarise_travel,
)
from geofire.outputs.json_edge import OMITTED_IF_NONE
from geofire.outputs.moisture_summary import MoistureSummary, summarise_moisture
from geofire.outputs.size_up_summary import SizeUpSummary, summarise_size_up
from geofire.position import Position
from geofire.suppression.daylight import later_by
from geofire.suppression.dip_site import DipSite
from geofire.suppression.drop_aircraft import first_drop_minute
from geofire.suppression.field_drop_aircraft import FieldDropAircraft


@dataclass(frozen=True)
class DropAircraftSummary:
    name: str
    first_drop_minute: float
    cycle_minutes: float
    length_m: float  # of line from one drop, on a slow edge in the usual fuel at the smoke
    width_m: float
    station: str | None = field(metadata=OMITTED_IF_NONE)
    grounded_by: str | None = field(metadata=OMITTED_IF_NONE)  # darkness or wind, when it is due
    flies_from_minute: float | None = field(metadata=OMITTED_IF_NONE)  # if that ends in time
    # The minutes at which it next leaves for fuel and is back, if it does so in the mission.
    refuels: tuple[float, float] | None = field(metadata=OMITTED_IF_NONE)


@dataclass(frozen=True)
class CrewSummary(Travel):
    name: str
    profile: str
    arrives_minute: float
    line_m_per_hour: float  # on level ground in the usual fuel at the smoke
    flame_limit_m: float
    beyond_hose: bool | None = field(metadata=OMITTED_IF_NONE)  # of an engine, at the smoke


@dataclass(frozen=True)
class WindSummary:
    source: str
    kind: str  # typed, hourly, daily, forecast or reported
    speed_20ft_ms: float
    from_deg: float
    is_followed: bool | None = field(metadata=OMITTED_IF_NONE)  # if a record covers the time


@dataclass(frozen=True)
class ClockChange:
    """Of daylight saving, during the mission."""

    minute: int
    by_minutes: int


@dataclass(frozen=True)
class SpeedAndDirection:
    speed_20ft_ms: float
    from_deg: float


@dataclass(frozen=True)
class RegionSource:
    name: str
    synthetic: bool
    sources: dict[str, str]  # by layer


@dataclass(frozen=True, kw_only=True)
class InputSummary:
    position: Position
    base: Position
    dip: DipSite | None
    helicopters: list[DropAircraftSummary]
    tankers: list[DropAircraftSummary]
    crews: list[CrewSummary]
    dispatch: DispatchSummary | None = field(metadata=OMITTED_IF_NONE)
    roads: str  # at the smoke: mapped, inferred or unknown
    time: str
    time_is_assumed: bool
    clock_change: ClockChange | None = field(metadata=OMITTED_IF_NONE)
    wind: WindSummary
    wind_at_smoke: SpeedAndDirection | None = field(metadata=OMITTED_IF_NONE)  # with terrain wind
    moisture: MoistureSummary
    size_up: SizeUpSummary | None = field(metadata=OMITTED_IF_NONE)
    perimeter: bool | None = field(metadata=OMITTED_IF_NONE)
    smoke_in_no_fly: bool | None = field(metadata=OMITTED_IF_NONE)
    wind_limit: bool
    region: RegionSource
    units: str | None = field(metadata=OMITTED_IF_NONE)  # that people see; a study has none

    @property
    def exposure(self) -> float:
        """How many times stronger the terrain makes the wind at the smoke; 1 at least."""
        if self.wind_at_smoke is None or not self.wind.speed_20ft_ms:
            return 1.0
        return max(self.wind_at_smoke.speed_20ft_ms / self.wind.speed_20ft_ms, 1.0)


class ReportedWeather(NamedTuple):
    wind: Wind | None = None
    wind_has_changed: bool = False  # since its report, as the forecast has
    air_minute: float = 0.0  # the present one, if the air has been reported
    minute: float = 0.0


def summarise_inputs(
    setup: IncidentSetup, units: str | None = None, reported: ReportedWeather | None = None
) -> InputSummary:
    """The wind and the moisture are those at the start, unless they have been `reported`."""
    reported = reported or ReportedWeather()
    weather = setup.weather
    region = setup.region
    scenario = setup.scenario
    wind = reported.wind or weather.model.walk.expected()
    at_smoke = SpeedAndDirection(
        *(float(grid[setup.smoke]) for grid in scenario.landscape.local_wind(wind))
    )
    return InputSummary(
        position=setup.fireground.position,
        base=setup.position(setup.base),
        dip=setup.dip,
        helicopters=_drop_aircraft(setup, "helicopter", reported),
        tankers=_drop_aircraft(setup, "tanker", reported),
        crews=[
            CrewSummary(
                name=name,
                profile=crew.settings.profile,
                arrives_minute=crew.shift[0],
                line_m_per_hour=60 * crew.usual_m_per_minute,
                flame_limit_m=crew.flame_limit_m,
                beyond_hose=crew.works_by_hand or None,
                **vars(summarise_travel(setup.dispatch.trips.get(name), region)),
            )
            for name, crew in scenario.constants.crews.items()
        ],
        dispatch=summarise_dispatch(setup.dispatch, scenario.settings.dispatch),
        roads=roads_at(region, setup.fireground.position),
        time=weather.start.isoformat(timespec="minutes"),
        time_is_assumed=weather.time_is_assumed,
        clock_change=_clock_change(weather.start, scenario.constants.last_minute),
        wind=WindSummary("reports", "reported", *wind, reported.wind_has_changed or None)
        if reported.wind
        else wind_summary(weather),
        wind_at_smoke=at_smoke if scenario.settings.fire.terrain_wind else None,
        moisture=summarise_moisture(setup.fireground, reported.air_minute),
        size_up=summarise_size_up(setup.fireground),
        perimeter=None if scenario.perimeter is None else True,
        smoke_in_no_fly=bool(scenario.constants.no_fly[setup.smoke]) or None,
        wind_limit=weather.wind_limit,
        region=region_source(region),
        units=units,
    )


def wind_summary(weather: Weather) -> WindSummary:
    expected = weather.model.walk.expected()
    return WindSummary(weather.source, weather.kind, *expected, weather.is_recorded or None)


def region_source(region: RegionGrid) -> RegionSource:
    return RegionSource(region.name, bool(region.dataset.attrs.get("synthetic", 0)), region.sources)


def _clock_change(start: datetime, last_minute: float) -> ClockChange | None:
    def minutes_ahead(minute: int) -> int:
        then = later_by(start, minute)
        shown = then.replace(tzinfo=None) - start.replace(tzinfo=None)
        return round(shown.total_seconds() / 60) - minute

    minutes = range(math.ceil(last_minute) + 1)
    if not (by_minutes := minutes_ahead(minutes[-1])):
        return None
    return ClockChange(
        bisect(minutes, False, key=lambda each: bool(minutes_ahead(each))), by_minutes
    )


def _drop_aircraft(
    setup: IncidentSetup, kind: str, reported: ReportedWeather
) -> list[DropAircraftSummary]:
    constants = setup.scenario.constants
    summaries = []
    for name, each in constants.drop_aircraft.items():
        if each.kind != kind:
            continue
        first = first_drop_minute(each, constants.settings.scenario.step_minutes)
        due = max(first, reported.minute)
        limits = (
            _limits(each, setup, due, reported.wind)
            if isinstance(each, FieldDropAircraft)
            else (None, None, None)
        )
        trip = setup.dispatch.trips.get(name)
        figures = first, each.cycle_minutes, each.length_m, each.width_m
        station = trip.station.name if trip else None
        summaries.append(DropAircraftSummary(name, *figures, station, *limits))
    return summaries


def _limits(
    aircraft: FieldDropAircraft, setup: IncidentSetup, due: float, reported: Wind | None
) -> tuple[str | None, float | None, tuple[float, float] | None]:
    """What grounds it when it is due, until when, and its next trip for fuel."""
    constants = setup.scenario.constants

    def cause(minute: float) -> str | None:
        return aircraft.kept_down_by(minute, (reported or constants.wind.expected(minute)).speed_ms)

    later = range(math.ceil(due), math.ceil(constants.last_minute)) if cause(due) else ()
    flies_from = next((float(minute) for minute in later if not cause(minute)), None)
    away = aircraft.refuelling(flies_from or due)
    refuels = away[0] < constants.last_minute and not cause(away[0])
    return cause(due), flies_from, away if refuels else None
