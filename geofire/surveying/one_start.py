"""The fires of one start, under each case. Whatever two cases share is worked out once."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

from geofire.dispatch.arrivals import Unit
from geofire.dispatch.dispatch import Dispatch
from geofire.dispatch.run_card import StationedUnits
from geofire.grid import Window
from geofire.incident import region_roads
from geofire.incident.air_operations import AirOperations, given_dip
from geofire.incident.chosen_units import chosen_from_pool
from geofire.incident.dispatching import Dispatcher
from geofire.incident.fireground import Fireground
from geofire.incident.ignition import NothingToBurnError
from geofire.incident.options import WeatherOptions
from geofire.incident.region import RegionGrid
from geofire.incident.region_landscape import TiledWind
from geofire.incident.setup import Extent, IncidentSetup, set_up_incident
from geofire.incident.validated_range import beyond_real_outcomes
from geofire.incident.weather import Weather
from geofire.mission.true_fire import TrueFire, draw_true_fire
from geofire.position import Position
from geofire.random_streams import Streams
from geofire.settings.dispatch import AUTO
from geofire.settings.fleet import FleetSettings
from geofire.settings.model import Settings
from geofire.simulation.standing_orders import Ending, StandingOrders
from geofire.surveying.cases import UNIT_GROUPS, Case, with_units
from geofire.surveying.draws import on_edited_fuel, runs_at
from geofire.units import ACRES_PER_ZONE

_ATTACKED_SIDE_ZONES = 75  # Assumed: no attack catches a fire that has left this square.
_NO_UNITS: dict[str, list[Any]] = {group: [] for group in UNIT_GROUPS}


@dataclass(frozen=True, eq=False)
class SurveyGround:
    """All that the starts share. Its region is in memory."""

    region: RegionGrid
    edited: RegionGrid | None
    fleets: dict[str, Settings]
    weathers: list[Weather]
    options: WeatherOptions  # for the air and the moisture
    air: AirOperations
    dip: Position | None
    runs: int

    @property
    def settings(self) -> Settings:
        """Those of the fire, which are the same for every fleet."""
        return next(iter(self.fleets.values()))

    @cached_property
    def stations(self) -> list[StationedUnits]:
        return region_roads.stationed_units(self.region)

    @cached_property
    def terrain_wind(self) -> TiledWind:
        return TiledWind(self.region, core=Window(0, 0, 0, 0))


class Fought(NamedTuple):
    """A start under one case."""

    runs: list[int]
    endings: list[Ending]
    first_arrival_minutes: float | None
    first_crew_minutes: float | None
    level: str | None  # of the card
    cautions: list[str]

    @classmethod
    def from_json(cls, stored: list[Any]) -> Self:
        fought = cls(*stored)
        return fought._replace(endings=[Ending(*each) for each in fought.endings])


@dataclass(frozen=True, eq=False)
class _Scene:
    """The ground and the ways in, under one fleet's rules."""

    setup: IncidentSetup  # with no units
    dispatcher: Dispatcher
    fires: list[TrueFire]
    fought: dict[str, tuple[list[Ending], StandingOrders]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class OneStart:
    """Its methods raise GeofireError where a plan would, as where nothing can burn."""

    ground: SurveyGround
    position: Position
    weather: int
    seed: int
    _scenes: dict[tuple[str, bool], _Scene] = field(default_factory=dict)

    @cached_property
    def fireground(self) -> Fireground:
        ground = self.ground
        weather = replace(ground.weathers[self.weather], place=self.position)
        given = self.position, ground.region, ground.options, ground.settings
        return Fireground.at(*given, weather=weather)

    @cached_property
    def runs(self) -> list[int]:
        ground = self.ground
        return runs_at(self.fireground.smoke, ground.runs, self.seed, ground.settings.truth)

    def dispatcher(self, case: Case) -> Dispatcher:
        return self._scene(case).dispatcher

    def under(self, case: Case) -> Fought:
        """A start that only the edits keep from burning counts as held."""
        if case.has_edited_fuel:
            mapped = self.under(case._replace(has_edited_fuel=False))
            with suppress(NothingToBurnError):
                return self._fought(case)
            endings = [Ending(True, 0.0, 0, False)] * len(self.runs)
            return mapped._replace(endings=endings, cautions=["the edited fuel cannot burn"])
        return self._fought(case)

    def _fought(self, case: Case) -> Fought:
        scene, own = self._scene(case), case.settings(self.ground.fleets, self.ground.region)
        stations, last_minute = case.stations(self.ground.stations), own.scenario.last_minute
        settings, dispatch = scene.dispatcher.dispatched(own, stations, last_minute)
        fleet = settings.fleet
        if dispatch.level == AUTO:
            pool = scene.setup.with_fleet(fleet)
            fleet, dispatch = chosen_from_pool(pool, scene.setup.smoke, dispatch, own.fleet)
        if (key := _as_it_fights(fleet)) not in scene.fought:
            orders = StandingOrders.from_report(scene.setup.with_fleet(fleet), scene.setup.smoke)
            scene.fought[key] = [orders.ending(each) for each in scene.fires], orders
        endings, orders = scene.fought[key]
        is_closed = scene.setup.scenario.constants.no_drop[scene.setup.smoke]
        arrivals = [orders.first_crew_minute, None if is_closed else orders.first_drop_minute]
        return Fought(
            self.runs,
            endings,
            min((each for each in arrivals if each is not None), default=None),
            orders.first_crew_minute,
            dispatch.level,
            list(_cautions(scene, fleet, dispatch)),
        )

    def _scene(self, case: Case) -> _Scene:
        settings = with_units(self.ground.fleets[case.fleet], _NO_UNITS)
        if (key := (settings.fleet.model_dump_json(), case.has_edited_fuel)) not in self._scenes:
            self._scenes[key] = self._new_scene(case, settings)
        return self._scenes[key]

    def _new_scene(self, case: Case, settings: Settings) -> _Scene:
        ground = self.ground
        region = ground.edited if case.has_edited_fuel and ground.edited else ground.region
        fireground = replace(self.fireground, region=region, settings=settings)
        air = ground.air
        if ground.dip:
            air = replace(air, dip=given_dip(fireground, air, ground.dip))
        first_side = round(math.sqrt(settings.scenario.first_fire_max_acres / ACRES_PER_ZONE))
        window = Window.around(fireground.smoke, _ATTACKED_SIDE_ZONES).widened(first_side)
        extent = Extent(
            window=window.clipped(region.shape),
            dispatch=Dispatch(),
            terrain_wind=ground.terrain_wind,
        )
        setup = set_up_incident(fireground, air, extent)
        assert setup.dip is not None
        if case.has_edited_fuel:
            mapped = self._scene(case._replace(has_edited_fuel=False))
            scenarios = mapped.setup.scenario, setup.scenario
            fires = [on_edited_fuel(each, *scenarios) for each in mapped.fires]
        else:
            streams = [Streams(self.seed, run) for run in self.runs]
            fires = [draw_true_fire(setup.scenario, each, setup.smoke) for each in streams]
        return _Scene(setup, Dispatcher(setup.fireground, air, setup.dip), fires)


def _cautions(scene: _Scene, fleet: FleetSettings, dispatch: Dispatch) -> Iterator[str]:
    setup = scene.setup
    aircraft: list[Unit] = [*fleet.helicopters, *fleet.tankers]
    causes = {*dispatch.grounded.values(), *map(scene.dispatcher.kept_down_by, aircraft)}
    yield from (
        f"{cause} keeps some or all aircraft down" for cause in sorted(filter(None, causes))
    )
    if aircraft and setup.scenario.constants.no_drop[setup.smoke]:
        yield "no drop may fall at the smoke"
    if dispatch.staged or dispatch.short.keys() - dispatch.grounded.keys():
        yield "part of the card is not there in time"
    unlike = {"fuel": "in brush", "acres": "that are so large"}
    for what in filter(unlike.__contains__, beyond_real_outcomes(setup)):
        yield f"the chance of holding was not checked on real fires {unlike[what]}"


def _as_it_fights(fleet: FleetSettings) -> str:
    """Two fleets that differ only in their stations' names fight alike."""
    return fleet.model_dump_json(exclude={group: {"__all__": {"station"}} for group in UNIT_GROUPS})
