"""`geofire.wind`"""

from typing import Any

import numpy as np

from data_ingest.wind.readings import WindOptions
from data_ingest.wind.record import read_wind
from geofire.api.boundary import public
from geofire.api.inputs import FilePath, as_path
from geofire.fire.wind import mean_direction_deg


@public
def wind(file: FilePath) -> dict[str, Any]:
    """Summarise a wind record. Speeds are at the height of measurement, and times are UTC."""
    record = read_wind(as_path(file), WindOptions())
    speed, times = record["speed"].values, record["time"].values
    return {
        "form": record.attrs["form"],
        "observations": len(speed),
        "first": f"{np.datetime_as_string(times[0], 's')}Z",
        "last": f"{np.datetime_as_string(times[-1], 's')}Z",
        "height_m": record.attrs["height_m"],
        "mean_speed_ms": float(speed.mean()),
        "max_speed_ms": float(speed.max()),
        "calm_share": float((speed == 0).mean()),
        "mean_from_deg": mean_direction_deg(record["direction"].values),
    }
