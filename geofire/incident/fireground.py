"""The ground and weather at a fire, before any aircraft are counted."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from data_ingest.wind.record import MOISTURE_IS_ASSUMED
from geofire.fire.behaviour.fuel_models import FUEL_MODELS
from geofire.fire.growth.landscape import Conditions, Landscape
from geofire.fire.growth.seen_rate import FuelCorrection
from geofire.grid import Floats, Window, Zone
from geofire.incident.fuel_moisture import AirKnown, FuelMoisture
from geofire.incident.options import WeatherOptions
from geofire.incident.region import RegionGrid
from geofire.incident.region_landscape import TiledWind, landscape_of
from geofire.incident.typed_air import typed_air
from geofire.incident.values import as_moisture
from geofire.incident.weather import Weather
from geofire.incident.wind_source import is_typed
from geofire.position import Position
from geofire.settings.model import Settings
from geofire.units import ZONE_M

# A plan counts those near its own fire. Regions up to release 0.2.0 say zones.
_OF_ALL_ITS_ASSETS = re.compile("(cells|zones) with assets|features of .* lie outside the region")


class RateCorrection(NamedTuple):
    minute: float
    seen_ms: float
    fuels: list[FuelCorrection]
    lapses_at: float | None = None  # the minute from which a stronger wind undoes any slowing


@dataclass(frozen=True, eq=False)
class Fireground:
    """Zones and windows here are those of the whole region."""

    region: RegionGrid
    position: Position
    smoke: Zone
    weather: Weather
    moisture: FuelMoisture
    conditions: Conditions
    settings: Settings
    correction: RateCorrection | None = None  # the last that a size-up made to the conditions

    @classmethod
    def at(
        cls,
        position: Position,
        region: RegionGrid,
        options: WeatherOptions,
        settings: Settings,
        what: str = "The position",
        *,
        minutes: float | None = None,
        air: AirKnown | None = None,
        weather: Weather | None = None,
    ) -> "Fireground":
        """`what` names the position in an error.

        By default it lasts as long as a mission, and its air and its wind are those of the options.
        """
        smoke = region.locate(position, what)
        minutes = minutes or settings.scenario.last_minute
        given = None if options.moisture is None else as_moisture(options.moisture)
        elevation_m = region.elevation_m(smoke)
        if air is None:
            words = str(options.wind) if is_typed(options.wind) else None
            reading = typed_air(
                words, options.temperature, options.humidity, elevation_m=elevation_m
            )
            air = AirKnown([reading] if reading else [])
        weather = weather or Weather.from_options(options, region, position, settings, minutes)
        step_minutes = settings.scenario.step_minutes
        moisture = FuelMoisture(weather, given, air, elevation_m, minutes, step_minutes)
        conditions = Conditions.from_settings(
            moisture.basis,
            weather.wind_limit,
            settings.fire,
            region.grid_north_deg(position),
            moisture.table,
        )
        return cls(region, position, smoke, weather, moisture, conditions, settings)

    @cached_property
    def notes(self) -> list[str]:
        """On the region, the wind and the moisture."""
        on_wind = self.weather.notes(self.moisture.minutes)
        if self.moisture.is_settled:
            on_wind = [note for note in on_wind if not note.startswith(MOISTURE_IS_ASSUMED)]
        grasses = [number for number, model in FUEL_MODELS.items() if model.cures]
        has_grass = bool(np.isin(self.region.values("fuel_model", self.area), grasses).any())
        on_the_region = [note for note in self.region.notes if not _OF_ALL_ITS_ASSETS.search(note)]
        return [*on_the_region, *on_wind, *self.moisture.notes(has_grass)]

    def moisture_percent(self, minute: float = 0.0) -> list[float]:
        """At the smoke: that of 1 h, 10 h, 100 h, herbaceous and woody fuel."""
        dead = self.landscape(Window.around(self.smoke, 1)).dead_moisture_in(Zone(0, 0), minute)
        basis = self.moisture.basis
        return [round(100 * part, 1) for part in (*dead, basis.herbaceous, basis.woody)]

    @property
    def area(self) -> Window:
        """The square of the settings, around the smoke."""
        side = round(self.settings.scenario.area_side_m / ZONE_M)
        return Window.around(self.smoke, side).clipped(self.region.shape)

    def landscape(self, window: Window, wind: TiledWind | None = None) -> Landscape:
        return landscape_of(self.region, window, self.conditions, self.moisture.elevation_m, wind)

    def cost(self, window: Window) -> Floats:
        return np.nan_to_num(self.region.values("cost", window)).astype(float)
