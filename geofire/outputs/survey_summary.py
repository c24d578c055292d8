"""What `survey.json` holds."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from geofire.dispatch.trip import Station
from geofire.grid import Floats, Mask
from geofire.incident import region_roads
from geofire.incident.region_assets import buildings_are_mapped_at
from geofire.incident.validated_range import Excess, beyond_validation
from geofire.outputs.input_summary import RegionSource, WindSummary, region_source, wind_summary
from geofire.outputs.json_edge import OMITTED_IF_NONE
from geofire.outputs.moisture_summary import MoistureSummary, summarise_moisture
from geofire.outputs.survey_rows import (
    DifferenceRow,
    StartRow,
    difference_rows,
    pairs_of,
    start_rows,
)
from geofire.position import Position
from geofire.settings.model import Settings
from geofire.simulation.standing_orders import FOLLOWED_ACRES
from geofire.study.intervals import share_held_at_ten_acres
from geofire.surveying.cases import Case
from geofire.surveying.figures import over_starts
from geofire.surveying.one_start import Fought
from geofire.surveying.survey import ByCase, Staged, Survey
from geofire.units import ZONE_M
from geofire.version import VERSION
from maps.drawing.chance_classes import ground_of
from maps.store.stored_survey import FORMAT_VERSION


@dataclass(frozen=True, kw_only=True)
class SurveyInputs:
    """The weather is that amid the starts."""

    region: RegionSource
    position: Position
    time: str
    time_is_assumed: bool
    wind: WindSummary
    wind_given: str | None  # as the option was; None for the region's record
    wind_range_ms: list[float]  # over the squares of a gridded forecast, and the hours
    moisture: MoistureSummary
    is_grid: bool
    spacing_m: float
    fuel_edits: str | None
    dip: Position | None  # if it was given
    followed_acres: float
    units: str


@dataclass(frozen=True)
class FleetFigures:
    """Weighted means over the starts that have fires."""

    dispatch: str | None
    units: dict[str, int]  # the fleet's own, by profile
    starts: int
    p_held: float
    p_held_ci95: list[float] | None
    p_ten_acres: float
    structures: float | None  # for each fire, over those starts at which buildings are mapped
    first_arrival_minutes: float  # A start that nobody gets to counts with the last minute.
    first_crew_minutes: float


@dataclass(frozen=True)
class Comparison:
    """Of `fleet` less `against`, on the same fires."""

    fleet: str
    against: str
    starts: int
    p_held_change: float
    p_held_change_ci95: list[float] | None
    structures_change: float | None
    structures_change_ci95: list[float] | None
    first_arrival_change_minutes: float
    first_crew_change_minutes: float


@dataclass(frozen=True)
class Site:
    name: str
    position: Position
    change: int = 0  # in its units
    is_closed: bool = False


@dataclass(frozen=True)
class Outline:
    kind: str  # no-fly, no-drop or edited fuel
    ring: list[Position]
    is_hole: bool


@dataclass(frozen=True)
class Placement:
    sites: list[Site]
    minutes_sooner: float  # of those of its kind that a card sends, on average
    gain: Comparison | None  # on fresh fires


@dataclass(frozen=True)
class StagingSummary:
    count: int
    unit: str
    is_moved: bool
    chosen: Placement
    by_travel_time: Placement
    chosen_against_travel_time: Comparison | None


@dataclass(frozen=True, kw_only=True)
class SurveySummary:
    format_version: int = FORMAT_VERSION
    geofire_version: str = VERSION
    inputs: SurveyInputs
    settings: Settings  # of the first fleet
    runs: int
    seed: int
    fleets: dict[str, FleetFigures]
    comparisons: list[Comparison]
    staging: StagingSummary | None = field(metadata=OMITTED_IF_NONE)
    stations: list[Site]  # those in the region, and any that are closed
    outlines: list[Outline]
    beyond_validation: list[Excess]
    notes: list[str]
    starts: list[StartRow]
    differences: list[DifferenceRow]


def notes_on(survey: Survey) -> list[str]:
    places = survey.starts.places
    return [
        *(places.notes if places else ()),
        *survey.middle.notes,
        *survey.ground.settings.fire.notes,
    ]


def summarise_survey(
    survey: Survey, results: list[ByCase], staged: Staged | None, units: str
) -> SurveySummary:
    figures = _Figures(survey, _has_buildings(survey))
    inputs = _inputs(survey, units)
    compared = [(results, case) for case in survey.cases]
    compared += [(staged.results, case) for case in staged.cases] if staged else []
    fleets = {case.name: figures.of(results, case) for case in survey.cases}
    return SurveySummary(
        inputs=inputs,
        settings=survey.ground.settings,
        runs=survey.ground.runs,
        seed=survey.seed,
        fleets={name: each for name, each in fleets.items() if each},
        comparisons=[each for case in survey.cases if (each := figures.change(results, case))],
        staging=staged and figures.of_staging(staged),
        stations=_stations(survey),
        outlines=_outlines(survey),
        beyond_validation=beyond_validation(inputs.wind_range_ms[1]),
        notes=notes_on(survey),
        starts=list(start_rows(survey.starts, results, figures.has_buildings)),
        differences=[
            row for each in compared for row in difference_rows(*each, figures.has_buildings)
        ],
    )


@dataclass(frozen=True, eq=False)
class _Figures:
    survey: Survey
    has_buildings: Mask

    def of(self, results: list[ByCase], case: Case) -> FleetFigures | None:
        """None if no start that has any weight has fires."""
        fought = {
            n: one for n, each in enumerate(results) if isinstance(one := each[case.name], Fought)
        }
        numbers, own = [*fought], [*fought.values()]
        if not (weights := self.survey.starts.weights[numbers]).any():
            return None
        held, structures, minutes = self._by_fire(own)
        p_held, interval = self._mean(held, numbers, own)
        assert p_held is not None
        at_ten_acres = [share_held_at_ten_acres(each.endings) for each in own]
        settings = self.survey.ground.fleets[case.fleet]
        return FleetFigures(
            settings.dispatch.level,
            Counter(settings.fleet.profiles.values()),
            len(own),
            p_held,
            interval and np.clip(interval, 0, 1).tolist(),
            float(np.average(at_ten_acres, weights=weights)),
            self._mean(structures, numbers, own, self.has_buildings)[0],
            *np.average(minutes, 0, weights).tolist(),
        )

    def change(self, results: list[ByCase], case: Case) -> Comparison | None:
        pairs = list(pairs_of(results, case))
        numbers = [number for number, _, _ in pairs]
        if not (case.against and (weights := self.survey.starts.weights[numbers]).any()):
            return None
        own, other = [each for _, each, _ in pairs], [each for _, _, each in pairs]
        held, structures, minutes = map(np.subtract, self._by_fire(own), self._by_fire(other))
        p_held, interval = self._mean(held, numbers, own)
        assert p_held is not None
        return Comparison(
            case.name,
            case.against,
            len(pairs),
            p_held,
            interval,
            *self._mean(structures, numbers, own, self.has_buildings),
            *np.average(minutes, 0, weights).tolist(),
        )

    def of_staging(self, staged: Staged) -> StagingSummary:
        staging, (_, chosen, by_travel) = self.survey.staging, staged.cases
        assert staging is not None
        placements = (
            Placement(
                [_site(self.survey, each.station, change=each.number) for each in case.added],
                minutes,
                self.change(staged.results, case),
            )
            for case, minutes in zip((chosen, by_travel), staged.minutes_saved, strict=True)
        )
        return StagingSummary(
            staging.count,
            staging.title,
            staging.is_moved,
            next(placements),
            next(placements),
            self.change(staged.results, chosen._replace(against=by_travel.name)),
        )

    def _by_fire(self, fought: Sequence[Fought]) -> tuple[Floats, Floats, Floats]:
        """Whether each is held, and its structures; and each start's first unit and crew."""
        endings = np.array([each.endings for each in fought], float)
        last = self.survey.ground.settings.scenario.last_minute
        minutes = np.array(
            [(each.first_arrival_minutes, each.first_crew_minutes) for each in fought], float
        )
        return endings[..., 0], endings[..., 2], np.nan_to_num(minutes, nan=last)

    def _mean(
        self,
        values: Floats,
        numbers: list[int],
        fought: Sequence[Fought],
        counts: Mask | bool = True,
    ) -> tuple[float | None, list[float] | None]:
        if not (weights := (self.survey.starts.weights * counts)[numbers]).any():
            return None, None
        return over_starts(values, np.array([each.runs for each in fought]), weights)


def _has_buildings(survey: Survey) -> Mask:
    region, is_mapped = survey.ground.region, np.zeros(len(survey.starts), bool)
    numbers = [*survey.weather_of]
    places = [region.project(at) for at in map(survey.starts.position, numbers) if at]
    is_mapped[numbers] = buildings_are_mapped_at(region, shapely.points(places))
    return is_mapped


def _inputs(survey: Survey, units: str) -> SurveyInputs:
    ground, middle = survey.ground, survey.middle
    minutes = np.linspace(0, ground.settings.scenario.last_minute, 13).tolist()
    speeds = [each.model.walk.expected(at).speed_ms for each in ground.weathers for at in minutes]
    given = ground.options.wind
    return SurveyInputs(
        region=region_source(ground.region),
        position=middle.position,
        time=middle.weather.start.isoformat(timespec="minutes"),
        time_is_assumed=middle.weather.time_is_assumed,
        wind=wind_summary(middle.weather),
        wind_given=None
        if given is None
        else str(given)
        if given == "forecast"
        else middle.weather.source,
        wind_range_ms=[float(min(speeds)), float(max(speeds))],
        moisture=summarise_moisture(middle),
        is_grid=survey.starts.places is None,
        spacing_m=survey.starts.spacing_m,
        fuel_edits=ground.edited.sources["fuel_edits"] if ground.edited else None,
        dip=ground.dip,
        followed_acres=FOLLOWED_ACRES,
        units=units,
    )


def _outlines(survey: Survey) -> list[Outline]:
    region, edited, air = survey.ground.region, survey.ground.edited, survey.ground.air
    areas = {"no-fly": shapely.union_all(air.no_fly), "no-drop": shapely.union_all(air.no_drop)}
    if edited:
        before, after = (each.dataset["fuel_model"] for each in (region, edited))
        areas["edited fuel"] = ground_of((before.notnull() & (before != after)).values, before)
    return [
        Outline(kind, [region.position_of(*point) for point in ring.coords], number > 0)
        for kind, area in areas.items()
        for polygon in shapely.get_parts(area.simplify(ZONE_M / 6))
        for number, ring in enumerate(shapely.get_rings(polygon))
    ]


def _stations(survey: Survey) -> list[Site]:
    region = survey.ground.region
    closed = {station for case in survey.cases for station in case.closed}
    every = dict.fromkeys(each.station for each in region_roads.stationed_units(region))
    sites = (_site(survey, each, is_closed=each in closed) for each in every)
    return [each for each in sites if each.is_closed or region.find(each.position)]


def _site(survey: Survey, station: Station, change: int = 0, is_closed: bool = False) -> Site:
    return Site(station.name, survey.ground.region.position_of(*station.place), change, is_closed)
