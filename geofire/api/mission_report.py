"""`geofire.mission_report`"""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import xarray as xr

from geofire.api.boundary import public, warn
from geofire.errors import GeofireError
from geofire.inputs.region import RegionGrid
from geofire.inputs.values import Coordinates, FilePath, as_count, as_path
from geofire.live.clock import minute_of
from geofire.live.report_parser import Facts, describe_fact, several
from geofire.mission.journal import Fact, open_journal
from maps.words import Units

TIMELINE = "timeline.csv"

Places = Coordinates | FilePath | Sequence[Coordinates | FilePath] | None


@public
def mission_report(
    folder: FilePath,
    *,
    minute: float | str | None = None,
    time: str | datetime | None = None,
    fire: Places = None,
    thermal: FilePath | None = None,
    hot_above: float | str | None = None,
    looked: Places = None,
    drop: Coordinates | Sequence[Coordinates] | None = None,
    heading: float | str | None = None,
    wind: str | None = None,
    wind_height: str | float | None = None,
    battery: float | str | None = None,
    aircraft: str | None = None,
    join: str | None = None,
    profile: str | None = None,
    leave: str | None = None,
    withdraw: int | str | None = None,
) -> dict[str, Any]:
    """Record what happened at `minute` or `time`, whole or not at all, and return its number.

    Once this returns, the report is on disk.
    """
    contents = (fire, thermal, looked, drop, wind, battery, join, leave)
    with open_journal(as_path(folder)) as journal:
        if withdraw is not None:
            if any(each is not None for each in contents):
                raise GeofireError("--withdraw stands alone. Send the corrected report separately.")
            journal.withdraw(number := as_count("--withdraw", withdraw, 1, 2**62))
            return {"report": number, "status": "withdrawn", "facts": []}
        start, region = journal.start()
        when = minute_of(start, minute, time)
        if when is None:
            raise GeofireError(
                "A report needs its time. Pass --minute N, or --time 15:42, or --time now."
            )
        gathered = Facts(
            stored_ground(start, region), start, start["aircraft"] | joiners(journal.facts()), when
        )
        gathered.sightings(several(fire), several(looked))
        for place in several(drop):
            gathered.drop(place, aircraft, heading)
        if thermal is not None:
            gathered.thermal(thermal, hot_above)
        if wind is not None:
            gathered.wind(wind, wind_height)
        if battery is not None:
            gathered.battery(battery, aircraft)
        if join is not None:
            gathered.join(join, profile)
        if leave is not None:
            gathered.leave(leave)
        if not gathered.facts:
            raise GeofireError(
                "The report is empty. Pass --fire, --thermal, --looked, --drop, --wind, "
                "--battery, --join or --leave."
            )
        files = [str(each) for each in (*several(fire), *several(looked), thermal) if each]
        number, is_news = journal.add_report(
            gathered.facts, "; ".join(Path(file).name for file in files)
        )
    warn(gathered.notes + finished_notes(folder))
    units = Units(start["units"])
    facts = [
        {"minute": fact["minute"], "what": describe_fact(fact, units)} for fact in gathered.facts
    ]
    return {
        "report": number,
        "status": "recorded" if is_news else "already recorded",
        "facts": facts,
    }


def stored_ground(start: dict[str, Any], region: bytes) -> RegionGrid:
    with TemporaryDirectory() as scratch:
        Path(scratch, "region.nc").write_bytes(region)
        return RegionGrid(
            xr.load_dataset(Path(scratch, "region.nc"), engine="netcdf4"), start["region"]
        )


def joiners(facts: list[Fact]) -> dict[str, str]:
    """The profile of each aircraft that was not there at the start."""
    return {
        fact["aircraft"]: fact["profile"]
        for fact in facts
        if fact["kind"] == "aircraft" and fact["profile"]
    }


def finished_notes(folder: FilePath) -> list[str]:
    return [
        "The mission had been finished. Renew its record with geofire mission finish --overwrite."
    ] * (as_path(folder) / TIMELINE).exists()
