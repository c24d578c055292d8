"""A gridded forecast at one place, as a wind record."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from contextlib import ExitStack
from datetime import datetime, timedelta
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import xarray as xr

from data_ingest.errors import IngestError
from data_ingest.forecast.fields import Field, Hours, OffGridError, Place, Quantity, Sample
from data_ingest.forecast.grib import grib_fields
from data_ingest.wind.readings import MAST_10_M, ZERO_C_K, Values, relative_humidity
from data_ingest.wind.record import MOISTURE_IS_ASSUMED, as_record

_NETCDF = (b"CDF\x01", b"CDF\x02", b"\x89HDF")
_LONGEST_BULLETIN_HEADER = 200  # bytes
_SUFFIXES = (".grib2", ".grb2", ".grib", ".grb", ".bin", ".nc")
_HOUR = timedelta(hours=1)
_READ_BEFORE = 2 * _HOUR  # Fine fuel remembers the air for about so long.
_LONGEST_GAP_S = 6 * 3600
_FASTEST_MS = 100.0
_AIR_K = (200.0, 335.0)


def holds_grids(path: Path) -> bool:
    """A folder can be nothing else."""
    try:
        return path.is_dir() or bool(_format_of(path))
    except (OSError, ValueError):
        return False


def read_forecast(path: Path, place: Place, hours: Hours | None = None) -> xr.Dataset:
    """From a file, or from those in a folder."""
    try:
        paths = sorted(filter(_is_of_the_forecast, path.iterdir())) if path.is_dir() else [path]
    except OSError as error:
        raise IngestError(f"Cannot read {error.filename}: {error.strerror}.") from error
    if not paths:
        raise IngestError(
            f"{path} is a folder with no GRIB2 or NetCDF file in it. Name the folder that holds "
            "the forecast's files, or one wind record."
        )
    return read_grids(paths, path.resolve().name, place, hours)


def read_grids(paths: Sequence[Path], name: str, place: Place, hours: Hours | None) -> xr.Dataset:
    """As `read_wind` gives it, with `cloud` too. Of two runs for one hour, the newer counts.

    The attributes `cell_m` and, if it is known, `elevation_m` are those of the grid.
    """
    notes: list[str] = []
    with ExitStack() as files:
        fields = [field for path in paths for field in _fields_of(path, files, notes)]
        try:
            return _Reader(fields, name, place, hours, notes).record()
        except OffGridError as error:
            raise IngestError(
                f"The forecast ({name}) does not cover {place[0]:.4f}, {place[1]:.4f}. "
                f"{error}. Use one for this place, or type the wind."
            ) from error


def _format_of(path: Path) -> str | None:
    if not path.is_file():
        return None
    with path.open("rb") as file:
        start = file.read(_LONGEST_BULLETIN_HEADER)
    if start.startswith(_NETCDF):
        return "NetCDF"
    edition = start.partition(b"GRIB")[2][3:4]
    return "GRIB" if edition in (b"\x01", b"\x02") else None


def _is_of_the_forecast(path: Path) -> bool:
    """A failed download must not pass for an hour that was never asked for."""
    if _format_of(path):
        return True
    if path.suffix.lower() in _SUFFIXES and path.is_file() and not path.name.startswith("."):
        raise IngestError(
            f"{path} is empty, or a web page or other text, and not a forecast. "
            "Download it again, or remove it."
        )
    return False


def _fields_of(path: Path, files: ExitStack, notes: list[str]) -> list[Field]:
    if _format_of(path) == "GRIB":
        fields = grib_fields(path)
    else:
        from data_ingest.forecast.netcdf import netcdf_fields

        fields = netcdf_fields(path, files, notes)
    return [field._replace(sample=partial(_sample_in, path, field)) for field in fields]


def _sample_in(path: Path, field: Field, place: Place) -> Sample:
    try:
        return field.sample(place)
    except OffGridError as error:
        raise OffGridError(f"{path.name} covers {error}") from error


class _Reader:
    def __init__(
        self, fields: list[Field], name: str, place: Place, hours: Hours | None, notes: list[str]
    ) -> None:
        self.name, self.place, self.hours, self.notes = name, place, hours, notes
        self.fields: dict[Quantity, dict[datetime, Field]] = {}
        for field in sorted(fields, key=lambda field: field.run):
            self.fields.setdefault(field.quantity, {})[field.valid] = field

    def record(self) -> xr.Dataset:
        by_parts, by_angle = self._times_of("u", "v"), self._times_of("speed", "direction")
        if not (every_time := sorted(by_parts | by_angle)):
            has = ", ".join(sorted(self.fields)).replace("_", " ") or "nothing of the weather"
            raise IngestError(
                f"{self.name} holds no forecast of the wind at 10 m; it has {has}. It needs u and "
                "v, or speed and direction. If they are in separate files, name their folder."
            )
        self._note_gaps(every_time)
        # Its ends are kept, so that an error can say what it covers.
        times = sorted({every_time[0], *self._needed(every_time), every_time[-1]})
        speed, from_deg, cells_m = np.transpose(
            [self._wind(time, time in by_parts) for time in times]
        )
        if not speed.max() < _FASTEST_MS:
            raise IngestError(
                f"{self.name} has a wind of {speed.max():,.0f} m/s there, which cannot be right. "
                "Download it again."
            )
        seconds = np.array([time.timestamp() for time in times])
        columns = {"speed": speed, "direction": from_deg} | self._air(seconds)
        attrs = {
            "source": self.name,
            "form": self._form,
            "kind": "forecast",
            "utc": 1,
            "height_m": MAST_10_M,
            "latitude": self.place[0],
            "longitude": self.place[1],
            "cell_m": float(cells_m.max()),
        }
        if ground := self.fields.get("elevation"):
            attrs["elevation_m"] = ground[max(ground)].sample(self.place).value
        attrs["notes"] = "\n".join(dict.fromkeys(self.notes))
        return as_record(seconds.astype("datetime64[s]").astype("datetime64[ns]"), columns, attrs)

    def _note_gaps(self, times: list[datetime]) -> None:
        usual = min((later - time for time, later in pairwise(times)), default=_HOUR)
        usual = _HOUR if "HRRR" in self._form else max(usual, _HOUR)
        self.notes += [
            f"{self.name} has no wind between {time:%d %B %H:%M} and {later:%d %B %H:%M} UTC, "
            "so a shift in those hours may be missed or mistimed."
            for time, later in pairwise(self._needed(times))
            if later - time > usual
        ][:1]

    @property
    def _form(self) -> str:
        return next(iter((self.fields.get("u") or self.fields["speed"]).values())).form

    def _times_of(self, one: Quantity, other: Quantity) -> set[datetime]:
        return self.fields.get(one, {}).keys() & self.fields.get(other, {}).keys()

    def _needed(self, times: list[datetime]) -> list[datetime]:
        """A national grid is slow to decode."""
        if not self.hours:
            return times
        first = max(bisect_right(times, self.hours[0] - _READ_BEFORE) - 1, 0)
        return times[first : bisect_left(times, self.hours[1]) + 1]

    def _wind(self, time: datetime, is_by_parts: bool) -> tuple[float, float, float]:
        pair: tuple[Quantity, Quantity] = ("u", "v") if is_by_parts else ("speed", "direction")
        one, other = (self.fields[quantity][time].sample(self.place) for quantity in pair)
        if not is_by_parts:
            return one.value, other.value, one.cell_m
        from_deg = math.degrees(math.atan2(-one.value, -other.value)) + one.turn_deg
        return math.hypot(one.value, other.value), from_deg % 360, one.cell_m

    def _air(self, seconds: Values) -> dict[str, Values]:
        kelvin = self._at("temperature", seconds)
        kelvin[(kelvin < _AIR_K[0]) | (kelvin > _AIR_K[1])] = np.nan
        humidity = self._at("humidity", seconds)
        if (np.isnan(humidity) & ~np.isnan(kelvin)).any():
            implied = relative_humidity(
                kelvin - ZERO_C_K, self._at("dew_point", seconds) - ZERO_C_K
            )
            humidity = np.where(np.isnan(humidity), implied, humidity)
        has_both = ~np.isnan(kelvin + humidity)
        if not has_both.any():
            lacks = "humidity" if np.isnan(humidity).all() else "temperature beside its humidity"
            self.notes.append(
                f"{MOISTURE_IS_ASSUMED} to follow a usual dry day, since {self.name} has no "
                f"{lacks}. Give --temperature and --humidity, or --moisture."
            )
            return {}
        return {
            "temperature": np.where(has_both, kelvin - ZERO_C_K, np.nan),
            "humidity": np.where(has_both, np.clip(humidity, 1, 100), np.nan),
            "cloud": np.clip(self._at("cloud", seconds), 0, 100),
        }

    def _at(self, quantity: Quantity, seconds: Values) -> Values:
        """At the times of the wind, which need not be its own. NaN where it is not known."""
        fields = self.fields.get(quantity, {})
        if not (times := self._needed(sorted(fields))):
            return np.full(len(seconds), np.nan)
        own = np.array([time.timestamp() for time in times])
        values = [fields[time].sample(self.place).value for time in times]
        gaps = np.diff(own, prepend=-np.inf, append=np.inf)[np.searchsorted(own, seconds)]
        is_known = np.isin(seconds, own) | (gaps <= _LONGEST_GAP_S)
        return np.where(is_known, np.interp(seconds, own, values), np.nan)
