"""`geofire plan`"""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import geofire
from geofire.cli import options, terminal
from geofire.cli.options import option
from maps.words import PlanWords


def plan(
    coords: options.Coords,
    region: options.Region,
    out: options.OutFolder,
    base: options.Base = None,
    acres: Annotated[float | None, option("The size of the fire now, if known.", "A")] = None,
    preset: options.Preset = None,
    settings: options.Settings = None,
    policy: Annotated[str | None, option("none, or DRONE+HELICOPTER.", "NAME")] = None,
    runs: options.Runs = 100,
    seed: options.Seed = 0,
    wind: options.Wind = None,
    wind_height: options.WindHeight = None,
    time: options.Time = None,
    moisture: options.Moisture = None,
    wind_limit: options.WindLimit = False,
    units: options.Units = "us",
    overwrite: options.Overwrite = False,
    as_json: options.AsJson = False,
) -> None:
    """Plan a mission for a reported smoke: first orders, the outlook and one rehearsal."""
    with terminal.reporting(), terminal.progress_bar("Simulating fires") as progress:
        summary = geofire.plan(
            coords,
            region=region,
            wind=wind,
            base=base,
            acres=acres,
            time=time,
            preset=preset,
            settings=settings,
            policy=policy,
            runs=runs,
            seed=seed,
            wind_height=wind_height,
            moisture=moisture,
            wind_limit=wind_limit,
            units=units,
            out=out,
            overwrite=overwrite,
            progress=progress,
        )
    terminal.show(summary, plan_lines(summary, out), as_json)


def plan_lines(summary: dict[str, Any], out: str) -> Iterator[str]:
    words = PlanWords(summary)
    yield from words.conditions()
    yield "\nFirst orders"
    yield from (f"  {order}" for order in words.first_orders())
    yield f"\n{words.outlook_title()}"
    yield from (f"  {name:<15}{size:<30}{chance}" for name, size, chance in words.outlook_table())
    yield from (f"  {caution}" for caution in words.cautions())
    yield f"\nThe files are in {Path(out)}. Open {Path(out) / 'map.html'} first."
