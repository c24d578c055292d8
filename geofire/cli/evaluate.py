"""`geofire evaluate`"""

from collections.abc import Iterator
from typing import Annotated, Any

import geofire
from geofire.cli import options, terminal
from geofire.cli.options import option
from maps.text.few_runs import as_shown, with_intervals

RESUME = "The finished runs are kept. Run the same command to go on."


def evaluate(
    region: options.Region,
    center: options.Center,
    out: options.OutFolder,
    policy: Annotated[
        list[str] | None, option(f"{options.POLICIES} Repeat it; default: all.", "NAME")
    ] = None,
    runs: options.Runs = 100,
    seed: options.Seed = 0,
    base: options.Base = None,
    acres: options.Acres = None,
    preset: options.Preset = None,
    settings: options.Settings = None,
    fleet: options.Fleet = None,
    dispatch: options.Dispatch = None,
    dip: options.Dip = None,
    no_fly: options.NoFly = None,
    no_drop: options.NoDrop = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    wind: options.Wind = None,
    wind_height: options.WindHeight = None,
    time: options.Time = None,
    wind_unit: options.WindUnit = None,
    timezone: options.Timezone = None,
    station: options.Station = None,
    date_order: options.DateOrder = None,
    temperature: options.Temperature = None,
    humidity: options.Humidity = None,
    moisture: options.Moisture = None,
    wind_limit: options.WindLimit = False,
    overwrite: options.Overwrite = False,
    as_json: options.AsJson = False,
) -> None:
    """Compare policies on the same simulated fires."""
    keywords = options.as_keywords(locals())
    with terminal.reporting(RESUME), terminal.progress_bar("Flying missions") as progress:
        results = geofire.evaluate(**keywords, progress=progress)
    has_assets = any(each["mean_structures"] for each in results["policies"].values())
    lines = [
        *dispatch_lines(results),
        f"{runs} fires for each policy, {with_intervals(runs)}",
        *figure_table(as_shown(results["policies"], runs)),
        f"\n{'':<17}Typical acres  Held  At 10 acres or less{'  Structures reached' * has_assets}",
        *(_size_and_held(name, own, has_assets) for name, own in results["policies"].items()),
        f"\nThe files are in {out}.",
    ]
    terminal.show(results, lines, as_json)


def _size_and_held(name: str, figures: dict[str, Any], has_assets: bool) -> str:
    line = f"{name:<16} {figures['typical_acres']:<14.1f} {figures['p_held']:<5.0%}"
    line += f" {figures['p_ten_acres']:<20.0%}"
    return f"{line} {figures['mean_structures']:.1f}" if has_assets else line.rstrip()


def dispatch_lines(study: dict[str, Any]) -> Iterator[str]:
    from maps.text.dispatch_text import DispatchText

    text = DispatchText(study["inputs"], terminal.units_named("us"), str)
    yield from text.card(in_short=True)
    if text.inputs.get("crews"):  # A study shows no roads, and only crews use them.
        yield from text.doubts(study["settings"])


def figure_table(rows: dict[str, dict[str, Any]]) -> Iterator[str]:
    yield f"{'':<17}{'Mean cost':<27}{'Mean acres':<24}Class C"
    for name, figures in rows.items():
        cost, acres = (with_interval(figures, key, ".1f") for key in ("mean_cost", "mean_acres"))
        yield f"{name:<16} {cost:<26} {acres:<23} {with_interval(figures, 'p_class_c', '.0%')}"


def with_interval(figures: dict[str, Any], key: str, style: str) -> str:
    interval = " to ".join(format(end, style) for end in figures[f"{key}_ci95"] or ())
    return format(figures[key], style) + (f" ({interval})" if interval else "")
