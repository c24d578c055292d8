"""GeoTIFFs with a CRS, nodata, units and band names."""

from pathlib import Path

import numpy as np
import rasterio
import rioxarray  # noqa: F401  (it adds the .rio accessor)
import xarray as xr

NODATA = -9999.0


def write_geotiff(grid: xr.DataArray, path: Path) -> None:
    """A grid with a leading dimension gets a band for each step along it."""
    bands = np.nan_to_num(grid.values, nan=NODATA).reshape(-1, *grid.shape[-2:])
    name, leading = grid.attrs.get("long_name", grid.name), grid.dims[0]
    names = (
        [f"{name}, {leading} {step:g}" for step in grid[leading].values]
        if grid.ndim == 3
        else [name]
    )
    with rasterio.open(
        path,
        "w",
        driver="GTiff",
        count=len(bands),
        height=bands.shape[1],
        width=bands.shape[2],
        dtype="float32",
        crs=grid.rio.crs,
        transform=grid.rio.transform(recalc=True),
        nodata=NODATA,
        compress="deflate",
        tiled=True,
    ) as file:
        file.write(bands.astype(np.float32))
        file.descriptions = names
        file.units = [grid.attrs.get("units", "1")] * len(bands)
