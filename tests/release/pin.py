"""Writes the stored samples and `interface.json` of the geofire that is installed.

Those in 0.1.0/ were made with commit 72d2dfe and those in 0.2.0/ with e28641e. Never make them
again with a later one. To pin another release, add a journey through what is new in it, install it
and run, from tests/: python -m release.pin FOLDER
"""

import contextlib
import json
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import geofire
from release import interface, journey, routes, second_journey
from served import Server

KEPT = (
    "region.nc",
    "study/results.json",
    "study/runs.csv",
    "tuned/settings.toml",
    "tuned/tuning.json",
    "stopped-study/unfinished-runs.sqlite",
    "crews-plan/plan.json",
    "crews-plan/plan.nc",
    "crews-plan/mission.gpkg",
    "crews-plan/drops.csv",
    "crews-mission/mission.sqlite",
    "crews-mission/timeline.csv",
    "crews-drill/mission.sqlite",
    "upgraded-mission/mission.sqlite",
    "upgraded-mission/timeline.csv",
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


def upgrade_a_mission():
    """A journal of the first release, to which this one has added a report and orders."""
    shutil.copytree(journey.STORED / "mission", "upgraded-mission")
    journey.run("mission report upgraded-mission --minute 14 --line line.geojson")
    journey.run("mission orders upgraded-mission")
    journey.run("mission finish upgraded-mission --overwrite")


def ask_the_routes():
    with TemporaryDirectory() as scratch:
        server = Server(Path(scratch))
        try:
            return routes.ask_all(server)
        finally:
            server.stop()


def pin(folder):
    with TemporaryDirectory() as scratch:
        printed = journey.run_all(scratch) | second_journey.run_all(scratch)
        pinned = {
            "names": geofire.__all__,
            "signatures": interface.signatures(),
            "commands": interface.commands(),
            "spellings": sorted(interface.spellings()),
            "printed": {name: sorted(interface.json_keys(each)) for name, each in printed.items()},
            "outputs": interface.outputs(Path(scratch)),
            "routes": ask_the_routes(),
        }
        with contextlib.chdir(scratch):
            stop_a_study()
            upgrade_a_mission()
        for name in KEPT:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(Path(scratch, name), folder / name)
    for name, content in {
        "interface.json": pinned,
        "crews-mission/orders.json": printed["crews orders"],
        "crews-drill/next.json": printed["crews drill"],
    }.items():
        (folder / name).write_text(json.dumps(content, indent=1) + "\n")


if __name__ == "__main__":
    pin(Path(sys.argv[1]).resolve())
