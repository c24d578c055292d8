"""The fields of a forecast in NetCDF, as THREDDS, wgrib2 and cfgrib write it."""

import re
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import pyproj
from scipy.io import netcdf_file

from data_ingest.errors import IngestError
from data_ingest.forecast.fields import (
    Field,
    Nodes,
    Place,
    Quantity,
    Sample,
    nodes_by_degrees,
    nodes_on_axes,
)
from data_ingest.text.wind_words import ms_per_unit
from data_ingest.wind.readings import ZERO_C_K

# In lower case, with letters and digits only.
_ALOFT = "heightaboveground"
_NAMES: dict[Quantity, str] = {
    "u": f"ucomponentofwind{_ALOFT}|ugrd10maboveground|u10",
    "v": f"vcomponentofwind{_ALOFT}|vgrd10maboveground|v10",
    "speed": f"windspeed{_ALOFT}|wind10maboveground|si10",
    "direction": f"winddirectionfromwhichblowing{_ALOFT}|wdir10maboveground|wdir10",
    "temperature": f"temperature{_ALOFT}|tmp2maboveground|t2m",
    "dew_point": f"dewpointtemperature{_ALOFT}|dpt2maboveground|d2m",
    "humidity": f"relativehumidity{_ALOFT}|rh2maboveground|r2",
    "cloud": "(totalcloudcover|tcdc)(surface|entireatmosphere[a-z]*)?|tcc",
    "elevation": "geopotentialheightsurface|hgtsurface|orog",
}
_WIND = ("u", "v", "speed", "direction")
_WIND_HEIGHT_M, _AIR_HEIGHT_M = 10, 2
_UNITS: dict[str, dict[str, tuple[float, float]]] = {  # each a factor, and then an offset
    "temperature": {
        **dict.fromkeys(("k", "kelvin"), (1, 0)),
        **dict.fromkeys(("c", "degc", "celsius", "degreecelsius"), (1, ZERO_C_K)),
        **dict.fromkeys(("f", "degf", "fahrenheit"), (1 / 1.8, ZERO_C_K - 32 / 1.8)),
    },
    "humidity": {"": (1, 0), "percent": (1, 0), "1": (100, 0), "01": (100, 0)},
}
_UNITS |= {"dew_point": _UNITS["temperature"], "cloud": _UNITS["humidity"]}
_MODEL = re.compile(r"HRRR|NDFD|(?<![A-Za-z])NAM(?![A-Za-z])")
_UNREADABLE = (OSError, RuntimeError, ValueError, LookupError, AttributeError, TypeError)


def netcdf_fields(path: Path, files: ExitStack, notes: list[str]) -> list[Field]:
    """The file stays open until `files` is closed."""
    try:
        dataset = files.enter_context(netCDF4.Dataset(path))
        if dataset.data_model.startswith("NETCDF3"):
            # netCDF4 reads the missing end of such a file as zeros, which is a calm. SciPy fails.
            with path.open("rb") as file:
                netcdf_file(file, mmap=True).close()
        return list(_Grids(path, dataset, notes).fields())
    except _UNREADABLE as error:
        raise _damaged(path) from error


@dataclass(frozen=True)
class _Grids:
    path: Path
    dataset: netCDF4.Dataset
    notes: list[str]
    _nodes: dict[tuple[Any, ...], Nodes] = field(default_factory=dict)

    def fields(self) -> Iterator[Field]:
        model = _MODEL.search(f"{self.dataset.__dict__} {self.path.name.upper()}")
        form = f"{model[0] if model else 'Forecast'} grid in NetCDF"
        for variable in self.dataset.variables.values():
            name = _plain(variable.name)
            quantity = next(
                (each for each, names in _NAMES.items() if re.fullmatch(names, name)), None
            )
            if quantity and variable.ndim >= 2 and min(variable.shape[-2:]) > 1:
                for index, valid, run in self._times(variable, quantity):
                    yield Field(
                        quantity, valid, run, form, partial(self._sample, variable, index, quantity)
                    )

    def _times(
        self, variable: Any, quantity: Quantity
    ) -> Iterator[tuple[tuple[int, ...], datetime, datetime]]:
        """The index of each of its grids at the right height, with its valid time and its run."""
        names = [*variable.dimensions, *getattr(variable, "coordinates", "").split()]
        axes = [
            self.dataset[name] for name in dict.fromkeys(names) if name in self.dataset.variables
        ]
        clocks = [axis for axis in axes if " since " in getattr(axis, "units", "")]
        runs = [axis for axis in clocks if _is_of_the_run(axis)]
        valid = next((axis for axis in clocks if not _is_of_the_run(axis)), None)
        heights = [axis for axis in axes if _plain(axis.name).startswith(_ALOFT)]
        wanted_m = _WIND_HEIGHT_M if quantity in _WIND else _AIR_HEIGHT_M
        for index in np.ndindex(variable.shape[:-2]) if valid is not None else ():
            at = dict(zip(variable.dimensions, index, strict=False))
            is_level = quantity in ("cloud", "elevation")
            if is_level or all(not axis.ndim or _value(axis, at) == wanted_m for axis in heights):
                yield index, _time(valid, at), _time(runs[0] if runs else valid, at)

    def _sample(
        self, variable: Any, index: tuple[int, ...], quantity: Quantity, place: Place
    ) -> Sample:
        try:
            if (key := (place, *variable.dimensions[-2:])) not in self._nodes:
                self._nodes[key] = self._nodes_of(variable, place)
            nodes = self._nodes[key]
            values = variable[(*index, nodes.rows, nodes.cols)]
        except (*_UNREADABLE, pyproj.exceptions.ProjError) as error:
            raise _damaged(self.path) from error
        factor, offset = self._unit(variable, quantity)
        follows_grid = quantity in ("u", "v") and self._follows_grid(variable, nodes)
        return nodes.sample(quantity, values * factor + offset, follows_grid)

    def _nodes_of(self, variable: Any, place: Place) -> Nodes:
        known = self.dataset.variables
        y, x = (known.get(name) for name in variable.dimensions[-2:])
        mapping = known.get(getattr(variable, "grid_mapping", ""))
        if y is not None and x is not None:
            if getattr(x, "units", "").startswith("degree"):
                return nodes_on_axes(place, pyproj.CRS(4326), _floats(x), _floats(y))
            if mapping is not None:
                metres = 1000 if getattr(x, "units", "") in ("km", "kilometers") else 1
                crs = pyproj.CRS.from_cf(mapping.__dict__)
                return nodes_on_axes(place, crs, metres * _floats(x), metres * _floats(y))
        for names in (("latitude", "longitude"), ("lat", "lon")):
            if all(
                name in known and known[name].dimensions == variable.dimensions[-2:]
                for name in names
            ):
                return nodes_by_degrees(place, *(_floats(known[name]) for name in names))
        raise IngestError(
            f"{self.path} does not say where its grid lies. Download it again with its "
            "projection, or with latitudes and longitudes."
        )

    def _unit(self, variable: Any, quantity: Quantity) -> tuple[float, float]:
        unit = getattr(variable, "units", "")
        if quantity in ("direction", "elevation"):
            return 1, 0
        if quantity in _WIND and (factor := ms_per_unit(unit)):
            return factor, 0
        if found := _UNITS.get(quantity, {}).get(_plain(unit)):
            return found
        raise IngestError(
            f"{variable.name} in {self.path} has the unit {unit!r}, which is not known. "
            "Download it again in m/s, kelvin and percent."
        )

    def _follows_grid(self, variable: Any, nodes: Nodes) -> bool:
        if "GRIB_uvRelativeToGrid" in variable.ncattrs():
            return bool(int(variable.GRIB_uvRelativeToGrid))
        if "GRIB_VectorComponentFlag" in variable.ncattrs():
            return bool(variable.GRIB_VectorComponentFlag == "gridRelative")
        if getattr(variable, "standard_name", "") in ("eastward_wind", "northward_wind"):
            return False
        if abs(nodes.north_deg) >= 1:
            self.notes.append(
                "The forecast does not say whether its winds follow its grid. They are taken to, "
                f"as HRRR's and NAM's do, and are turned by {nodes.north_deg:.0f}° to true north."
            )
        return True


def _plain(name: str) -> str:
    return re.sub("[^a-z0-9]", "", name.lower())


def _floats(variable: Any) -> Any:
    return np.asarray(variable[:], float)


def _is_of_the_run(axis: Any) -> bool:
    is_named = bool(re.match(r"reftime|time\d*_run", axis.name))
    return is_named or getattr(axis, "standard_name", "") == "forecast_reference_time"


def _value(axis: Any, at: dict[str, int]) -> float:
    return float(axis[tuple(at[name] for name in axis.dimensions)])


def _time(axis: Any, at: dict[str, int]) -> datetime:
    # wgrib2 ends the units with a zone of "0:00".
    units = re.sub(r"^\w+| 0:00$", lambda word: word[0].lower() * word[0].isalpha(), axis.units)
    times: Any = netCDF4.num2date([_value(axis, at)], units, only_use_cftime_datetimes=False)
    to_the_minute = (times[0] + timedelta(seconds=30)).timetuple()[:5]
    return datetime(*to_the_minute).replace(tzinfo=UTC)


def _damaged(path: Path) -> IngestError:
    return IngestError(f"{path} is a NetCDF file that is cut off or damaged. Download it again.")
