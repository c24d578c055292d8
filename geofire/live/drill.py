"""Plays a drill on a live mission, and writes what its crews would send."""

import io
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import shapely

from data_ingest.text.columns import plain_choices
from geofire.drones.sensor import Look
from geofire.errors import GeofireError, GeofireWarning
from geofire.fire.weather.wind import Wind
from geofire.incident.setup import IncidentSetup
from geofire.live.drill_stills import write_stills
from geofire.live.journal.journal_file import Journal, open_journal
from geofire.live.mission import stored_setup
from geofire.live.orders import issue_orders
from geofire.live.readers.report_parser import ReportOptions
from geofire.live.replay.drill_flight import DrillStep, hidden_fire, play_orders
from geofire.live.replay.reported_world import AT_ONCE_MINUTES
from geofire.live.reporting import record_report
from geofire.live.reports import AreaSeen, DrillBegun, DropMade, FireSeen, LineBuilt
from geofire.live.summary import Status
from geofire.mission.true_fire import TrueFire
from geofire.outputs.destination import Destination, write_csv
from geofire.outputs.features import Feature, as_layer, outline
from geofire.outputs.json_edge import OMITTED_IF_NONE
from geofire.outputs.orders import drop_order


@dataclass(frozen=True)
class WindCall:
    minute: float
    wind: str


@dataclass(frozen=True)
class DropCall:
    minute: float
    drop: str
    aircraft: str
    heading: float | None = field(default=None, metadata=OMITTED_IF_NONE)


@dataclass(frozen=True)
class LineCall:
    minute: float
    line: str
    aircraft: str


@dataclass(frozen=True)
class SightingCall:
    minute: float
    wind: str
    looked: str | None = field(default=None, metadata=OMITTED_IF_NONE)
    fire: str | None = field(default=None, metadata=OMITTED_IF_NONE)
    thermal: str | None = field(default=None, metadata=OMITTED_IF_NONE)


Call = WindCall | DropCall | LineCall | SightingCall


@dataclass(frozen=True)
class DrillResult:
    reports: list[Call]  # Their fields are keywords of `mission_report`.
    true_acres: float
    left_map: bool  # so that its true size is a lower bound
    status: Status | None = field(default=None, metadata=OMITTED_IF_NONE)  # if played to the end


def play_drill(
    folder: Path, seed: int | None, offset_m: float | None, auto: bool, stills: bool
) -> DrillResult:
    with open_journal(folder) as journal:
        if stills and journal.start().settings.preset != "field":
            raise GeofireError("The paper's drone has no camera. Start with --preset field.")
        drill = begun_drill(journal, seed, offset_m)
    while True:
        with open_journal(folder) as journal:
            setup = stored_setup(journal, is_of_a_drill=True)
            orders = journal.orders()
            truth = _hidden_fire(journal, setup, drill)
        step = play_orders(setup.scenario, truth, orders)
        calls = _calls(setup, step, folder / "drill")
        sightings = SightingCall(step.until, _in_words(step.information.wind))
        if stills:
            rng = np.random.default_rng([drill.seed, round(60 * step.until)])
            calls.append(_with_stills(sightings, setup, step, folder / "drill", rng))
        else:
            calls.append(_with_looks(sightings, setup, step, folder / "drill"))
        if not auto:
            return DrillResult(calls, step.true_acres, step.left_map)
        with warnings.catch_warnings():
            # What is assumed of its own stills is no news.
            warnings.filterwarnings("ignore", r"still-\d+\.tif", GeofireWarning)
            for call in calls:
                send_call(folder, call)
        summary = issue_orders(folder)
        if summary.is_over:
            return DrillResult([], step.true_acres, step.left_map, summary.status)


def _hidden_fire(journal: Journal, setup: IncidentSetup, drill: DrillBegun) -> TrueFire:
    """It is drawn on the first map, so that it is the same fire on a wider one."""
    if not journal.extent.number:
        return hidden_fire(setup.scenario, setup.smoke, drill)
    first = stored_setup(journal, journal.extent.first, is_of_a_drill=True)
    return hidden_fire(first.scenario, first.smoke, drill).on(setup.window.within(first.window))


def send_call(folder: Path, call: Call) -> None:
    with plain_choices():  # The columns of a drill's own files are no news.
        record_report(folder, ReportOptions(**vars(call)))


def begun_drill(journal: Journal, seed: int | None, offset_m: float | None) -> DrillBegun:
    """The first call fixes the hidden fire, in the journal."""
    facts = journal.facts()
    if earlier := next((fact for fact in facts if isinstance(fact, DrillBegun)), None):
        if seed not in (None, earlier.seed) or offset_m not in (None, earlier.offset_m):
            raise GeofireError(
                "This drill began with another --seed or --offset. Leave them out, "
                "or start another mission."
            )
        return earlier
    if any(isinstance(fact, FireSeen | AreaSeen | DropMade | LineBuilt) for fact in facts):
        raise GeofireError(
            "The mission holds real reports, which a drill would spoil. "
            "Start another to practise on."
        )
    drill = DrillBegun(seed=seed or 0, offset_m=offset_m)
    journal.add_report([drill], "")
    return drill


def _calls(setup: IncidentSetup, step: DrillStep, folder: Path) -> list[Call]:
    done, wind, *_ = step.information
    drops, _, lines, _ = step.information.misplaced or done
    # With real aircraft a wind counts from its report on, and this one blew all through the step.
    calls: list[Call] = (
        [WindCall(step.began + AT_ONCE_MINUTES, _in_words(wind))] if setup.operating_area else []
    )
    for made in drops:
        aircraft = setup.scenario.constants.drop_aircraft[made.aircraft]
        drop = aircraft.reported_drop(made.minute, made.centre, made.heading_deg)
        latitude, longitude = setup.position(drop.centre)
        heading = drop_order(setup, drop).heading_deg
        calls.append(DropCall(drop.minute, f"{latitude}, {longitude}", drop.aircraft, heading))
    for number, line in enumerate(lines, 1):
        file = folder / f"drill-{step.until:g}-line-{number}.geojson"
        shape = shapely.MultiLineString([[*map(setup.point, path)] for path in line.paths])
        with Destination.checked(folder, [file.name], overwrite=True).staging() as scratch:
            _write_geojson(setup, [{"geometry": shape}], scratch / file.name)
        calls.append(LineCall(step.until, str(file), line.crew))
    return calls


def _in_words(wind: Wind) -> str:
    return f"{wind.speed_ms!r} m/s from {wind.from_deg!r}"


def _with_stills(
    call: SightingCall,
    setup: IncidentSetup,
    step: DrillStep,
    folder: Path,
    rng: np.random.Generator,
) -> SightingCall:
    folder /= f"drill-{step.until:g}-stills"
    if step.scenes:
        with Destination.checked(folder, ["*.tif"], overwrite=True).staging() as scratch:
            write_stills(setup, step.scenes, scratch, rng)
    return replace(call, thermal=str(folder)) if step.scenes and any(folder.glob("*.tif")) else call


def _with_looks(
    call: SightingCall, setup: IncidentSetup, step: DrillStep, folder: Path
) -> SightingCall:
    frame = step.information.frame
    if not (frame and frame.seen.any()):
        return call
    looked = folder / f"drill-{step.until:g}-looked.geojson"
    fire = folder / f"drill-{step.until:g}-fire.csv"
    looks = frame.each_look(step.until)
    destination = Destination.checked(folder, [looked.name, fire.name], overwrite=True)
    with destination.staging() as scratch:
        _write_looks(setup, looks, scratch / looked.name, scratch / fire.name)
    has_fire = any(look.alight.any() for look in looks)
    return replace(call, looked=str(looked), fire=str(fire) if has_fire else None)


def _write_looks(setup: IncidentSetup, looks: Sequence[Look], looked: Path, fire: Path) -> None:
    views = []
    points = []
    for minute, zones, alight in looks:
        seen = np.zeros(setup.window.shape, bool)
        seen.put(zones, True)
        # Minutes go as text, which keeps every digit.
        views.append({"minute": repr(minute), "geometry": outline(setup, seen)})
        points += [
            setup.position(divmod(zone, seen.shape[1]))._asdict() | {"minute": minute}
            for zone in zones[alight].tolist()
        ]
    _write_geojson(setup, views, looked)
    if points:
        write_csv(points, fire)


def _write_geojson(setup: IncidentSetup, features: list[Feature], path: Path) -> None:
    """By way of memory, as GDAL may miss a short write."""
    layer = as_layer(setup, features).to_crs("EPSG:4326")
    layer.to_file(text := io.BytesIO(), driver="GeoJSON", layer=path.stem)
    path.write_bytes(text.getvalue())
