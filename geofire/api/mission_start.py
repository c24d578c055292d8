"""`geofire.mission_start`"""

from datetime import datetime
from typing import Any

from geofire.api.boundary import public
from geofire.incident.assignments import Assign
from geofire.incident.options import AirOptions, Reading, WeatherOptions, WindInput
from geofire.incident.region import Region
from geofire.incident.settings_file import SettingsInput, load_settings
from geofire.incident.values import Coordinates, FilePath, Percentages, as_path, as_seed, as_units
from geofire.live.orders import issue_orders
from geofire.live.start import StartOptions, start_mission
from geofire.outputs.json_edge import as_json


@public
def mission_start(
    folder: FilePath,
    *,
    at: Coordinates | None = None,
    perimeter: FilePath | None = None,
    firms: FilePath | None = None,
    region: Region | None = None,
    wind: WindInput = None,
    base: Coordinates | None = None,
    acres: float | str | None = None,
    time: str | datetime | None = None,
    preset: str | None = None,
    settings: SettingsInput = None,
    fleet: SettingsInput = None,
    dispatch: str | None = None,
    assign: Assign = None,
    dip: Coordinates | None = None,
    no_fly: FilePath | None = None,
    no_drop: FilePath | None = None,
    policy: str | None = None,
    seed: int | str = 0,
    wind_height: str | float | None = None,
    wind_unit: str | None = None,
    timezone: str | None = None,
    station: str | None = None,
    date_order: str | None = None,
    temperature: Reading = None,
    humidity: Reading = None,
    spread_rate: str | None = None,
    moisture: Percentages | None = None,
    wind_limit: bool = False,
    email: str | None = None,
    units: str = "us",
    overwrite: bool = False,
) -> dict[str, Any]:
    """Begin a live mission, and give its first orders.

    Parameters
    ----------
    folder : path
        Where the journal, the map and the flight files are kept.
    at : str or (latitude, longitude), optional
        Where the smoke is. With `perimeter` or `firms`, it chooses among the fires.
    perimeter : path, optional
        Or the fire's mapped polygons.
    firms : path, optional
        Or NASA FIRMS detections.
    region : path or xarray.Dataset, optional
        A region from `ingest`. With none, LANDFIRE and the wind are downloaded.
    wind : str or path, optional
        Text like "12 mph from SW", a wind record, forecast grids or their folder, or "forecast",
        "now" or "history" to download one. By default the region's record.
    wind_height : str or float, optional
        Like "20ft", "10m" or "eye-level". By default 20 ft for typed wind, and a record's own.
    wind_unit, timezone, station, date_order : str, optional
        What a wind file may not say: its unit, its clock, which station, and "dmy" or "mdy".
    time : str or datetime, optional
        The start, in local time at the fire. By default now.
    temperature, humidity : str or float, optional
        At the fire at the start, like "98F" or "37C", and in percent. Typed wind may hold them.
    spread_rate : str, optional
        The head's rate as somebody saw it, like "5 ch/h", "2 m/min", "6 ft/min" or "0.5 mph". It
        corrects the modelled rates in the fuel there.
    moisture : str or sequence of float, optional
        1 h, 10 h, 100 h, herbaceous and woody fuel moisture, in percent, for all hours and ground.
    wind_limit : bool
        Apply Rothermel's wind limit.
    acres : float, optional
        The size of the first fire, if it is known.
    preset : {"field", "paper"}, optional
        Real aircraft, which is the default, or the paper's.
    settings, fleet : path or mapping, optional
        TOML files, or their content: what overrides the preset, and all the aircraft there are.
    dispatch : {"low", "medium", "high", "auto"}, optional
        A run card, filled from the region's stations; the units of `fleet` count toward it. With
        stations and no `fleet`, the day's fire danger picks one.
        With "auto", geofire chooses the units.
    assign : str, sequence of str or mapping, optional
        Assignments to fix, each like "engine 2: left flank". The work is head, a flank, "defend
        COORDS", "line COORDS to COORDS" or stage. The other units are planned round them.
    base, dip : str or (latitude, longitude), optional
        Where drones launch and helicopters fill. By default the north-west corner of the area, and
        the nearest mapped water.
    no_fly, no_drop : path, optional
        Polygons that are closed to drones and drops, or to drops alone.
    policy : str, optional
        Who decides. By default the policy of the settings.
    seed : int
        For the random numbers of the fire's estimate and the policy.
    email : str, optional
        Your address, which LANDFIRE asks for with a download.
    units : {"us", "metric"}
        What people see. Returned values do not change.
    overwrite : bool
        Erase an earlier mission in `folder`, with all its reports.

    Returns
    -------
    dict
        The `orders` for `minute` to `until_minute`, the `status` of the fire, and `notes`.

    Raises
    ------
    GeofireError
        If an option or a file cannot be used, the fire is not placed in one way, nothing can burn
        there, a download fails, or `folder` holds a mission and `overwrite` is false.

    Warns
    -----
    GeofireWarning
        For old or distant detections, and a perimeter that is partly off the region.
    """
    weather = WeatherOptions(
        wind=wind,
        wind_height=wind_height,
        wind_unit=wind_unit,
        timezone=timezone,
        station=station,
        date_order=date_order,
        time=time or "now",
        temperature=temperature,
        humidity=humidity,
        moisture=moisture,
        wind_limit=wind_limit,
    )
    air = AirOptions(base=base, dip=dip, no_fly=no_fly, no_drop=no_drop)
    options = StartOptions(
        at=at,
        perimeter=perimeter,
        firms=firms,
        region=region,
        weather=weather,
        air=air,
        policy=policy,
        seed=as_seed(seed),
        units=as_units(units),
    )
    chosen = load_settings(
        settings,
        preset=preset,
        acres=acres,
        email=email,
        fleet=fleet,
        dispatch=dispatch,
        assign=assign,
        spread_rate=spread_rate,
    )
    start_mission(as_path(folder), options, chosen, overwrite)
    return as_json(issue_orders(as_path(folder)))
