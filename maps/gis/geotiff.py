"""Cloud-optimised GeoTIFFs with a CRS, nodata, units and band names, and a style beside each."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from maps.gdal_files import raster_file
from maps.georeference import crs_of, transform_of
from maps.gis.qgis_styles import raster_style

NODATA = -9999.0


def write_geotiffs(rasters: xr.Dataset, folder: Path) -> None:
    for name, grid in rasters.data_vars.items():
        write_geotiff(grid, folder / f"{name}.tif")


def write_geotiff(grid: xr.DataArray, path: Path, crs: Any = None, style: str = "") -> None:
    """A grid with a leading dimension gets a band for each step along it."""
    name = grid.attrs.get("long_name", grid.name)
    units = grid.attrs.get("units", "1")
    leading = grid.dims[0]
    names = (
        [f"{name}, {leading} {step:g}" for step in grid[leading].values]
        if grid.ndim == 3
        else [name]
    )
    if crs is not None:
        import rioxarray  # noqa: F401  (it adds the .rio accessor)

        grid = grid.rio.reproject(crs, nodata=np.nan)
    values = grid.values.reshape(-1, *grid.shape[-2:])
    bands = np.nan_to_num(values, nan=NODATA)
    with raster_file(
        path,
        driver="COG",
        count=len(bands),
        height=bands.shape[1],
        width=bands.shape[2],
        dtype="float32",
        crs=crs_of(grid),
        transform=transform_of(grid),
        nodata=NODATA,
        compress="deflate",
        overview_resampling="nearest",
    ) as file:
        file.write(bands.astype(np.float32))
        file.descriptions = names
        file.units = [units] * len(bands)
    path.with_suffix(".qml").write_text(
        style or raster_style(path.stem, values[~np.isnan(values)], len(bands)), encoding="utf-8"
    )
