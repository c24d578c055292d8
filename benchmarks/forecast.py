"""What a national forecast costs a plan, in time and memory. Its files are made up."""

import shutil
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import rasterio.shutil
from scipy.ndimage import gaussian_filter

from geofire.incident.values import as_position
from harness import AREAS, WEATHER, ingest_napa_whole, report, run_command

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from forecast_files import Hour, grib_message, netcdf_dataset

SHAPE = (1059, 1799)  # HRRR's
HOURS, FILE_BYTES, REPEATS = 6, 140e6, 3
TIME = "2025-08-15 16:00"  # an hour after the run
# The degrees that the wind veers in an hour, the typed air, and more options.
CASES = {
    "the same fires": (0, "", ("--moisture", WEATHER["moisture"])),
    "veering, with its air": (5, ", 90F, RH 15%", ()),
}
NETCDF = {
    "u10": "UGRD:10 m above ground",
    "v10": "VGRD:10 m above ground",
    "t2m": "TMP:2 m above ground",
    "r2": "RH:2 m above ground",
}


def packed(message: bytes, scratch: Path) -> bytes:
    """As HRRR packs a field, which is slower to decode."""
    (scratch / "plain").write_bytes(message)
    how = {"DATA_ENCODING": "COMPLEX_PACKING", "SPATIAL_DIFFERENCING_ORDER": 2}
    with rasterio.Env(GRIB_NORMALIZE_UNITS="NO", GDAL_PAM_ENABLED="NO"):
        rasterio.shutil.copy(scratch / "plain", scratch / "packed", "GRIB", INPUT_UNIT="K", **how)
    return (scratch / "packed").read_bytes()


def write_national(folder: Path, hours: list[Hour]) -> Path:
    """Each file is filled up with fields from aloft. Away from its place the weather is noisy."""
    folder.mkdir()
    noise = gaussian_filter(np.random.default_rng(0).normal(0, 9, SHAPE), 1)
    noise -= noise[SHAPE[0] // 2, SHAPE[1] // 2]
    for lead, hour in enumerate(hours):
        messages = [
            packed(
                grib_message(name, value + noise, hour.place, lead, follows_grid=False),
                folder.parent,
            )
            for name, value in hour.values(follows_grid=False).items()
        ]
        aloft = messages[0] * int(FILE_BYTES / len(messages[0]) - len(messages))
        (folder / f"f{lead:02}.grib2").write_bytes(aloft + b"".join(messages))
    return folder


def write_netcdf(path: Path, hours: list[Hour]) -> None:
    netcdf_dataset(hours, NETCDF, SHAPE).to_netcdf(path)


# Another process writes the files, since a command inherits this one's peak of memory.
with TemporaryDirectory() as name, ProcessPoolExecutor(1, get_context("fork")) as writer:
    scratch = Path(name)
    region = writer.submit(ingest_napa_whole, scratch).result()
    for area, place in AREAS.items():
        steady = Hour(6 * 0.44704 * 1.15, 315, 32.2, 15, 300, tuple(as_position(place)))
        for case, (veer_deg, air, moisture) in CASES.items():
            hours = [steady._replace(from_deg=315 + veer_deg * (lead - 1)) for lead in range(HOURS)]
            shutil.rmtree(scratch / "grids", ignore_errors=True)
            grids = writer.submit(write_national, scratch / "grids", hours).result()
            options = "--region", region, "--time", TIME, "--out", scratch / "plan", "--overwrite"
            seconds = [
                [
                    run_command("plan", place, "--wind", wind, *moisture, *options)[0]
                    for wind in (WEATHER["wind"] + air, grids)
                ]
                for _ in range(REPEATS)
            ]
            typed, forecast = np.median(seconds, axis=0)
            title = f"{area}, {case}: {forecast:.1f} s over {typed:.1f} s typed"
            report(title, forecast / typed, "", most=1.25)
    writer.submit(write_netcdf, scratch / "national.nc", hours).result()
    for path in (grids, scratch / "national.nc"):
        taken_s, megabytes = run_command("wind", path, "--at", place)
        kind = "NetCDF" if path.suffix else "GRIB2"
        report(f"{HOURS} national hours in {kind}, in {taken_s:.1f} s", megabytes, "MB", most=500)
