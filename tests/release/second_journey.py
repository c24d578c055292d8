"""What release 0.2.0 added to the commands, run after `journey` and in its folder.

It makes the stored samples, and the tests run it again. Add to it; do not change it.
"""

import contextlib
import shlex
import shutil
from pathlib import Path

import geopandas as gpd
import shapely

from release.journey import SAMPLE, SMOKE, run
from still_files import ground, write_still

STORED = Path(__file__).with_name("0.2.0")

PLACE = (
    '--region region.nc --settings every-setting.toml --time "2025-08-15 15:00"'
    ' --wind "5 mph from W" --base "41.733, -122.535" --dip "41.74, -122.53"'
)
SPREAD = 'spread --region region.nc --minutes 20 --wind "5 mph from W"'

# The nth of these is report n.
REPORTS = (
    '--minute 3 --fire "41.7301, -122.5299"',
    '--thermal still.tif --launch "41.733, -122.535"',
    '--minute 8 --drop "41.7302, -122.5297" --heading 90 --aircraft H-1',
    "--minute 11 --line line.geojson --aircraft E-1",
    "--minute 12 --join DZ-3 --profile dozer",
    "--minute 12 --join T-12 --profile single-engine",
    "--minute 13 --leave T-85",
)
COMMANDS = {
    "ingest small": (
        f"ingest {shlex.quote(str(SAMPLE))} --center {SMOKE} --size 600m --out small.nc"
    ),
    "terrain wind": 'terrain-wind --region small.nc --wind "12 mph from SW" --out winds',
    "spread perimeter": f"{SPREAD} --perimeter fire.geojson --at {SMOKE} --terrain-wind",
    "spread fleet": f"{SPREAD} {SMOKE} --fleet fleet.toml --out attacked",
    "crews plan": f"plan {SMOKE} {PLACE} --compare-fleets --runs 3 --out crews-plan",
    "crews export": "export crews-plan",
    "crews start": f"mission start crews-mission --at {SMOKE} {PLACE}",
    **{
        f"crews report {number}": f"mission report crews-mission {words}"
        for number, words in enumerate(REPORTS, 1)
    },
    "crews orders": "mission orders crews-mission --minute 14",
    "crews finish": "mission finish crews-mission",
    "crews drill start": f"mission start crews-drill --at {SMOKE} {PLACE} --fleet fleet.toml",
    "crews drill": "mission drill crews-drill --seed 3 --offset 30m",
    "stills drill start": f"mission start stills-drill --at {SMOKE} {PLACE}",
    "stills drill": "mission drill stills-drill --seed 3 --stills",
}


def run_all(folder):
    with contextlib.chdir(folder):
        write_inputs()
        return {name: run(line) for name, line in COMMANDS.items()}


def write_inputs():
    """Into the working folder."""
    shutil.copy(STORED / "settings.toml", "every-setting.toml")
    shutil.copy(STORED / "fleet.toml", "fleet.toml")
    line = shapely.LineString([(-122.5308, 41.7296), (-122.5308, 41.7304)])
    gpd.GeoSeries([line], crs=4326).to_file("line.geojson")
    write_still(Path("still.tif"), ground((256, 320)), GimbalPitchDegree="-90.00")
