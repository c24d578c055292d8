"""Every command of release 0.1.0, run on the synthetic sample as a user's script would.

It makes the stored samples, and the tests run it again. Add to it; do not change it.
"""

import contextlib
import gzip
import io
import json
import shlex
import shutil
from pathlib import Path

import geopandas as gpd
import numpy as np
import rasterio
import shapely

from geofire.cli.main import main

SAMPLE = Path(__file__).parents[2] / "sample_data"
STORED = Path(__file__).with_name("0.1.0")

SMOKE = '"41.73, -122.53"'
PLACE = (
    '--region region.nc --settings settings.toml --time "2023-08-01 15:00"'
    ' --base "41.733, -122.535" --dip "41.74, -122.53"'
    " --no-fly no_fly.geojson --no-drop no_drop.geojson"
)
PAPER = '--region region.nc --settings paper.toml --wind "8 mph from W" --moisture 4,5,6,40,70'
STUDY = f"--center {SMOKE} {PAPER} --runs 3 --workers 1"
EVALUATE = f"evaluate {STUDY} --policy none --policy ie-dla+cfa-dla --out study"

# The nth of these is report n.
REPORTS = (
    f"--minute 2 --looked {SMOKE}",
    '--time 15:04 --fire "41.7306, -122.5293" --wind "9 mph from W" --wind-height 10m',
    "--minute 6 --fire spots.csv",
    "--minute 7 --thermal thermal.tif --hot-above 150",
    '--minute 8 --drop "41.731, -122.5293" --heading 90 --aircraft H-1',
    '--minute 9 --drop "41.7303, -122.529"',
    '--minute 10 --battery 60 --aircraft "UAS 7"',
    "--minute 11 --join H-2 --profile type-3",
    "--minute 12 --leave H-1",
    '--minute 12 --fire "41.728, -122.532"',
)
COMMANDS = {
    "ingest": (
        f"ingest {shlex.quote(str(SAMPLE))} --center {SMOKE} --size 1800m --wind wind.gz"
        " --assets houses.csv --out region.nc"
    ),
    "wind": "wind wind.gz --rose rose.png",
    "spread": f"spread {SMOKE} --region region.nc --minutes 20 --runs 2 --out spread",
    "plan": f"plan {SMOKE} {PLACE} --compare-fleets --runs 3 --out plan",
    "export": "export plan",
    "paper plan": f"plan {SMOKE} {PAPER} --runs 2 --units metric --out paper-plan",
    "evaluate": EVALUATE,
    "tune": f"tune {STUDY} --trials 3 --out tuned",
    "mission start": f"mission start mission --at {SMOKE} {PLACE} --wind wind.gz",
    **{
        f"report {number}": f"mission report mission {words}"
        for number, words in enumerate(REPORTS, 1)
    },
    "withdraw": f"mission report mission --withdraw {len(REPORTS)}",
    "mission orders": "mission orders mission --minute 13",
    "mission finish": "mission finish mission",
    "drill start": (
        f'mission start drill --perimeter fire.geojson {PAPER} --time "2023-08-01 15:00" --seed 2'
    ),
    "mission drill": "mission drill drill --seed 3",
}


def run(line):
    """The object that a command prints with --json."""
    printed = io.StringIO()
    try:
        with contextlib.redirect_stdout(printed):
            main([*shlex.split(line), "--json"])
    except SystemExit as stop:
        if stop.code:
            raise RuntimeError(f"geofire {line} exited with {stop.code}") from stop
    return json.loads(printed.getvalue())


def run_all(folder):
    with contextlib.chdir(folder):
        write_inputs()
        return {name: run(line) for name, line in COMMANDS.items()}


def write_inputs():
    """Into the working folder."""
    shutil.copy(STORED / "settings.toml", ".")
    Path("paper.toml").write_text('preset = "paper"\n[scenario]\nsteps = 6\narea_side_m = 900\n')
    rows = gzip.decompress((SAMPLE / "wind-isd-lite.gz").read_bytes()).splitlines(keepends=True)
    around_august_1 = rows[24 * 205 : 24 * 220]
    Path("wind.gz").write_bytes(gzip.compress(b"".join(around_august_1)))
    Path("houses.csv").write_text("name,lat,lon,value\nBarn,41.7302,-122.5295,250\n")
    Path("spots.csv").write_text("lat,lon,minute\n41.7304,-122.5295,5\n41.7303,-122.5291,6\n")
    for name, shape in (
        ("no_fly", shapely.box(-122.527, 41.733, -122.526, 41.734)),
        ("no_drop", shapely.box(-122.533, 41.727, -122.532, 41.728)),
        ("fire", shapely.Point(-122.53, 41.73).buffer(0.0013)),
    ):
        gpd.GeoSeries([shape], crs=4326).to_file(f"{name}.geojson")
    celsius = np.full((1, 9, 9), 25, np.float32)
    celsius[0, 4, 4] = 400
    with rasterio.open(
        "thermal.tif",
        "w",
        driver="GTiff",
        width=9,
        height=9,
        count=1,
        dtype="float32",
        crs="EPSG:4326",
        transform=rasterio.Affine(1e-4, 0, -122.5298, 0, -1e-4, 41.7311),
    ) as file:
        file.write(celsius)
