"""`geofire.wind`"""

from typing import Any

import numpy as np

from geofire.api.boundary import public, warn
from geofire.errors import GeofireError
from geofire.fire.wind import mean_direction_deg
from geofire.inputs.values import FilePath, as_choice
from geofire.inputs.weather import WeatherInputs, wind_record
from geofire.products.destination import Destination
from geofire.settings.model import ServiceSettings
from maps.words import UNIT_SYSTEMS, Units


@public
def wind(
    file: FilePath,
    *,
    wind_height: str | float | None = None,
    wind_unit: str | None = None,
    timezone: str | None = None,
    station: str | None = None,
    date_order: str | None = None,
    rose: FilePath | None = None,
    units: str = "us",
    overwrite: bool = False,
) -> dict[str, Any]:
    """Summarise a wind record, and draw its wind rose if `rose` names a picture.

    Speeds are at the height of measurement. Times end in Z unless the zone is unknown.
    """
    inputs = WeatherInputs.among(locals())._replace(wind=file)
    shown = Units(as_choice("--units", units, UNIT_SYSTEMS))
    if rose is not None and not str(rose).lower().endswith((".png", ".svg", ".pdf")):
        raise GeofireError(f"--rose is {str(rose)!r}. Name a .png, .svg or .pdf file.")
    destination = None if rose is None else Destination.file(rose, overwrite)
    record = wind_record(inputs, None, ServiceSettings())
    attrs, speed, direction = record.attrs, record["speed"].values, record["direction"].values
    ends = np.datetime_as_string(
        record["time"].values[[0, -1]], "D" if attrs["kind"] == "daily" else "s"
    )
    first, last = (f"{end}{'Z' * attrs['utc']}" for end in ends)
    summary = {
        "form": attrs["form"],
        "observations": len(speed),
        "first": first,
        "last": last,
        "latitude": attrs.get("latitude"),
        "longitude": attrs.get("longitude"),
        "height_m": attrs["height_m"],
        "mean_speed_ms": float(speed.mean()),
        "max_speed_ms": float(speed.max()),
        "calm_share": float((speed == 0).mean()),
        "mean_from_deg": mean_direction_deg(direction),
        "notes": attrs["notes"].splitlines(),
    }
    warn(summary["notes"])
    if destination:
        from maps.wind_rose import draw_wind_rose

        with destination.staging() as scratch:
            draw_wind_rose(record, shown, scratch / destination.names[0])
    return summary
