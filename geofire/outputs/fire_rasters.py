"""The fire of `spread`, as rasters on the whole region."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from geofire.fire.growth.burn_probability import BurnProbability
from geofire.fire.growth.fire import Fire
from geofire.grid import Floats, Window
from geofire.incident.attacked_spread import AttackedBurn
from geofire.incident.free_fire import FreeFire
from geofire.incident.region import RegionGrid
from geofire.outputs import what_if
from geofire.outputs.padded_grid import padded

_ATTRIBUTES = {
    "arrival_minutes": {"long_name": "arrival of the fire", "units": "min"},
    "fireline_intensity_kw_m": {"long_name": "fireline intensity", "units": "kW m-1"},
    "flame_length_m": {"long_name": "flame length", "units": "m"},
    "crown_fire": {"long_name": "1 where the crowns burned", "units": "1"},
    "burn_probability": {"long_name": "burn probability", "units": "1"},
}
_GRIDS_OF_THE_FIRE = {
    "arrival_minutes": attrgetter("lattice.arrival"),
    "fireline_intensity_kw_m": attrgetter("lattice.intensity"),
    "flame_length_m": attrgetter("flame_length_m"),
    "crown_fire": attrgetter("lattice.crowned"),
}
_ATTACK_FILE = "attack.gpkg"
FILES = (*(f"{name}.{suffix}" for name in _ATTRIBUTES for suffix in ("tif", "qml")), _ATTACK_FILE)


def fire_rasters(
    free_fire: FreeFire, fire: Fire, attack: AttackedBurn | None, drawn: BurnProbability | None
) -> xr.Dataset:
    fireground = free_fire.fireground
    shape = fireground.region.shape
    attrs: dict[str, Any] = {
        "acres": attack.attack.acres if attack else fire.acres,
        "left_map": int(fire.left_map),
        "minutes": free_fire.minutes,
        **fireground.position._asdict(),
        "conditions": _conditions(free_fire),
    }
    if attack:
        attrs |= what_if.attack_attributes(attack)
        attrs["conditions"] += what_if.cycles_in_words(attack)
    grids = {
        name: padded(partial(_where_burned, fire, grid), fire.window, shape)
        for name, grid in _GRIDS_OF_THE_FIRE.items()
    }
    if drawn:
        grids["burn_probability"] = drawn.chance
        attrs.update(runs=drawn.runs, mean_acres=drawn.mean_acres, p_left_map=drawn.p_left_map)
    variables = {name: (("y", "x"), grid, dict(_ATTRIBUTES[name])) for name, grid in grids.items()}
    return fireground.region.grids(Window.whole(shape), variables, attrs)


def write_fire_rasters(
    rasters: xr.Dataset, attack: AttackedBurn | None, region: RegionGrid, folder: Path
) -> None:
    from maps.gis.geotiff import write_geotiffs

    write_geotiffs(rasters, folder)
    if attack:
        from maps.gis.geopackage import write_geopackage

        write_geopackage(what_if.attack_layers(attack, region), folder / _ATTACK_FILE)


def _where_burned(fire: Fire, grid: Callable[[Fire], Floats]) -> Floats:
    return np.where(fire.lattice.burned, grid(fire), np.float32(np.nan))


def _conditions(free_fire: FreeFire) -> str:
    weather = free_fire.fireground.weather
    shaped = ", shaped by the terrain" if free_fire.options.terrain_wind else ""
    percent = ", ".join(f"{part:g}" for part in weather.moisture_percent)
    wind = weather.source if weather.typed else weather.origin
    words = f"Wind: {wind}{shaped}. Fuel moisture: {percent}% ({weather.moisture_source})."
    if free_fire.options.spotting:
        words += f' Embers fly by the rule "{free_fire.fireground.settings.fire.spotting}".'
    return words
