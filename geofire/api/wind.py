"""`geofire.wind`"""

from typing import Any

from geofire.api.boundary import public
from geofire.incident.options import WeatherOptions
from geofire.incident.values import Coordinates, FilePath, as_position, as_units
from geofire.incident.wind_source import wind_record
from geofire.outputs.json_edge import as_json
from geofire.outputs.wind_record import produce_wind_summary, rose_destination
from geofire.settings.model import ServiceSettings
from maps.text.words import Units


@public
def wind(
    file: FilePath,
    *,
    at: Coordinates | None = None,
    wind_height: str | float | None = None,
    wind_unit: str | None = None,
    timezone: str | None = None,
    station: str | None = None,
    date_order: str | None = None,
    rose: FilePath | None = None,
    units: str = "us",
    overwrite: bool = False,
) -> dict[str, Any]:
    """Summarise a wind record or a forecast, and draw its wind rose.

    Parameters
    ----------
    file : path
        A wind record, gzipped or not; a forecast in GRIB2 or NetCDF, or a folder of them; or
        "forecast", "now" or "history" to download one for `at`.
    at : str or (latitude, longitude), optional
        The place at which to read a forecast.
    wind_height : str or float, optional
        Like "20ft", "10m" or "eye-level". By default the record's own height.
    wind_unit, timezone, station, date_order : str, optional
        What a wind file may not say: its unit, its clock, which station, and "dmy" or "mdy".
    rose : path, optional
        A .png, .svg or .pdf file to draw the wind rose in.
    units : {"us", "metric"}
        What people see. Returned values do not change.
    overwrite : bool
        Replace earlier output.

    Returns
    -------
    dict
        The `form` of the record, its `first` and `last` times, and its speeds and mean direction.
        Speeds are at the height of measurement. Times end in Z unless the zone is unknown. A
        gridded forecast adds its `hours`.

    Raises
    ------
    GeofireError
        If the file is no wind record that can be read, or `rose` exists and `overwrite` is false.

    Warns
    -----
    GeofireWarning
        For whatever was assumed about the file, or left out of it.
    """
    options = WeatherOptions(
        wind=file,
        wind_height=wind_height,
        wind_unit=wind_unit,
        timezone=timezone,
        station=station,
        date_order=date_order,
    )
    shown = Units(as_units(units))
    destination = rose_destination(rose, overwrite)
    record = wind_record(options, None if at is None else as_position(at), ServiceSettings())
    return as_json(produce_wind_summary(record, shown, destination))
