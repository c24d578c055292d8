"""Writes the stored samples and `interface.json` of the geofire that is installed.

Those in 0.1.0/ were made with commit 72d2dfe, and must never be made again with a later one. To pin
another release, install it and run, from tests/: python -m release.pin FOLDER
"""

import contextlib
import json
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import geofire
from release import interface, journey

KEPT = (
    "region.nc",
    "plan/plan.json",
    "plan/plan.nc",
    "plan/mission.gpkg",
    "plan/drops.csv",
    "study/results.json",
    "study/runs.csv",
    "tuned/settings.toml",
    "tuned/tuning.json",
    "mission/mission.sqlite",
    "mission/timeline.csv",
    "drill/mission.sqlite",
    "stopped-mission/mission.sqlite",
    "stopped-study/unfinished-runs.sqlite",
)


def stop_a_study():
    def stop(done, total):
        if done == 2:
            raise KeyboardInterrupt

    with contextlib.suppress(KeyboardInterrupt):
        geofire.evaluate(
            region="region.nc",
            center="41.73, -122.53",
            settings="paper.toml",
            wind="8 mph from W",
            moisture="4,5,6,40,70",
            policy=["none", "ie-dla+cfa-dla"],
            runs=3,
            workers=1,
            out="stopped-study",
            progress=stop,
        )


def start_on_the_regions_wind():
    """Release 0.1.0 wrote this journal and then failed to read it."""
    with contextlib.suppress(ValueError):
        geofire.mission_start(
            "stopped-mission",
            at="41.73, -122.53",
            region="region.nc",
            settings="paper.toml",
            time="2023-08-01 15:00",
        )


def pin(folder):
    with TemporaryDirectory() as scratch:
        printed = journey.run_all(scratch)
        pinned = {
            "names": geofire.__all__,
            "signatures": interface.signatures(),
            "commands": interface.commands(),
            "printed": {name: sorted(interface.json_keys(each)) for name, each in printed.items()},
            "outputs": interface.outputs(Path(scratch)),
        }
        with contextlib.chdir(scratch):
            stop_a_study()
            start_on_the_regions_wind()
        for name in KEPT:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(Path(scratch, name), folder / name)
    (folder / "interface.json").write_text(json.dumps(pinned, indent=1) + "\n")
    (folder / "drill" / "next.json").write_text(
        json.dumps(printed["mission drill"], indent=1) + "\n"
    )


if __name__ == "__main__":
    pin(Path(sys.argv[1]).resolve())
