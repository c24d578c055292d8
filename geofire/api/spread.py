"""`geofire.spread`"""

import inspect
import math
from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from geofire.api.boundary import public, warn
from geofire.errors import GeofireError
from geofire.fire.crown import thomas_flame_length_m
from geofire.fire.free_burn import FreeBurn
from geofire.fire.front import Front
from geofire.fire.landscape import Conditions
from geofire.fire.spotting import Embers
from geofire.fire.surface import byram_flame_length_m
from geofire.grid import Floats, Window
from geofire.incident.ignition import at_point, within_perimeter
from geofire.incident.weather import Weather
from geofire.inputs.region import Region, open_ground
from geofire.inputs.settings_file import SettingsInput, read_settings
from geofire.inputs.values import (
    Coordinates,
    FilePath,
    Percentages,
    as_number,
    as_position,
    as_runs,
    as_seed,
)
from geofire.inputs.weather import WeatherInputs, WindInput
from geofire.products.destination import Destination
from geofire.products.padded_grid import padded
from geofire.units import ACRES_PER_ZONE

_LONGEST_MINUTES = 7 * 24 * 60
_RASTERS = {
    "arrival_minutes": {"long_name": "arrival of the fire", "units": "min"},
    "fireline_intensity_kw_m": {"long_name": "fireline intensity", "units": "kW m-1"},
    "flame_length_m": {"long_name": "flame length", "units": "m"},
    "crown_fire": {"long_name": "1 where the crowns burned", "units": "1"},
    "burn_probability": {"long_name": "burn probability", "units": "1"},
}


@public
def spread(
    coords: Coordinates | None = None,
    *,
    region: Region,
    minutes: float | str,
    perimeter: FilePath | None = None,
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
    runs: int | str | None = None,
    seed: int | str = 0,
    settings: SettingsInput = None,
    out: FilePath | None = None,
    overwrite: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> xr.Dataset:
    """Run a fire with no aircraft, from the centre of the zone at `coords` or from a `perimeter`.

    Returns `arrival_minutes`, `fireline_intensity_kw_m`, `flame_length_m` and `crown_fire` on the
    region's grid, NaN where unburned, with `acres` and `left_map` among the attributes. `runs`
    adds `burn_probability`, from that many more fires under drawn winds.
    """
    weather_inputs = WeatherInputs.among(locals())
    destination = (
        None
        if out is None
        else Destination.checked(
            out, [f"{name}.{suffix}" for name in _RASTERS for suffix in ("tif", "qml")], overwrite
        )
    )
    if (coords is None) == (perimeter is None):
        raise GeofireError("A fire starts from one place. Give either COORDS or --perimeter FILE.")
    chosen, seed, runs = (
        read_settings(settings),
        as_seed(seed),
        0 if runs is None else as_runs(runs),
    )
    duration, step_minutes = (
        as_number("--minutes", minutes, 0.01, _LONGEST_MINUTES),
        chosen.scenario.step_minutes,
    )
    steps = math.ceil(duration / step_minutes)
    with open_ground(region) as ground:
        drawn = None if perimeter is None else within_perimeter(ground, perimeter)
        position = ground.position(drawn.middle) if drawn else as_position(coords or "")
        ground.locate(position, "The ignition")
        weather = Weather.of(ground, position, chosen, weather_inputs)
        conditions = Conditions.of(
            weather.moisture, wind_limit, chosen.fire, ground.grid_north_deg(position)
        )
        cut = partial(ground.landscape, conditions=conditions)
        start = drawn or at_point(ground, position, cut)

        def burn(run: int) -> FreeBurn:
            fire = FreeBurn.start(cut, ground.shape, start.window, start.zones)
            embers = (
                Embers.drawn(chosen.fire, np.random.default_rng([seed, run, 0]))
                if spotting
                else None
            )
            if run:
                winds = weather.model.draw(
                    steps, step_minutes, np.random.default_rng([seed, run, 1])
                )
            else:
                winds = weather.winds(steps, step_minutes)
            fire.run(duration, step_minutes, winds, embers)
            return fire

        fire = burn(0)
        if not (zones := np.count_nonzero(fire.front.burned)):
            raise GeofireError(
                f"Nothing can burn inside the perimeter in {perimeter}. Check the file, "
                "and --moisture."
            )
        attrs = {
            "acres": zones * ACRES_PER_ZONE,
            "left_map": int(fire.left_map),
            "minutes": duration,
            **position._asdict(),
        }
        attrs["conditions"] = weather.summary()
        names = list(_RASTERS)[:-1]
        grids = {
            name: padded(partial(_raster, fire.front, name), fire.window, ground.shape)
            for name in names
        }
        if runs:
            grids["burn_probability"], figures = _burn_probability(
                burn, runs, ground.shape, progress
            )
            attrs |= figures
        variables = {name: (("y", "x"), grid, dict(_RASTERS[name])) for name, grid in grids.items()}
        result = ground.grids(Window(0, ground.shape[0], 0, ground.shape[1]), variables, attrs)
    if destination:
        from maps.geotiff import write_geotiff

        with destination.staging() as scratch:
            for name in grids:
                write_geotiff(result[name], scratch / f"{name}.tif")
    left = "The fire left the map, so its size is a lower bound. Ingest a larger region."
    warn(
        ground.notes
        + weather.notes
        + start.notes
        + [left] * bool(attrs["left_map"] or attrs.get("p_left_map"))
    )
    return result


def _raster(front: Front, name: str) -> Floats:
    values: Any = {"arrival_minutes": front.arrival, "crown_fire": front.crowned}.get(
        name, front.intensity
    )
    if name == "flame_length_m":  # The plain functions behind the kernels take arrays too.
        crown, surface = (
            inspect.unwrap(length)(values)
            for length in (thomas_flame_length_m, byram_flame_length_m)
        )
        values = np.where(front.crowned, crown, surface)
    return np.where(front.burned, values, np.float32(np.nan))


def _burn_probability(
    burn: Callable[[int], FreeBurn],
    runs: int,
    shape: tuple[int, int],
    progress: Callable[[int, int], None] | None,
) -> tuple[Floats, dict[str, float]]:
    burned, left_map = np.zeros(shape, np.float32), 0
    for run in range(1, runs + 1):
        fire = burn(run)
        burned[fire.window.slices] += fire.front.burned
        left_map += fire.left_map
        if progress:
            progress(run, runs)
    burned /= runs
    return burned, {
        "runs": runs,
        "mean_acres": float(burned.sum(dtype=float)) * ACRES_PER_ZONE,
        "p_left_map": left_map / runs,
    }
