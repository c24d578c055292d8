"""`geofire.spread`"""

import math
from datetime import datetime
from functools import partial

import numpy as np
import xarray as xr

from geofire.api.boundary import public, warn
from geofire.api.ground import Region, nothing_to_burn, open_ground
from geofire.api.inputs import Coordinates, FilePath, Percentages, as_number, as_position, as_seed
from geofire.api.outputs import Destination
from geofire.api.weather import Weather
from geofire.api.wind_sources import WeatherInputs, WindInput
from geofire.fire.free_burn import FreeBurn
from geofire.fire.spotting import Embers
from geofire.grid import Window, best_zone, distance_in_zones
from geofire.settings import Settings
from geofire.units import ACRES_PER_ZONE, ZONE_M

_FARTHEST_SHIFT_M = 90.0
_LONGEST_MINUTES = 7 * 24 * 60


@public
def spread(
    coords: Coordinates,
    *,
    region: Region,
    minutes: float | str,
    wind: WindInput = None,
    wind_height: str | float | None = None,
    time: str | datetime | None = None,
    wind_unit: str | None = None,
    timezone: str | None = None,
    station: str | None = None,
    date_order: str | None = None,
    moisture: Percentages | None = None,
    wind_limit: bool = False,
    spotting: bool = False,
    seed: int | str = 0,
    out: FilePath | None = None,
    overwrite: bool = False,
) -> xr.Dataset:
    """Run a fire with no aircraft, from the centre of the zone at `coords`.

    Returns `arrival_minutes` on the region's grid, NaN where unburned, with `acres` and
    `left_map` among the attributes.
    """
    weather_inputs = WeatherInputs.among(locals())
    destination = (
        None if out is None else Destination.checked(out, ["arrival_minutes.tif"], overwrite)
    )
    position, settings = as_position(coords), Settings()
    duration = as_number("--minutes", minutes, 0.01, _LONGEST_MINUTES)
    rng = np.random.default_rng(as_seed(seed))
    with open_ground(region) as ground:
        zone = ground.locate(position, "The ignition")
        weather = Weather.of(
            ground,
            position,
            settings,
            weather_inputs,
        )
        notes = weather.notes
        cut = partial(
            ground.landscape,
            moisture=weather.moisture,
            wind_limit=wind_limit,
            grid_north_deg=ground.grid_north_deg(position),
        )
        place = Window.around(zone, 7).clipped(ground.shape)
        nearby = cut(place)
        distance = distance_in_zones(place.shape, *place.local(zone)) * ZONE_M
        ignition = best_zone(np.where(nearby.burnable, -distance, -np.inf))
        if (
            not nearby.burnable[ignition]
            or distance[ignition] > _FARTHEST_SHIFT_M
            or nearby.unknown[place.local(zone)]
        ):
            raise nothing_to_burn(nearby, place.local(zone), position, _FARTHEST_SHIFT_M)
        if distance[ignition]:
            notes.append(
                f"The zone at {position} cannot burn, "
                f"so the fire starts {distance[ignition]:.0f} m away."
            )
        lit = np.zeros(place.shape, bool)
        lit[ignition] = True
        fire = FreeBurn.start(cut, ground.shape, place, lit)
        step_minutes = settings.scenario.step_minutes
        winds = weather.winds(math.ceil(duration / step_minutes), step_minutes)
        fire.run(
            duration, step_minutes, winds, Embers.drawn(settings.fire, rng) if spotting else None
        )

        arrival = np.full(ground.shape, np.nan, np.float32)
        arrival[fire.window.slices] = np.where(fire.front.burned, fire.front.arrival, np.nan)
        if fire.left_map:
            notes.append(
                "The fire left the map, so its size is a lower bound. Ingest a larger region."
            )
        attrs = {
            "acres": int(fire.front.burned.sum()) * ACRES_PER_ZONE,
            "left_map": int(fire.left_map),
            "minutes": duration,
            "latitude": position.latitude,
            "longitude": position.longitude,
        }
        variables = {"arrival_minutes": (("y", "x"), arrival, {"units": "min"})}
        result = ground.grids(Window(0, ground.shape[0], 0, ground.shape[1]), variables, attrs)
    if destination:
        from maps.geotiff import write_geotiff

        with destination.staging() as scratch:
            write_geotiff(result["arrival_minutes"], scratch / "arrival_minutes.tif")
    warn(notes)
    return result
