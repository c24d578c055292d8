"""A wind file as a Dataset in time order, with what cannot be used left out."""

from datetime import timedelta
from pathlib import Path

import numpy as np
import xarray as xr

from data_ingest.errors import IngestError
from data_ingest.text.decoding import read_text
from data_ingest.text.table import headers
from data_ingest.wind import ghcnh, isd
from data_ingest.wind.readings import Readings, WindOptions

_TEXT_READERS = (isd.read_lite,)
_TABLE_READERS = (isd.read_csv, ghcnh.read)


def read_wind(path: Path, options: WindOptions) -> xr.Dataset:
    """Variables `speed` (m/s at the attribute `height_m`) and `direction`, along `time` (UTC)."""
    readings = _recognise(str(path), read_text(path), options)
    times = np.array(
        [stamp.clock - (stamp.utc_offset or timedelta()) for stamp in readings.stamps],
        "datetime64[s]",
    )
    valid = np.flatnonzero(~np.isnan(readings.speed_ms))
    rows = valid[np.unique(times[valid], return_index=True)[1]]
    speed = readings.speed_ms[rows]
    direction = np.where(speed > 0, readings.from_deg[rows] % 360, np.nan)
    if np.isnan(direction).all():
        raise IngestError(
            f"{path} holds no usable wind: no row has both a speed and a direction. "
            "Use the record of another station."
        )
    variables = {
        "speed": ("time", speed, {"units": "m s-1", "standard_name": "wind_speed"}),
        "direction": (
            "time",
            direction,
            {"units": "degree", "standard_name": "wind_from_direction"},
        ),
    }
    attrs = {"source": path.name, "form": readings.form, "height_m": readings.height_m}
    return xr.Dataset(variables, {"time": times[rows]}, attrs)


def _recognise(name: str, text: str, options: WindOptions) -> Readings:
    for read_whole in _TEXT_READERS:
        if readings := read_whole(name, text, options):
            return readings
    for header in headers(name, text):
        for read_table in _TABLE_READERS:
            if readings := read_table(header, options):
                return readings
    raise IngestError(f"{name} is not a known wind record. Use NOAA's ISD-Lite, ISD CSV or GHCNh.")
