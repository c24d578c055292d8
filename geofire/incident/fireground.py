"""The ground and weather at a fire, before any aircraft are counted."""

from dataclasses import dataclass

import numpy as np

from geofire.fire.growth.landscape import Conditions, Landscape
from geofire.grid import Floats, Window, Zone
from geofire.incident.options import WeatherOptions
from geofire.incident.region import RegionGrid
from geofire.incident.region_landscape import TiledWind, landscape_of
from geofire.incident.weather import Weather
from geofire.position import Position
from geofire.settings.model import Settings
from geofire.units import ZONE_M


@dataclass(frozen=True, eq=False)
class Fireground:
    """Zones and windows here are those of the whole region."""

    region: RegionGrid
    position: Position
    smoke: Zone
    weather: Weather
    conditions: Conditions
    settings: Settings

    @classmethod
    def at(
        cls,
        position: Position,
        region: RegionGrid,
        options: WeatherOptions,
        settings: Settings,
        what: str = "The position",
    ) -> "Fireground":
        """`what` names the position in an error."""
        smoke = region.locate(position, what)
        weather = Weather.from_options(options, region, position, settings)
        conditions = Conditions.from_settings(
            weather.moisture, weather.wind_limit, settings.fire, region.grid_north_deg(position)
        )
        return cls(region, position, smoke, weather, conditions, settings)

    @property
    def area(self) -> Window:
        """The square of the settings, around the smoke."""
        side = round(self.settings.scenario.area_side_m / ZONE_M)
        return Window.around(self.smoke, side).clipped(self.region.shape)

    def landscape(self, window: Window, wind: TiledWind | None = None) -> Landscape:
        return landscape_of(self.region, window, self.conditions, wind)

    def cost(self, window: Window) -> Floats:
        return np.nan_to_num(self.region.values("cost", window)).astype(float)
