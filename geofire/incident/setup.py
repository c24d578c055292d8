"""An incident, set up: a scenario on a window of the region, with the aircraft of its preset."""

import math
from dataclasses import dataclass, field, replace

from geofire.dispatch.dispatch import Dispatch
from geofire.dispatch.trip import Leg
from geofire.errors import GeofireError
from geofire.grid import Window, Zone
from geofire.incident.air_operations import (
    AirOperations,
    flight_from_dip,
    nearest_dip_site,
    operating_area,
)
from geofire.incident.chosen_units import chosen_from_pool
from geofire.incident.dispatching import Dispatcher, settled_on
from geofire.incident.fireground import Fireground
from geofire.incident.ignition import FirstFire, nothing_to_burn
from geofire.incident.region import RegionGrid
from geofire.incident.region_assets import structures_in
from geofire.incident.region_landscape import TiledWind, whole_tiles
from geofire.incident.size_up import NO_REPORTS, RateReports, sized_up
from geofire.incident.weather import Weather
from geofire.mission.scenario import FARTHEST_ERROR, Scenario
from geofire.mission.surroundings import Surroundings, Tract
from geofire.orders import Point
from geofire.paper import drone as paper_drone
from geofire.paper.start import paper_fleet
from geofire.planning.state import MissionConstants
from geofire.position import Position
from geofire.settings.dispatch import AUTO
from geofire.settings.fleet import FleetSettings
from geofire.simulation.fleet_setup import OperatingArea, field_fleet
from geofire.simulation.planning_area import planning_area
from geofire.suppression.dip_site import DipSite
from geofire.units import ZONE_M

_REPORTED_FIRE_SIDE_ZONES = 13  # Trial fires start from this square around the smoke.


@dataclass(frozen=True, kw_only=True)
class Extent:
    """What the planning area must hold."""

    perimeter: FirstFire | None = None
    whole_area: bool = False  # A study's fires start anywhere, and not at the smoke.
    most_zones: float = 1600  # of a trial fire. Beyond 350 acres, no attack catches the head.
    spare_zones: int = 0  # around what the trial fires burn
    window: Window | None = None  # if it was settled earlier
    first_window: Window | None = None  # if it has been widened since; its wind stays as it was
    dispatch: Dispatch | None = None  # if it was made earlier, and the settings list its units
    reports: RateReports = NO_REPORTS
    terrain_wind: TiledWind | None = None  # if many incidents share it


@dataclass(frozen=True, eq=False)
class IncidentSetup:
    """Zones and points here are those of `window`."""

    fireground: Fireground
    window: Window
    base: Point
    scenario: Scenario
    # Only with real aircraft:
    dip: DipSite | None = None
    operating_area: OperatingArea | None = None
    fleet_notes: tuple[str, ...] = ()
    dispatch: Dispatch = field(default_factory=Dispatch)
    dip_flight: Leg | None = None  # from the dip site to the smoke

    @property
    def region(self) -> RegionGrid:
        return self.fireground.region

    @property
    def weather(self) -> Weather:
        return self.fireground.weather

    @property
    def smoke(self) -> Zone:
        return self.window.local(self.fireground.smoke)

    @property
    def own_window(self) -> Window:
        """`window`, from its own corner."""
        return Window.whole(self.window.shape)

    @property
    def notes(self) -> list[str]:
        fire = self.scenario.settings.fire
        return [*self.fireground.notes, *self.dispatch.notes, *self.fleet_notes, *fire.notes]

    def point(self, point: Point) -> tuple[float, float]:
        """In the region's coordinates."""
        return self.region.point((point[0] + self.window.top, point[1] + self.window.left))

    def position(self, point: Point) -> Position:
        return self.region.position((point[0] + self.window.top, point[1] + self.window.left))

    def with_fleet(self, fleet: FleetSettings) -> Scenario:
        """The same place and fires, with other real aircraft."""
        assert self.operating_area is not None
        before = self.scenario.constants
        settings = before.settings.model_copy(update={"fleet": fleet})
        constants, _ = field_fleet(settings, before.cost, before.wind, self.operating_area)
        return replace(self.scenario, constants=constants)


def set_up_incident(fireground: Fireground, air: AirOperations, extent: Extent) -> IncidentSetup:
    """Raises GeofireError if no fire can start, or the paper's drone cannot get to it."""
    set_up = _paper_setup if fireground.settings.preset == "paper" else _field_setup
    has_terrain_wind = fireground.settings.fire.terrain_wind
    fireground = sized_up(fireground, extent.perimeter, has_terrain_wind, extent.reports)
    setup = set_up(fireground, air, extent)
    scenario = setup.scenario
    if extent.whole_area:
        if not scenario.study_ignition_zones().any():
            raise GeofireError(
                f"Nothing can burn in the area around {fireground.position}, "
                f"{scenario.settings.scenario.edge_margin_m:g} m or more from its edge. "
                "Choose another --center, or check --moisture."
            )
    elif scenario.landscape.unknown[setup.smoke] or not scenario.ignition_odds(setup.smoke).any():
        radius_m = FARTHEST_ERROR * scenario.settings.scenario.report_error_m
        raise nothing_to_burn(scenario.landscape, setup.smoke, fireground.position, radius_m)
    return setup


def _paper_setup(fireground: Fireground, air: AirOperations, extent: Extent) -> IncidentSetup:
    if air.dip or air.no_fly or air.no_drop:
        raise GeofireError(
            "The paper's aircraft know no dip site, no-fly or no-drop area. Use --preset field."
        )
    settings = fireground.settings
    steps = settings.scenario.steps
    area = fireground.area
    base = fireground.region.locate(air.base, "The base") if air.base else Zone(area.top, area.left)
    if math.dist(base, fireground.smoke) * ZONE_M > paper_drone.farthest_view_m(
        settings.drone, steps
    ):
        raise _out_of_reach(fireground, base)
    window = extent.window or _holding(area.including(base), extent.perimeter)
    drone = paper_drone.PaperDrone.based_at(window.local(base), window.shape, settings.drone)
    if not drone.can_see(window.local(fireground.smoke), steps):
        raise _out_of_reach(fireground, base)
    constants = paper_fleet(settings, fireground.cost(window), fireground.weather.model.walk, drone)
    scenario = _scenario(fireground, window, constants, extent)
    return IncidentSetup(fireground, window, window.local(base), scenario)


def _field_setup(fireground: Fireground, air: AirOperations, extent: Extent) -> IncidentSetup:
    area = fireground.area
    base = fireground.region.zone_at(air.base) if air.base else Zone(area.top, area.left)
    window = extent.window or _room_for_the_fire(fireground, extent)
    dip = air.dip or nearest_dip_site(fireground, air)
    own = settled_on(fireground.region, fireground.settings).fleet
    if (dispatch := extent.dispatch) is None:
        settings, dispatch = Dispatcher(fireground, air, dip, extent.perimeter).dispatched()
        fireground = replace(fireground, settings=settings)
    operating = operating_area(fireground, window, base, dip, air)
    ground = fireground.cost(window), fireground.weather.model.walk, operating
    constants, notes = field_fleet(fireground.settings, *ground)
    scenario = _scenario(fireground, window, constants, extent)
    can_start = scenario.ignition_odds(operating.smoke).any()
    if dispatch.level == AUTO and not extent.dispatch and can_start:
        fleet, dispatch = chosen_from_pool(scenario, operating.smoke, dispatch, own)
        settings = fireground.settings.model_copy(update={"fleet": fleet})
        fireground = replace(fireground, settings=settings)
        constants, notes = field_fleet(settings, *ground)
        scenario = replace(scenario, constants=constants)
    airspace = air.airspace(fireground.region, Window.whole(fireground.region.shape))
    flight = dip.position and flight_from_dip(fireground, airspace, dip.position)
    if dip.position and not flight:  # A mission that was begun before that was refused.
        notes.append(
            "No-fly areas close the dip site, or cut it off. Helicopters must fill elsewhere."
        )
    return IncidentSetup(
        fireground,
        window,
        operating.base,
        scenario,
        dip,
        operating,
        tuple(notes),
        dispatch,
        flight or None,
    )


def _room_for_the_fire(fireground: Fireground, extent: Extent) -> Window:
    if extent.whole_area:
        start = fireground.area
    elif extent.perimeter:
        start = extent.perimeter.window
    else:
        start = Window.around(fireground.smoke, _REPORTED_FIRE_SIDE_ZONES)
    shape = fireground.region.shape
    window = planning_area(
        fireground.landscape,
        shape,
        fireground.area,
        start,
        fireground.weather.model,
        fireground.settings,
        extent.most_zones,
    )
    return _holding(window, extent.perimeter).widened(extent.spare_zones).clipped(shape)


def _holding(window: Window, perimeter: FirstFire | None) -> Window:
    return window.joined(perimeter.window) if perimeter else window


def _scenario(
    fireground: Fireground, window: Window, constants: MissionConstants, extent: Extent
) -> Scenario:
    region = fireground.region
    perimeter, core = extent.perimeter, extent.first_window or window
    wind = (
        (extent.terrain_wind or TiledWind(region, core))
        if fireground.settings.fire.terrain_wind
        else None
    )

    def read(own: Window) -> Tract:
        # Their wind is solved anyway, and the next fire then seldom needs another read.
        tiles = whole_tiles(own.shifted(window.corner)).clipped(region.shape)
        ground = fireground.landscape(tiles, wind), fireground.cost(tiles)
        return Tract(tiles.within(window), *ground, structures_in(region, tiles))

    structures = constants.force.structures if constants.force else structures_in(region, window)
    landscape = fireground.landscape(window, wind)
    near = Tract(Window.whole(window.shape), landscape, constants.cost, structures)
    return Scenario(
        near.landscape,
        fireground.weather.model,
        constants,
        area=fireground.area.within(window),
        perimeter=perimeter.zones_in(window) if perimeter else None,
        beyond=Surroundings(Window.whole(region.shape).within(window), near, read),
        corner=core.local(window.corner),
    )


def _out_of_reach(fireground: Fireground, base: Zone) -> GeofireError:
    drone = fireground.settings.drone
    steps = fireground.settings.scenario.steps
    return GeofireError(
        f"The base {fireground.region.position(base)} is out of the drone's reach: it is "
        f"{math.dist(base, fireground.smoke) * ZONE_M:,.0f} m from the fire. In {steps} steps of "
        f"{drone.reach_m:g} m the drone can see at most "
        f"{paper_drone.farthest_view_m(drone, steps):,.0f} m away and still get home. "
        "Choose a nearer --base."
    )
