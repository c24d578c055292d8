"""Opens a survey from a command's options, and refuses one that would take too long."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace

import loky
import numpy as np

from data_ingest.landscape.region import with_fuel_edits
from data_ingest.vectors.features import read_features
from data_ingest.vectors.start_places import read_start_places
from geofire.errors import GeofireError, warn
from geofire.incident import region_roads
from geofire.incident.air_operations import AirOperations
from geofire.incident.fireground import Fireground
from geofire.incident.options import AirOptions, RunOptions, WeatherOptions
from geofire.incident.region import Region, RegionGrid, open_region_grid
from geofire.incident.settings_file import SettingsInput
from geofire.incident.values import FilePath, as_metres, as_path
from geofire.settings.model import Settings
from geofire.surveying.cases import cases_of, closed_stations, fleets_of
from geofire.surveying.one_start import SurveyGround
from geofire.surveying.staging import Staging, candidate_sites
from geofire.surveying.starts import Starts, at_places, on_a_grid
from geofire.surveying.survey import Survey, core_seconds
from geofire.surveying.weather import weather_by_start
from geofire.units import ZONE_M

_log = logging.getLogger("geofire")

_USUAL_SPACING_M = 500.0
_MOST_ROWS = 250_000
_LONGEST_S = 8 * 3600  # on one machine


@dataclass(frozen=True, kw_only=True)
class SurveyOptions:
    region: Region
    points: FilePath | None
    grid: str | float | None
    spacing: str | float | None
    levels: Sequence[str]
    fleets: Sequence[SettingsInput]
    settings: SettingsInput
    acres: float | str | None
    close: Sequence[str]
    fuel_edits: FilePath | None
    stage: int | str | None
    sites: FilePath | None


def open_survey(
    given: SurveyOptions, weather: WeatherOptions, air: AirOptions, running: RunOptions
) -> Survey:
    """It holds the whole region in memory, so that a worker needs no file."""
    _check_together(given)
    with open_region_grid(given.region) as on_disk:
        fleets = fleets_of(on_disk, given.levels, given.fleets, given.settings, given.acres)
        closed = closed_stations(on_disk, given.close)
        cases = cases_of([*fleets], closed, given.fuel_edits is not None)
        starts = _starts(
            given, on_disk, _Budget(given, [fleets[each.fleet] for each in cases], running)
        )
        region = RegionGrid(on_disk.dataset.copy().load().drop_encoding(), on_disk.name)
    settings = fleets[cases[0].fleet]
    positions = ((number, starts.position(number)) for number in range(len(starts)))
    zones = {number: zone for number, at in positions if at and (zone := region.find(at))}
    if not zones:
        first = next(filter(None, map(starts.position, range(len(starts)))))
        region.locate(first, f"No start of {given.points} is in the region. The first,")
    if not starts.weights[[*zones]].any():
        raise GeofireError(
            f"Every start of {given.points} in the region has the weight 0. Give some more."
        )
    amid = region.position(np.median([*zones.values()], axis=0).round().tolist())
    middle = Fireground.at(amid, region, weather, settings)
    weathers, weather_of = weather_by_start(middle.weather, weather, region, settings, zones)
    operations = AirOperations.from_options(air, middle)
    ground = SurveyGround(
        region=region,
        edited=_edited(region, given.fuel_edits),
        fleets=fleets,
        weathers=weathers,
        options=weather,
        air=replace(operations, dip=None),
        dip=operations.dip.position if operations.dip else None,
        runs=running.runs,
    )
    staging = _staging(given, region, settings)
    return Survey(ground, middle, starts, weather_of, tuple(cases), staging, running.seed)


def _check_together(given: SurveyOptions) -> None:
    if (given.points is None) == (given.grid is None):
        raise GeofireError("Say where fires start: give either --grid 500m or --points FILE.")
    if given.spacing is not None and given.points is None:
        raise GeofireError("--spacing is for the lines and areas of --points. --grid is its own.")
    if given.sites is not None and given.stage is None:
        raise GeofireError("--sites are places to stage units. Say how many, like --stage 2.")


@dataclass(frozen=True)
class _Budget:
    given: SurveyOptions
    by_case: list[Settings]
    running: RunOptions

    def check(self, starts: float) -> None:
        running, is_local = self.running, not self.running.scheduler
        cores = min(running.workers or loky.cpu_count(), loky.cpu_count()) if is_local else 1
        levels = [each.dispatch.level for each in self.by_case]
        seconds = core_seconds(starts, levels, running.runs, self.given.stage is not None) / cores
        estimate = (
            f"{starts:,.0f} start{'s' * (starts > 1)} would take roughly {_in_words(seconds)} on "
            f"{cores} core{'s' * (cores > 1)}"
        )
        fewer = "a wider --grid" if self.given.points is None else "fewer points, a wider --spacing"
        if starts * len(levels) > _MOST_ROWS:
            raise GeofireError(
                f"{estimate}, and make over {_MOST_ROWS:,} rows. Use {fewer} or a smaller region."
            )
        if is_local and seconds > _LONGEST_S:
            raise GeofireError(
                f"{estimate}. Use {fewer}, fewer --runs, or a cluster's --scheduler."
            )
        _log.info("%s.", estimate.replace("would", "should"))


def _in_words(seconds: float) -> str:
    for unit, each in (("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * each:
            return f"{seconds / each:,.0f} {unit}"
    return "a minute" if seconds > 40 else "half a minute or less"


def _starts(given: SurveyOptions, region: RegionGrid, budget: _Budget) -> Starts:
    option, text = ("--spacing", given.spacing) if given.grid is None else ("--grid", given.grid)
    spacing_m = _USUAL_SPACING_M if text is None else max(as_metres(option, text), 1e-3)

    def check(count: float) -> None:
        budget.check(count)
        if spacing_m < ZONE_M:
            raise GeofireError(
                f"{option} is {text!r}, finer than the region's cells. Give 30m or more."
            )

    if given.points is None:
        return on_a_grid(region, spacing_m, check)
    return at_places(region, read_start_places(as_path(given.points)), spacing_m, check)


def _edited(region: RegionGrid, edits: FilePath | None) -> RegionGrid | None:
    if edits is None:
        return None
    notes: list[str] = []
    dataset = with_fuel_edits(region.dataset, as_path(edits), notes)
    warn(notes)
    return RegionGrid(dataset.assign_attrs(fuel_edits_source=as_path(edits).name), region.name)


def _staging(given: SurveyOptions, region: RegionGrid, settings: Settings) -> Staging | None:
    if given.stage is None:
        return None
    candidates = []
    if given.sites is not None:
        features = read_features(as_path(given.sites))
        warn(features.notes)
        candidates = candidate_sites(features, region)
    stations = region_roads.stationed_units(region)
    return Staging.asked(given.stage, stations, candidates, settings)
