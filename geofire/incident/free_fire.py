"""A fire with no aircraft, set on a region."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from geofire.errors import GeofireError
from geofire.fire.growth.landscape import Landscape
from geofire.fire.growth.spotting import Embers
from geofire.fire.growth.widening_front import WideningFront
from geofire.fire.weather.wind import Wind
from geofire.grid import Window
from geofire.incident.fireground import Fireground
from geofire.incident.ignition import FirstFire, at_point
from geofire.incident.options import WeatherOptions
from geofire.incident.region import RegionGrid
from geofire.incident.values import Coordinates, FilePath, as_number, as_position
from geofire.incident.widening import with_room
from geofire.random_streams import Stream
from geofire.settings.model import Settings

_MINUTES = (0.01, 7 * 24 * 60)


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
        fireground = Fireground.at(position, region, weather, settings, what="The ignition")
        return cls(fireground, mapped or at_point(fireground), minutes, options)

    @property
    def notes(self) -> list[str]:
        fireground = self.fireground
        on_wind = fireground.weather.notes(self.minutes)
        notes = [*fireground.region.notes, *on_wind, *self.first_fire.notes]
        return notes + (fireground.settings.fire.notes if self.options.spotting else [])

    def landscape(self, window: Window) -> Landscape:
        return self.fireground.landscape(window, self.options.terrain_wind)

    def burn(self, run: int) -> WideningFront:
        """Run 0 has the recorded or expected wind, and the others drawn ones."""
        shape = self.fireground.region.shape
        window, zones, *_ = self.first_fire
        if self.options.terrain_wind:  # One solve must serve the whole fire.
            return with_room(partial(self._burn_on, run), window, shape)
        return self._run(
            run, WideningFront.start(self.landscape, Window.whole(shape), window, zones)
        )

    def _burn_on(self, run: int, window: Window) -> WideningFront:
        zones = self.first_fire.zones_in(window)
        return self._run(run, WideningFront.start(self.landscape, window, window, zones))

    def _run(self, run: int, fire: WideningFront) -> WideningFront:
        if not fire.front.burned.any():
            raise self.nothing_inside()
        step_minutes = self.fireground.settings.scenario.step_minutes
        fire.run(self.minutes, step_minutes, *self.winds_and_embers(run))
        return fire

    def nothing_inside(self) -> GeofireError:
        return GeofireError(
            f"Nothing can burn inside the perimeter in {self.options.perimeter}. "
            "Check the file, and --moisture."
        )

    def winds_and_embers(self, run: int) -> tuple[list[Wind], Embers | None]:
        """There is a wind for each step."""
        fireground = self.fireground
        step_minutes = fireground.settings.scenario.step_minutes
        steps = math.ceil(self.minutes / step_minutes)
        if run:
            winds = fireground.weather.model.draw(steps, step_minutes, self._rng(run, Stream.WIND))
        else:
            winds = fireground.weather.winds(steps, step_minutes)
        embers = None
        if self.options.spotting:
            embers = Embers.drawn(fireground.settings.fire, self._rng(run, Stream.FIRE))
        return winds, embers

    def _rng(self, run: int, stream: Stream) -> np.random.Generator:
        return np.random.default_rng([self.options.seed, run, int(stream)])
