"""`geofire.mission_report`"""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from geofire.api.boundary import public
from geofire.incident.assignments import Assign
from geofire.incident.options import Reading
from geofire.incident.values import (
    Coordinates,
    FilePath,
    as_path,
)
from geofire.live.readers.report_parser import Places, ReportOptions
from geofire.live.reporting import record_report, withdraw_report
from geofire.outputs.json_edge import as_json


@public
def mission_report(
    folder: FilePath,
    *,
    minute: float | str | None = None,
    time: str | datetime | None = None,
    fire: Places = None,
    thermal: FilePath | Sequence[FilePath] | None = None,
    hot_above: float | str | None = None,
    launch: Coordinates | None = None,
    looked: Places = None,
    drop: Coordinates | Sequence[Coordinates] | None = None,
    heading: float | str | None = None,
    line: FilePath | None = None,
    wind: str | None = None,
    wind_height: str | float | None = None,
    temperature: Reading = None,
    humidity: Reading = None,
    spread_rate: str | None = None,
    battery: float | str | None = None,
    aircraft: str | None = None,
    join: str | None = None,
    profile: str | None = None,
    leave: str | None = None,
    assign: Assign = None,
    withdraw: int | str | None = None,
) -> dict[str, Any]:
    """Record what happened, whole or not at all. Once this returns, the report is on disk.

    Parameters
    ----------
    folder : path
        The mission's folder.
    minute : float, optional
        When it happened, counted from the start.
    time : str or datetime, optional
        Or the local time, like "15:42" or "now".
    fire, looked : position or path, or a sequence of them, optional
        Fire that was seen, and ground that was seen and is otherwise clear.
    thermal : path, or a sequence of them, optional
        Both at once, from a georeferenced thermal GeoTIFF, a drone's stills, or a folder of them.
        Stills have their own times, so a report of nothing else needs none.
    hot_above : float, optional
        Their value for fire. By default 150 degrees Celsius.
    launch : position, optional
        Where the drone that took the stills took off, if not at the base.
    drop : position, or a sequence of them, optional
        The middle of each drop that was really made.
    heading : float, optional
        Its true heading. By default as ordered, or north.
    line : path, optional
        Line that crews have really built, as a file of lines.
    wind : str, optional
        As measured on open, level ground, like "12 mph from SW". The terrain then shapes it.
    wind_height : str or float, optional
        "20ft", which is the default, or "10m".
    temperature, humidity : str or float, optional
        At the fire, like "98F" or "37C", and in percent. `wind` may hold them. The fuel moisture
        follows them from then on.
    spread_rate : str, optional
        The head's rate as somebody saw it, like "5 ch/h", "2 m/min", "6 ft/min" or "0.5 mph". It
        corrects the modelled rates in the fuel there.
    battery : float, optional
        The percentage that a drone has left.
    aircraft : str, optional
        Whose drop, line or battery it is.
    join, leave : str, optional
        The name of an aircraft or crew that has arrived, or has left.
    assign : str, sequence of str or mapping, optional
        Assignments to fix from now on, each like "engine 2: left flank". "auto" frees a unit.
    profile : str, optional
        What has arrived: type-1, type-2, type-3, single-engine, large, hand-crew, engine, dozer or
        small-thermal.
    withdraw : int, optional
        The number of a report to take back. It stands alone.

    Returns
    -------
    dict
        The number of the `report`, its `status`, and its `facts` in words.

    Raises
    ------
    GeofireError
        If the report is empty, has no time, lies off the map or in the future, names an unknown
        aircraft or a file that cannot be read, or cannot be written. Nothing is then recorded.

    Warns
    -----
    GeofireWarning
        For whatever was assumed about a file, or left out of it.
    """
    report = ReportOptions(
        minute=minute,
        time=time,
        fire=fire,
        thermal=thermal,
        hot_above=hot_above,
        launch=launch,
        looked=looked,
        drop=drop,
        heading=heading,
        line=line,
        wind=wind,
        wind_height=wind_height,
        temperature=temperature,
        humidity=humidity,
        battery=battery,
        aircraft=aircraft,
        join=join,
        profile=profile,
        leave=leave,
        assign=assign,
        spread_rate=spread_rate,
    )
    if withdraw is not None:
        return as_json(withdraw_report(as_path(folder), withdraw, report))
    return as_json(record_report(as_path(folder), report))
