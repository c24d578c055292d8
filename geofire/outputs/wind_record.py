"""A wind record in a few figures, and as a wind rose."""

from dataclasses import dataclass, field
from datetime import UTC

import numpy as np
import xarray as xr

from geofire.errors import GeofireError, warn
from geofire.fire.weather.wind import mean_direction_deg
from geofire.incident.values import FilePath, as_time
from geofire.outputs.destination import Destination
from geofire.outputs.json_edge import OMITTED_IF_NONE
from geofire.position import Position
from maps.text.words import Units


@dataclass(frozen=True)
class ForecastHour:
    time: str  # local
    speed_ms: float
    from_deg: float
    temperature_c: float | None
    humidity_percent: float | None


@dataclass(frozen=True)
class WindRecordSummary:
    form: str
    observations: int
    first: str
    last: str
    latitude: float | None
    longitude: float | None
    height_m: float
    mean_speed_ms: float
    max_speed_ms: float
    calm_share: float
    mean_from_deg: float
    hours: list[ForecastHour] | None = field(metadata=OMITTED_IF_NONE)  # of a grid
    notes: list[str]


def rose_destination(rose: FilePath | None, overwrite: bool) -> Destination | None:
    if rose is not None and not str(rose).lower().endswith((".png", ".svg", ".pdf")):
        raise GeofireError(f"--rose is {str(rose)!r}. Name a .png, .svg or .pdf file.")
    return Destination.file_if_asked(rose, overwrite)


def produce_wind_summary(
    record: xr.Dataset, units: Units, rose: Destination | None
) -> WindRecordSummary:
    attrs = record.attrs
    speed = record["speed"].values
    ends = record["time"].values[[0, -1]]
    first, last = np.datetime_as_string(ends, "D" if attrs["kind"] == "daily" else "s")
    zone = "Z" if attrs["utc"] else ""
    summary = WindRecordSummary(
        form=attrs["form"],
        observations=len(speed),
        first=f"{first}{zone}",
        last=f"{last}{zone}",
        latitude=attrs.get("latitude"),
        longitude=attrs.get("longitude"),
        height_m=attrs["height_m"],
        mean_speed_ms=float(speed.mean()),
        max_speed_ms=float(speed.max()),
        calm_share=float((speed == 0).mean()),
        mean_from_deg=mean_direction_deg(record["direction"].values),
        hours=_hours(record) if "cell_m" in attrs else None,
        notes=attrs["notes"].splitlines(),
    )
    warn(summary.notes)
    if rose:
        from maps.print.wind_rose import draw_wind_rose

        with rose.staging() as scratch:
            draw_wind_rose(record, units, scratch / rose.names[0])
    return summary


def _hours(record: xr.Dataset) -> list[ForecastHour]:
    unknown = np.full(record.sizes["time"], np.nan)
    place = Position(record.attrs["latitude"], record.attrs["longitude"])
    times = record["time"].values.astype("datetime64[s]").tolist()
    names = "speed", "direction", "temperature", "humidity"
    rows = np.transpose([record.get(name, unknown) for name in names]).tolist()
    return [
        ForecastHour(
            as_time(time.replace(tzinfo=UTC), place).isoformat(),
            speed_ms,
            from_deg,
            *(None if np.isnan(each) else each for each in air),
        )
        for time, (speed_ms, from_deg, *air) in zip(times, rows, strict=True)
    ]
