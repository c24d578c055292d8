"""`geofire.survey`"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import Any

from geofire.api.boundary import public
from geofire.api.study_runner import open_runner
from geofire.errors import warn
from geofire.incident.options import AirOptions, Reading, RunOptions, WeatherOptions, WindInput
from geofire.incident.region import Region
from geofire.incident.settings_file import SettingsInput
from geofire.incident.values import (
    Coordinates,
    FilePath,
    Percentages,
    as_runs,
    as_seed,
    as_units,
    as_workers,
)
from geofire.outputs.destination import Destination
from geofire.outputs.json_edge import as_json
from geofire.outputs.survey_layers import stored_survey
from geofire.outputs.survey_summary import notes_on, summarise_survey
from geofire.study import checkpoint
from geofire.surveying.opening import SurveyOptions, open_survey
from maps.store.stored_survey import FILES

_BEGAN = "the start of a survey of now"
_STILL_NOW = timedelta(hours=3)


@public
def survey(
    *,
    region: Region,
    points: FilePath | None = None,
    grid: str | float | None = None,
    spacing: str | float | None = None,
    dispatch: str | Sequence[str] | None = None,
    fleet: SettingsInput | Sequence[SettingsInput] = None,
    close: str | Sequence[str] | None = None,
    fuel_edits: FilePath | None = None,
    stage: int | str | None = None,
    sites: FilePath | None = None,
    wind: WindInput = None,
    acres: float | str | None = None,
    time: str | datetime | None = None,
    settings: SettingsInput = None,
    dip: Coordinates | None = None,
    no_fly: FilePath | None = None,
    no_drop: FilePath | None = None,
    runs: int | str = 8,
    seed: int | str = 0,
    wind_height: str | float | None = None,
    wind_unit: str | None = None,
    timezone: str | None = None,
    station: str | None = None,
    date_order: str | None = None,
    temperature: Reading = None,
    humidity: Reading = None,
    moisture: Percentages | None = None,
    wind_limit: bool = False,
    workers: int | str | None = None,
    scheduler: str | None = None,
    units: str = "us",
    out: FilePath | None = None,
    overwrite: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> dict[str, Any]:
    """Find where in a region a start would escape, and where units should wait.

    Parameters
    ----------
    region : path or xarray.Dataset
        A region from `ingest`.
    points : path, optional
        Points, lines or areas where fires start. A column `weight` says how much each counts.
    grid : str or float, optional
        In place of `points`, a start every so far, like "500m". A number is in metres.
    spacing : str or float, optional
        Between the starts along the lines and in the areas of `points`. By default 500 m.
    dispatch : {"low", "medium", "high", "auto"} or a sequence of them, optional
        Run cards, each surveyed by itself. With no card and no `fleet`, what `plan` would send.
    fleet : path, mapping or a sequence of them, optional
        Fleets, each surveyed by itself. All are compared with the first card, or else fleet.
    close : str or sequence of str, optional
        Compare each card and fleet with these stations closed.
    fuel_edits : path, optional
        Compare each card and fleet with this fuel, such as a break. See `ingest`.
    stage : int or str, optional
        Place so many more engines for the first card; or words like "2 dozers" or "move 2 engines".
    sites : path, optional
        Where else than at the stations units could wait.
    wind, wind_height, wind_unit, timezone, station, date_order, time : optional
        The wind and the start, as for `plan`.
    temperature, humidity, moisture, wind_limit : optional
        The air and the fuel, as for `plan`.
    acres, settings, dip, no_fly, no_drop : optional
        As for `plan`.
    runs : int
        How many fires are simulated at each start.
    seed : int
        One seed gives one result, on any number of workers.
    workers : int, optional
        How many processes to use. By default one for each core.
    scheduler : str, optional
        The address of a Dask cluster to run on instead.
    units : {"us", "metric"}
        What people see. Returned values do not change.
    out : path, optional
        The folder for the map, the briefing and the GIS files. A survey that was stopped goes on
        from what is there. With none, nothing is written.
    overwrite : bool
        Replace earlier output.
    progress : callable, optional
        Called with the starts done and their total. With `stage`, each is done twice.

    Returns
    -------
    dict
        What `survey.json` holds, with `fleets`, `comparisons`, any `staging`, and rows under
        `starts` and `differences`.

    Raises
    ------
    GeofireError
        If an option or a file cannot be used, no start is in the region, the survey would take
        far too long, or `out` holds one and `overwrite` is false.

    Warns
    -----
    GeofireWarning
        For doubtful input, such as a distant wind station.
    """
    given = SurveyOptions(
        region=region,
        points=points,
        grid=grid,
        spacing=spacing,
        levels=_several(dispatch),
        fleets=_several(fleet),
        settings=settings,
        acres=acres,
        close=_several(close),
        fuel_edits=fuel_edits,
        stage=stage,
        sites=sites,
    )
    weather = WeatherOptions(
        wind=wind,
        wind_height=wind_height,
        wind_unit=wind_unit,
        timezone=timezone,
        station=station,
        date_order=date_order,
        time=time,
        temperature=temperature,
        humidity=humidity,
        moisture=moisture,
        wind_limit=wind_limit,
    )
    air = AirOptions(dip=dip, no_fly=no_fly, no_drop=no_drop)
    running = RunOptions(
        runs=as_runs(runs),
        seed=as_seed(seed),
        workers=as_workers(workers),
        scheduler=scheduler,
        progress=progress,
    )
    units = as_units(units)
    destination = Destination.if_asked(out, FILES, overwrite)
    asked = repr((time, wind))
    if began := _start_of_an_earlier_try(destination, asked):
        weather = replace(weather, time=began)
    opened = open_survey(given, weather, air, running)
    warn(notes_on(opened))
    with open_runner(running, destination, opened.job_count, opened.resident) as runner:
        start = opened.middle.weather.start
        if abs(start - datetime.now(UTC)) < _STILL_NOW:
            runner.checkpoint.add(_BEGAN + asked, round(start.timestamp()), start.isoformat())
        summary = as_json(summarise_survey(opened, *opened.run(runner), units))
        if destination:
            from maps.survey_folder import write_survey

            with destination.staging() as scratch:
                warn(write_survey(stored_survey(opened, summary), scratch))
    return summary


def _several(given: Any) -> list[Any]:
    is_several = isinstance(given, Sequence) and not isinstance(given, str)
    return list(given) if is_several else [given] * (given is not None)


def _start_of_an_earlier_try(destination: Destination | None, asked: str) -> datetime | None:
    """The clock has moved on since a survey of now was stopped, and it would begin afresh."""
    if not (destination and (path := destination.folder / checkpoint.FILE_NAME).exists()):
        return None
    with checkpoint.open_checkpoint(path, is_kept=True) as finished:
        starts = map(datetime.fromisoformat, finished.finished(_BEGAN + asked).values())
    return max(
        (each for each in starts if abs(each - datetime.now(UTC)) < _STILL_NOW), default=None
    )
