"""A scenario, set on the part of a region around a position."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from geofire.api.ground import Ground
from geofire.api.inputs import Coordinates, Position, as_position, as_time
from geofire.api.weather import Weather
from geofire.api.wind_sources import WeatherInputs
from geofire.errors import GeofireError
from geofire.fire.landscape import Conditions
from geofire.grid import Window, Zone
from geofire.mission.scenario import Scenario
from geofire.settings import Settings
from geofire.units import ZONE_M

_DOWNLOAD_SIDE_M = 8000
_FORECAST_HOURS = 6 * 24


@dataclass(frozen=True, eq=False)
class Site:
    ground: Ground
    window: Window
    centre: Zone  # in the window
    weather: Weather
    wind_limit: bool
    scenario: Scenario

    @classmethod
    def around(
        cls,
        ground: Ground,
        coords: Coordinates,
        base: Coordinates | None,
        inputs: WeatherInputs,
        settings: Settings,
        wind_limit: bool,
    ) -> "Site":
        position = as_position(coords)
        centre = ground.locate(position, "The position")
        weather = Weather.of(ground, position, settings, inputs)
        side = round(settings.scenario.area_side_m / ZONE_M)
        window = Window.around(centre, side).clipped(ground.shape)
        home = (
            Zone(window.top, window.left)
            if base is None
            else ground.locate(as_position(base), "The base")
        )
        drone, steps = settings.drone, settings.scenario.steps
        distance_m = math.dist(home, centre) * ZONE_M
        range_m = steps // 2 * drone.reach_m + drone.sight_radius_m
        out_of_reach = GeofireError(
            f"The base {ground.position(home)} is out of the drone's reach: "
            f"it is {distance_m:,.0f} m "
            f"from {position}. In {steps} steps of {drone.reach_m:g} m the drone can see at most "
            f"{range_m:,.0f} m away and still get home. Choose a nearer --base."
        )
        if distance_m > range_m:
            raise out_of_reach
        window = window.including(home)
        conditions = Conditions.of(
            weather.moisture, wind_limit, settings.fire, ground.grid_north_deg(position)
        )
        landscape = ground.landscape(window, conditions)
        cost = np.nan_to_num(ground.values("cost", window)).astype(float)
        scenario = Scenario.of(landscape, cost, weather.model, window.local(home), settings)
        if not scenario.known.drone.can_see(window.local(centre), steps):
            raise out_of_reach
        return cls(ground, window, window.local(centre), weather, wind_limit, scenario)

    @property
    def reported(self) -> Position:
        return self.weather.place

    @property
    def notes(self) -> list[str]:
        return self.ground.notes + self.weather.notes

    def point(self, zone: Zone) -> tuple[float, float]:
        return self.ground.point(self.window.outer(zone))

    def position(self, zone: Zone) -> dict[str, float]:
        return self.ground.position(self.window.outer(zone))._asdict()

    def describe(self) -> dict[str, Any]:
        """The inputs, as results record them."""
        attrs = self.ground.dataset.attrs
        return {
            "position": self.reported._asdict(),
            "base": self.position(self.scenario.known.drone.base),
            "time": self.weather.start.isoformat(timespec="minutes"),
            "time_is_assumed": self.weather.given_time is None and self.weather.kind != "forecast",
            **self.weather.describe(),
            "wind_limit": bool(self.wind_limit),
            "region": {
                "name": self.ground.name,
                "synthetic": bool(attrs.get("synthetic", 0)),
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
    side_m = max(_DOWNLOAD_SIDE_M, settings.scenario.area_side_m)
    return region_around(position, side_m, settings.services), inputs
