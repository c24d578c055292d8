"""`geofire.spread`"""

from collections.abc import Callable
from datetime import datetime

import xarray as xr

from geofire.api.boundary import public
from geofire.errors import GeofireError, warn
from geofire.fire.growth.burn_probability import burn_probability
from geofire.incident.attacked_spread import AttackedSpread
from geofire.incident.free_fire import FreeFire, FreeFireOptions
from geofire.incident.options import Reading, WeatherOptions, WindInput
from geofire.incident.region import Region, open_region_grid
from geofire.incident.settings_file import SettingsInput, read_settings
from geofire.incident.values import Coordinates, FilePath, Percentages, as_runs, as_seed
from geofire.outputs import what_if
from geofire.outputs.destination import Destination
from geofire.outputs.fire_rasters import FILES, fire_rasters, write_fire_rasters


@public
def spread(
    coords: Coordinates | None = None,
    *,
    region: Region,
    minutes: float | str,
    perimeter: FilePath | None = None,
    at: Coordinates | None = None,
    wind: WindInput = None,
    wind_height: str | float | None = None,
    time: str | datetime | None = None,
    wind_unit: str | None = None,
    timezone: str | None = None,
    station: str | None = None,
    date_order: str | None = None,
    temperature: Reading = None,
    humidity: Reading = None,
    spread_rate: str | None = None,
    moisture: Percentages | None = None,
    wind_limit: bool = False,
    spotting: bool = False,
    terrain_wind: bool = False,
    runs: int | str | None = None,
    seed: int | str = 0,
    settings: SettingsInput = None,
    fleet: SettingsInput = None,
    dispatch: str | None = None,
    out: FilePath | None = None,
    overwrite: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> xr.Dataset:
    """Run one fire, left alone or attacked by aircraft and crews.

    Parameters
    ----------
    coords : str or (latitude, longitude), optional
        The fire starts at the centre of this cell, or of the nearest that can burn.
    perimeter : path, optional
        Polygons or closed lines to start from.
    at : str or (latitude, longitude), optional
        Which fire, if `perimeter` holds several. It is another name for `coords`.
    region : path or xarray.Dataset
        A region from `ingest`.
    minutes : float
        How long it burns.
    wind : str or path, optional
        Text like "12 mph from SW", a wind record, forecast grids or their folder, or "forecast",
        "now" or "history" to download one. By default the region's record.
    wind_height : str or float, optional
        Like "20ft", "10m" or "eye-level". By default 20 ft for typed wind, and a record's own.
    wind_unit, timezone, station, date_order : str, optional
        What a wind file may not say: its unit, its clock, which station, and "dmy" or "mdy".
    time : str or datetime, optional
        The start: "now", or local time at the fire. By default a summer afternoon.
    temperature, humidity : str or float, optional
        At the fire at the start, like "98F" or "37C", and in percent. Typed wind may hold them.
    spread_rate : str, optional
        The head's rate as somebody saw it, like "5 ch/h", "2 m/min", "6 ft/min" or "0.5 mph". It
        corrects the modelled rates in the fuel there.
    moisture : str or sequence of float, optional
        1 h, 10 h, 100 h, herbaceous and woody fuel moisture, in percent, for all hours and ground.
    wind_limit : bool
        Apply Rothermel's wind limit.
    spotting : bool
        Let embers start new fires.
    terrain_wind : bool
        Let the ground speed, slow and turn the wind, as it does in a plan.
    runs : int, optional
        Add `burn_probability`, from this many more fires under drawn winds.
    seed : int
        For the embers and the drawn winds.
    settings : path or mapping, optional
        A TOML file, or its content, that overrides the defaults.
    fleet : path or mapping, optional
        Aircraft and crews, which attack the fire with full sight and mean drops.
    dispatch : {"low", "medium", "high"}, optional
        A run card, filled from the region's stations; the units of `fleet` count toward it.
    out : path, optional
        The folder for a GeoTIFF of each grid, and with `fleet` also `attack.gpkg`.
    overwrite : bool
        Replace earlier output.
    progress : callable, optional
        Called with the runs done and their total.

    Returns
    -------
    xarray.Dataset
        `arrival_minutes`, `fireline_intensity_kw_m`, `flame_length_m`, `rate_of_spread_ms`,
        `fire_type` and `crown_fire` on the region's grid, as the front passed and NaN where it did
        not, with `acres` and `left_map` among the attributes. `fleet` adds `held`, `held_minute`
        (NaN if it is not), `held_by_water_alone` and `line_m`.

    Raises
    ------
    GeofireError
        If an option or a file cannot be used, nothing can burn at the start, or `out` holds these
        files and `overwrite` is false.

    Warns
    -----
    GeofireWarning
        For doubtful input, and if the fire leaves the map, so that its size is a lower bound.
    """
    weather = WeatherOptions(
        wind=wind,
        wind_height=wind_height,
        wind_unit=wind_unit,
        timezone=timezone,
        station=station,
        date_order=date_order,
        time=time,
        temperature=temperature,
        humidity=humidity,
        moisture=moisture,
        wind_limit=wind_limit,
    )
    if coords is not None and at is not None:
        raise GeofireError("COORDS and --at both say where. Give one of them.")
    destination = Destination.if_asked(out, FILES, overwrite)
    options = FreeFireOptions(
        coords=at if coords is None else coords,
        perimeter=perimeter,
        minutes=minutes,
        spotting=spotting,
        terrain_wind=terrain_wind,
        seed=as_seed(seed),
    )
    chosen = read_settings(settings, fleet=fleet, dispatch=dispatch, spread_rate=spread_rate)
    runs = 0 if runs is None else as_runs(runs)
    with open_region_grid(region) as grid:
        free_fire = FreeFire.from_options(options, grid, weather, chosen)
        attacked = None if fleet is None and dispatch is None else AttackedSpread(free_fire)
        burn = attacked.fire if attacked else free_fire.burn
        attack = attacked.burn(0) if attacked else None
        fire = attack.attack.fire if attack else burn(0)
        drawn = burn_probability(burn, runs, grid.shape, progress) if runs else None
        rasters = fire_rasters(free_fire, fire, attack, drawn)
        if destination:
            with destination.staging() as scratch:
                write_fire_rasters(rasters, attack, grid, scratch)
        notes = free_fire.notes
    if attack:
        notes += what_if.attack_notes(attack)
    if fire.left_map or (drawn and drawn.p_left_map):
        notes.append("The fire left the map, so its size is a lower bound. Ingest a larger region.")
    warn(notes)
    return rasters
