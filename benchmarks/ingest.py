"""Ingesting a large region, and a small window of a huge raster, as whole commands."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import rasterio
from rasterio.transform import from_origin

from harness import DATA, NAPA, report, run_command

SIDE = 20_000


def write_huge(name: str, folder: Path) -> None:
    """Napa's cells, repeated over 600 km of LANDFIRE's own grid."""
    with rasterio.open(NAPA / name) as small:
        strip = np.tile(small.read(1)[:512], SIDE // 800)
    with rasterio.open(
        folder / name,
        "w",
        driver="GTiff",
        width=SIDE,
        height=SIDE,
        count=1,
        dtype="int16",
        nodata=-9999,
        crs="EPSG:5070",
        transform=from_origin(-2_400_015, 2_600_015, 30, 30),
        tiled=True,
        compress="deflate",
        zlevel=1,
    ) as huge:
        for top in range(0, SIDE, 512):
            rows = min(512, SIDE - top)
            huge.write(strip[:rows], 1, window=((top, top + rows), (0, SIDE)))


with TemporaryDirectory() as scratch, rasterio.Env(GDAL_CACHEMAX=2**25):
    seconds, megabytes = run_command(
        "ingest", DATA / "landscapes" / "santa-ana-large", "--out", Path(scratch, "a.nc")
    )
    report("santa-ana-large, 1600 x 1600", seconds, "s", most=15)
    report("its memory", megabytes, "MB", most=1000)
    for name in ("fbfm40.tif", "dem.tif"):
        write_huge(name, Path(scratch))
    seconds, megabytes = run_command(
        "ingest", scratch, "--center", "41.73, -122.53", "--out", Path(scratch, "b.nc")
    )
    report("a 5 km window of 20,000 x 20,000 cells", seconds, "s", most=3)
    report("its memory", megabytes, "MB", most=500)
