"""What went into a plan, a study or a live mission, as its results record it."""

from dataclasses import dataclass, field

from geofire.fleet.dip_site import DipSite
from geofire.incident.setup import IncidentSetup
from geofire.position import Position
from geofire.products.json_edge import OMITTED_IF_NONE


@dataclass(frozen=True)
class HelicopterSummary:
    name: str
    first_drop_minute: float
    cycle_minutes: float
    length_m: float
    width_m: float


@dataclass(frozen=True)
class WindSummary:
    source: str
    kind: str  # typed, hourly, daily, forecast or reported
    speed_20ft_ms: float
    from_deg: float


@dataclass(frozen=True)
class MoistureSummary:
    percent: list[float]
    source: str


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
    helicopters: list[HelicopterSummary]
    time: str
    time_is_assumed: bool
    wind: WindSummary
    moisture: MoistureSummary
    perimeter: bool | None = field(metadata=OMITTED_IF_NONE)
    wind_limit: bool
    region: RegionSource
    units: str | None = field(metadata=OMITTED_IF_NONE)  # that people see; a study has none


def summarise_inputs(setup: IncidentSetup, units: str | None = None) -> InputSummary:
    weather = setup.weather
    region = setup.region
    scenario = setup.scenario
    return InputSummary(
        position=setup.fireground.position,
        base=setup.position(setup.base),
        dip=setup.dip,
        helicopters=[
            HelicopterSummary(
                name=each.name,
                first_drop_minute=each.first_drop_minute(scenario.settings.scenario.step_minutes),
                cycle_minutes=each.cycle_minutes,
                length_m=each.length_m,
                width_m=each.width_m,
            )
            for each in scenario.constants.helicopters.values()
        ],
        time=weather.start.isoformat(timespec="minutes"),
        time_is_assumed=weather.given_time is None and weather.kind != "forecast",
        wind=WindSummary(weather.source, weather.kind, *weather.model.walk.expected()),
        moisture=MoistureSummary(weather.moisture_percent, weather.moisture_source),
        perimeter=None if scenario.perimeter is None else True,
        wind_limit=weather.wind_limit,
        region=RegionSource(
            region.name, bool(region.dataset.attrs.get("synthetic", 0)), region.sources
        ),
        units=units,
    )
