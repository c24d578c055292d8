"""The fire of `spread`, set on a region."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from geofire.errors import GeofireError
from geofire.fire.growth.fire import Fire, weathers
from geofire.fire.growth.landscape import Terrain
from geofire.fire.growth.road_breaks import RoadTrial
from geofire.fire.growth.spotting import Embers
from geofire.grid import Window
from geofire.incident.fireground import Fireground
from geofire.incident.ignition import FirstFire, at_point
from geofire.incident.options import WeatherOptions
from geofire.incident.region import RegionGrid
from geofire.incident.region_landscape import TiledWind
from geofire.incident.size_up import sized_up
from geofire.incident.values import Coordinates, FilePath, as_number, as_position
from geofire.random_streams import Stream
from geofire.settings.model import Settings

_MINUTES = (0.01, 7 * 24 * 60)
_NEAR_ZONES = 40  # round the first fire; the terrain wind there is solved as one


@dataclass(frozen=True, kw_only=True)
class FreeFireOptions:
    coords: Coordinates | None
    perimeter: FilePath | None
    minutes: float | str
    spotting: bool
    terrain_wind: bool
    seed: int

    def __post_init__(self) -> None:
        if self.coords is None and self.perimeter is None:
            raise GeofireError("A fire starts from one place. Give COORDS or --perimeter FILE.")


@dataclass(frozen=True, eq=False)
class FreeFire:
    fireground: Fireground
    first_fire: FirstFire
    minutes: float
    options: FreeFireOptions

    @classmethod
    def from_options(
        cls,
        options: FreeFireOptions,
        region: RegionGrid,
        weather: WeatherOptions,
        settings: Settings,
    ) -> "FreeFire":
        minutes = as_number("--minutes", options.minutes, *_MINUTES)
        mapped = None
        if options.perimeter is not None:
            from geofire.incident.perimeters import within_perimeter  # It loads GeoPandas.

            mapped = within_perimeter(region, options.perimeter, options.coords)
        position = region.position(mapped.middle) if mapped else as_position(options.coords or "")
        fireground = Fireground.at(
            position, region, weather, settings, "The ignition", minutes=minutes
        )
        fireground = sized_up(fireground, mapped, options.terrain_wind)
        return cls(fireground, mapped or at_point(fireground), minutes, options)

    @property
    def notes(self) -> list[str]:
        fireground = self.fireground
        notes = [*fireground.notes, *self.first_fire.notes]
        return notes + (fireground.settings.fire.notes if self.options.spotting else [])

    @cached_property
    def _near(self) -> Window:
        return self.first_fire.window.widened(_NEAR_ZONES).clipped(self.fireground.region.shape)

    @cached_property
    def _terrain(self) -> Terrain:
        region = self.fireground.region
        wind = TiledWind(region, self._near) if self.options.terrain_wind else None
        return Terrain(partial(self.fireground.landscape, wind=wind), Window.whole(region.shape))

    def burn(self, run: int) -> Fire:
        return self.lit(run, self._near).burn_freely()

    def lit(self, run: int, window: Window) -> Fire:
        """Run 0 has the recorded or expected wind, and the others drawn ones."""
        fireground = self.fireground
        landscape = self._terrain.cut(window)
        zones = self.first_fire.zones_in(window) & landscape.burnable
        if not zones.any():
            raise GeofireError(
                f"Nothing can burn inside the perimeter in {self.options.perimeter}. "
                "Check the file, and --moisture."
            )
        step_minutes = fireground.settings.scenario.step_minutes
        count = math.ceil(self.minutes / step_minutes)
        if run:
            winds = fireground.weather.model.draw(count, step_minutes, self._rng(run, Stream.WIND))
        else:
            winds = fireground.weather.winds(count, step_minutes)
        embers = None
        if self.options.spotting:
            embers = Embers.drawn(fireground.settings.fire, self._rng(run, Stream.FIRE))
        steps = weathers(winds, step_minutes, self.minutes)
        terrain = self._terrain
        if fireground.settings.preset == "field":
            alight = np.argwhere(zones) + window.corner
            trial = RoadTrial(fireground.smoke, steps, alight=alight)
            landscape = trial.on(landscape, window)
            terrain = terrain._replace(cut=lambda part: trial.on(self._terrain.cut(part), part))
        return Fire.lit(terrain, window, landscape, zones, steps, embers)

    def _rng(self, run: int, stream: Stream) -> np.random.Generator:
        return np.random.default_rng([self.options.seed, run, int(stream)])
