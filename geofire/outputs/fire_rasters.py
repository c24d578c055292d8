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
from geofire.fire.growth.potential import Front
from geofire.fire.growth.spread_shape import SURFACE_FIRE
from geofire.grid import Floats, Window
from geofire.incident.attacked_spread import AttackedBurn
from geofire.incident.free_fire import FreeFire
from geofire.incident.region import RegionGrid
from geofire.outputs import what_if
from geofire.outputs.json_edge import as_json
from geofire.outputs.moisture_summary import summarise_moisture
from geofire.outputs.padded_grid import padded
from geofire.outputs.size_up_summary import summarise_size_up
from maps.text.moisture_text import moisture_lines
from maps.text.size_up_text import SizeUpText
from maps.text.words import Units


def _is_crown_fire(front: Front) -> Floats:
    return (front.fire_type > SURFACE_FIRE).astype(np.float32)


Grids = dict[str, tuple[Callable[[Any], Floats], str, str]]  # each with its long name and units

FRONT_GRIDS: Grids = {
    "flame_length_m": (attrgetter("flame_length_m"), "flame length", "m"),
    "rate_of_spread_ms": (attrgetter("rate_ms"), "rate of spread", "m s-1"),
    "fire_type": (attrgetter("fire_type"), "1 surface, 2 passive crown, 3 active crown fire", "1"),
}
_AS_IT_PASSED: Grids = FRONT_GRIDS | {
    "fireline_intensity_kw_m": (attrgetter("intensity"), "fireline intensity", "kW m-1"),
    "crown_fire": (_is_crown_fire, "1 where the crowns burned", "1"),
}
_NAMES = ("arrival_minutes", *_AS_IT_PASSED, "burn_probability")
_ATTACK_FILE = "attack.gpkg"
FILES = (*(f"{name}.{suffix}" for name in _NAMES for suffix in ("tif", "qml")), _ATTACK_FILE)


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
    lattice = fire.lattice
    front = Front(lattice.intensity, lattice.rate_ms, lattice.fire_type)

    def where_burned(grid: Callable[[Any], Floats], of: object) -> Any:
        return padded(partial(_where_burned, fire, partial(grid, of)), fire.window, shape)

    grids = {
        "arrival_minutes": (
            where_burned(attrgetter("arrival"), lattice),
            "arrival of the fire",
            "min",
        )
    }
    for name, (grid, long_name, units) in _AS_IT_PASSED.items():
        grids[name] = where_burned(grid, front), long_name, units
    if drawn:
        grids["burn_probability"] = drawn.chance, "burn probability", "1"
        attrs.update(runs=drawn.runs, mean_acres=drawn.mean_acres, p_left_map=drawn.p_left_map)
    variables = {
        name: (("y", "x"), values, {"long_name": long_name, "units": units})
        for name, (values, long_name, units) in grids.items()
    }
    return fireground.region.grids(Window.whole(shape), variables, attrs)


def write_fire_rasters(
    rasters: xr.Dataset, attack: AttackedBurn | None, region: RegionGrid, folder: Path
) -> None:
    from maps.gis.geotiff import write_geotiffs

    write_geotiffs(rasters, folder)
    if attack:
        from maps.gis.geopackage import write_geopackage

        write_geopackage(what_if.attack_layers(attack, region), folder / _ATTACK_FILE)


def _where_burned(fire: Fire, grid: Callable[[], Floats]) -> Floats:
    return np.where(fire.lattice.burned, grid(), np.float32(np.nan))


def _conditions(free_fire: FreeFire) -> str:
    weather = free_fire.fireground.weather
    shaped = ", shaped by the terrain" if free_fire.options.terrain_wind else ""
    moisture = moisture_lines(
        as_json(summarise_moisture(free_fire.fireground)), Units("us"), Units("metric")
    )
    wind = weather.source if weather.typed else weather.origin
    words = f"Wind: {wind}{shaped}. {'. '.join(moisture)}."
    if size_up := summarise_size_up(free_fire.fireground):
        text = SizeUpText(as_json(size_up), _in_both_units, "minute {:g}".format)
        words += f" {text.correction()}. {text.warning()}".rstrip()
    if free_fire.options.spotting:
        words += f' Embers fly by the rule "{free_fire.fireground.settings.fire.spotting}".'
    return words


def _in_both_units(rate_ms: float) -> str:
    return f"{Units('us').spread_rate(rate_ms)} ({Units('metric').spread_rate(rate_ms)})"
