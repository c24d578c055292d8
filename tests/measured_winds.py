"""`geofire.terrain_wind` against masts on two hills, and against WindNinja's own fields.

`folder` holds the three data sets. The model's wind is at 20 ft, whatever the height of the masts.
"""

import numpy as np
import pandas as pd
import pyproj
import rasterio
import xarray as xr

import geofire
from builders import GRASS, write_raster

_UTM_29N = "EPSG:32629"
_ASKERVEIN_SHIFT_M = np.array(
    [425_000, 6_315_000]
)  # Its map has no CRS; this is a central meridian.
_WINDY_MS = 6
_SPIKE_MS = 30


def _region(dem, scratch, crs=None, shift=(0, 0)):
    with rasterio.open(dem) as file:
        elevation = file.read(1)
        corner = np.add((file.bounds.left, file.bounds.top), shift)
        grid = {"crs": crs or file.crs, "cell": file.res[0], "corner": corner}
    return geofire.ingest(
        fuel=write_raster(scratch / "fuel.tif", np.full(elevation.shape, GRASS), **grid),
        elevation=write_raster(scratch / "dem.tif", elevation, **grid),
        elevation_unit="m",
    )


def _wind_at(region, from_deg, crs, x, y):
    """East + i north, for a wind of 1."""
    field = geofire.terrain_wind(region, wind=f"10 m/s from {from_deg}")
    to_region = pyproj.Transformer.from_crs(crs, region.spatial_ref.crs_wkt, always_xy=True)
    x, y = map(xr.DataArray, to_region.transform(np.asarray(x), np.asarray(y)))
    wind = field.speed_ms / 10 * np.exp(1j * np.radians(270 - field.from_deg))
    return wind.interp(x=x, y=y).values


def _rms(errors):
    return float(np.sqrt(np.mean(np.square(errors))))


def askervein(folder, scratch):
    """The RMS error of the speed-up over the reference mast: ours, and that of one wind."""
    region = _region(folder / "askervein/dem.tif", scratch, _UTM_29N, _ASKERVEIN_SHIFT_M)
    masts = pd.read_csv(folder / "askervein/masts_tu03b.csv")
    x, y = (masts[["x", "y"]].values + _ASKERVEIN_SHIFT_M).T
    reference, *speeds = np.abs(_wind_at(region, 210, _UTM_29N, x, y))
    measured = masts.speed_up.values[1:]
    return _rms(speeds / reference - 1 - measured), _rms(measured)


def big_southern_butte(folder, scratch):
    """The RMSE in m/s of windy hours, scaled to mast R2 and turned by R5: ours, and one wind's."""
    folder = folder / "big-southern-butte"
    region = _region(folder / "dem.tif", scratch)
    sensors = pd.read_csv(folder / "sensors.csv", index_col="sensor")
    hourly = pd.read_csv(folder / "hourly.csv.gz").pivot(index="time_utc", columns="sensor")
    hourly = hourly[(hourly.speed_ms.R2 >= _WINDY_MS) & hourly.from_deg.R5.notna()]
    westerly, southerly = (
        _wind_at(region, from_deg, "EPSG:32612", sensors.x, sensors.y) for from_deg in (270, 180)
    )
    bearing = np.radians(hourly.from_deg.R5.values)[:, None]
    gains = np.abs(np.sin(bearing) * westerly + np.cos(bearing) * southerly)
    gains = pd.DataFrame(gains, hourly.index, sensors.index)
    upwind = hourly.speed_ms.R2
    measured = hourly.speed_ms.drop(columns=["R2", "R5"])
    measured = measured.where(measured <= _SPIKE_MS)
    errors = gains.mul(upwind / gains.R2, axis=0) - measured, measured.sub(upwind, axis=0)
    return tuple(_rms(each.values[each.notna().values]) for each in errors)


def dogrib(folder, scratch):
    """For each direction, the correlation of speeds and the RMS difference of directions."""
    folder = folder / "dogrib-windninja"
    region = _region(folder / "dem.tif", scratch)
    scores = {}
    for from_deg in (90, 240, 270, 315, 360):
        with rasterio.open(folder / f"mass_{from_deg:03}.tif") as file:
            speed, bearing = file.read().reshape(2, -1)
            x, y = file.transform * (np.indices(file.shape)[::-1].reshape(2, -1) + 0.5)
            ours = _wind_at(region, from_deg, file.crs.to_wkt(), x, y)
        known = ~np.isnan(ours)
        turn = np.angle(ours / np.exp(1j * np.radians(270 - bearing)), deg=True)
        scores[from_deg] = np.corrcoef(np.abs(ours[known]), speed[known])[0, 1], _rms(turn[known])
    return scores
