"""A scenario, set on the part of a region around a position."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from geofire.errors import GeofireError
from geofire.fire.landscape import Conditions
from geofire.fleet.orders import Point
from geofire.grid import Window, Zone
from geofire.incident.air_operations import Areas, Dip, dip_site, planning_area, surroundings
from geofire.incident.ignition import Footprint
from geofire.incident.weather import Weather
from geofire.inputs.region import RegionGrid, nothing_to_burn
from geofire.inputs.values import Coordinates, Position, as_position, as_time
from geofire.inputs.weather import WeatherInputs
from geofire.mission.fleet_setup import Surroundings, field_aircraft, paper_aircraft
from geofire.mission.scenario import Scenario
from geofire.settings.model import Settings
from geofire.units import ZONE_M

_DOWNLOAD_SIDE_M = 12_000
_FORECAST_HOURS = 6 * 24


class PlaceInputs(NamedTuple):
    """The options about the place, as the public functions name them."""

    base: Coordinates | None = None
    dip: Coordinates | Dip | None = None
    no_fly: Areas = None
    no_drop: Areas = None
    wind_limit: bool = False

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> "PlaceInputs":
        return cls(**{name: arguments[name] for name in cls._fields if name in arguments})


@dataclass(frozen=True, eq=False)
class Site:
    ground: RegionGrid
    window: Window
    centre: Zone  # in the window
    base: Point  # in the window
    weather: Weather
    wind_limit: bool
    scenario: Scenario
    place: Surroundings | None = None
    dip: Dip | None = None
    fleet_notes: tuple[str, ...] = ()

    @classmethod
    def around(
        cls,
        ground: RegionGrid,
        coords: Coordinates,
        place: PlaceInputs,
        inputs: WeatherInputs,
        settings: Settings,
        *,
        for_study: bool = False,
        perimeter: Footprint | None = None,
        window: Window | None = None,
    ) -> "Site":
        position = as_position(coords)
        centre = ground.locate(position, "The position")
        weather = Weather.of(ground, position, settings, inputs)
        conditions = Conditions.of(
            weather.moisture, place.wind_limit, settings.fire, ground.grid_north_deg(position)
        )
        cut = partial(ground.landscape, conditions=conditions)
        area = Window.around(centre, round(settings.scenario.area_side_m / ZONE_M)).clipped(
            ground.shape
        )
        base = None if place.base is None else as_position(place.base)
        if settings.preset == "paper":
            if place.dip or place.no_fly or place.no_drop:
                raise GeofireError(
                    "The paper's aircraft know no dip site, no-fly or no-drop area. "
                    "Use --preset field."
                )
            home = ground.locate(base, "The base") if base else Zone(area.top, area.left)
            _check_reach(ground, home, centre, settings)
            window = window or area.including(home)
        else:
            home = ground.zone_at(base) if base else Zone(area.top, area.left)
            start = (
                area if for_study else perimeter.window if perimeter else Window.around(centre, 13)
            )
            window = window or planning_area(ground, cut, area, start, weather, settings)
        if perimeter:
            window = window.including(Zone(perimeter.window.top, perimeter.window.left))
            window = window.including(Zone(perimeter.window.bottom - 1, perimeter.window.right - 1))
        cost, target = (
            np.nan_to_num(ground.values("cost", window)).astype(float),
            window.local(centre),
        )
        around, dip = None, None
        notes: list[str] = []
        if settings.preset == "paper":
            known = paper_aircraft(settings, cost, weather.model.walk, window.local(home))
            if not known.drone.can_see(target, settings.scenario.steps):
                _check_reach(ground, home, centre, settings, known_to_fail=True)
        else:
            dip = dip_site(ground, centre, place.dip, settings.fleet)
            around = surroundings(
                ground, window, window.local(home), target, dip, place.no_fly, place.no_drop
            )
            known, notes = field_aircraft(settings, cost, weather.model.walk, around)
        rows, cols = window.place_of(area)
        scenario = Scenario.of(
            cut(window), weather.model, known, Window(rows.start, rows.stop, cols.start, cols.stop)
        )
        if perimeter:
            zones = np.zeros(window.shape, bool)
            zones[window.place_of(perimeter.window)] = perimeter.zones
            scenario = replace(scenario, perimeter=zones)
        if not for_study and (
            scenario.landscape.unknown[target] or not scenario.ignition_odds(target).any()
        ):
            raise nothing_to_burn(
                scenario.landscape, target, position, 3 * settings.scenario.report_error_m
            )
        return cls(
            ground,
            window,
            target,
            window.local(home),
            weather,
            place.wind_limit,
            scenario,
            around,
            dip,
            tuple(notes),
        )

    def with_settings(self, settings: Settings) -> Scenario:
        """The same place and fires, with another fleet."""
        assert self.place is not None
        known = self.scenario.known
        return replace(
            self.scenario, known=field_aircraft(settings, known.cost, known.wind, self.place)[0]
        )

    @property
    def reported(self) -> Position:
        return self.weather.place

    @property
    def notes(self) -> list[str]:
        return [*self.ground.notes, *self.weather.notes, *self.fleet_notes]

    def point(self, point: Point) -> tuple[float, float]:
        return self.ground.point((point[0] + self.window.top, point[1] + self.window.left))

    def position(self, point: Point) -> dict[str, float]:
        return self.ground.position(
            (point[0] + self.window.top, point[1] + self.window.left)
        )._asdict()

    def true_heading(self, grid_deg: float | None) -> float | None:
        return (
            None
            if grid_deg is None
            else round(grid_deg + self.scenario.landscape.grid_north_deg, 1) % 360
        )

    def describe(self) -> dict[str, Any]:
        """The inputs, as results record them."""
        known, step = self.scenario.known, self.scenario.settings.scenario.step_minutes
        return {
            "position": self.reported._asdict(),
            "base": self.position(self.base),
            "dip": self.dip.describe() if self.dip else None,
            "helicopters": [
                {
                    "name": each.name,
                    "first_drop_minute": max(
                        each.dispatch_minutes,
                        each.dispatch_minutes // step * step + each.lead_minutes,
                    ),
                    "cycle_minutes": each.cycle_minutes,
                    "length_m": each.length_m,
                    "width_m": each.width_m,
                }
                for each in known.helicopters.values()
            ],
            "time": self.weather.start.isoformat(timespec="minutes"),
            "time_is_assumed": self.weather.given_time is None and self.weather.kind != "forecast",
            **self.weather.describe(),
            **({} if self.scenario.perimeter is None else {"perimeter": True}),
            "wind_limit": bool(self.wind_limit),
            "region": {
                "name": self.ground.name,
                "synthetic": bool(self.ground.dataset.attrs.get("synthetic", 0)),
                "sources": self.ground.sources,
            },
        }


def from_coordinates(
    position: Position, settings: Settings, inputs: WeatherInputs
) -> tuple[xr.Dataset, WeatherInputs]:
    """A downloaded region. The wind, unless given, is the forecast if that covers the time."""
    from geofire.api.ingest import region_around

    if inputs.wind is None:
        hours_ahead = (
            as_time(inputs.time, position) - as_time("now", position)
        ).total_seconds() / 3600
        is_soon = inputs.time is not None and -1 <= hours_ahead <= _FORECAST_HOURS
        inputs = inputs._replace(wind="now" if is_soon else "history")
    return region_around(position, _DOWNLOAD_SIDE_M, settings.services), inputs


def _check_reach(
    ground: RegionGrid, home: Zone, centre: Zone, settings: Settings, known_to_fail: bool = False
) -> None:
    drone, steps = settings.drone, settings.scenario.steps
    distance_m, range_m = (
        math.dist(home, centre) * ZONE_M,
        steps // 2 * drone.reach_m + drone.sight_radius_m,
    )
    if known_to_fail or distance_m > range_m:
        raise GeofireError(
            f"The base {ground.position(home)} is out of the drone's reach: "
            f"it is {distance_m:,.0f} m from the "
            f"fire. In {steps} steps of {drone.reach_m:g} m the drone can see at most "
            f"{range_m:,.0f} m away and "
            "still get home. Choose a nearer --base."
        )
