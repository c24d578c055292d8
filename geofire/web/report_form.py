"""A report from the page or a script, as the options of `mission report`."""

import json
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, Field

from data_ingest.text.columns import plain_choices
from geofire.errors import GeofireError, collected_notes
from geofire.incident.values import as_position
from geofire.live.finish import finish_mission
from geofire.live.folder import finished_notes
from geofire.live.journal.journal_file import open_journal
from geofire.live.readers.report_parser import ReportOptions
from geofire.live.reporting import Receipt, record_report, restore_report, withdraw_report
from geofire.outputs.json_edge import as_json
from geofire.web.plan_form import check_typed_wind
from geofire.web.refusal import BAD_INPUT, Refusal, about, in_page_words
from geofire.web.report_files import ReportFiles, Upload

_A_POSITION = "a position as text, as [latitude, longitude] or as a GeoJSON Point"
_A_SHAPE = "a GeoJSON LineString of two points or more, or a closed Polygon"


def _without_height(given: Any) -> Any:
    return given[:2] if isinstance(given, list) and len(given) == 3 else given


Point = Annotated[tuple[float, float], BeforeValidator(_without_height)]  # longitude first


class Line(BaseModel, extra="forbid", allow_inf_nan=False):
    type: Literal["LineString"]
    coordinates: Annotated[list[Point], Field(min_length=2)]


class Area(BaseModel, extra="forbid", allow_inf_nan=False):
    type: Literal["Polygon"]
    coordinates: Annotated[list[Annotated[list[Point], Field(min_length=4)]], Field(min_length=1)]


def _listed(given: Any) -> Any:
    is_one = not isinstance(given, list) or (given and isinstance(given[0], int | float))
    return [given] if is_one else given


def _latitude_first(given: Any) -> Any:
    match given:
        case {"type": "Point", "coordinates": [longitude, latitude, *_]}:
            return latitude, longitude
    return given


Place = Annotated[str | tuple[float, float], BeforeValidator(_latitude_first)]
Places = Annotated[list[Place], BeforeValidator(_listed), Field(description=_A_POSITION)]
PlacesOrShapes = Annotated[
    list[Place | Line | Area],
    BeforeValidator(_listed),
    Field(description=f"{_A_POSITION}, or {_A_SHAPE}"),
]


class ReportForm(BaseModel, extra="forbid", coerce_numbers_to_str=True, str_max_length=200):
    minute: str | None = None
    time: str | None = None
    fire: PlacesOrShapes = []
    looked: PlacesOrShapes = []
    line: Annotated[Line | Area | None, Field(description=_A_SHAPE)] = None
    drop: Places = []
    heading: str | None = None
    wind: str | None = None
    wind_height: str | None = None
    temperature: str | None = None
    humidity: str | None = None
    spread_rate: str | None = None
    battery: str | None = None
    aircraft: str | None = None
    join: str | None = None
    profile: str | None = None
    leave: str | None = None
    assign: str | None = None
    hot_above: str | None = None
    launch: Annotated[Place | None, Field(description=_A_POSITION)] = None
    withdraw: str | None = None


def take_report(folder: Path, form: ReportForm, uploads: Sequence[Upload]) -> dict[str, Any]:
    """The receipt of `mission_report`, with its warnings and the columns used as `notes`."""
    with open_journal(folder) as journal:
        standing = [report for report in journal.reports() if not report.withdrawn]
    with TemporaryDirectory() as scratch, collected_notes() as notes, plain_choices() as columns:
        files = ReportFiles(Path(scratch), standing)
        try:
            for upload in uploads:
                files.add(upload)
            options = _options(form, files)
            if form.withdraw is not None:
                _refuse_if_finished(folder)
                receipt = withdraw_report(folder, form.withdraw, options)
            elif files.repeats and not options.has_news:
                receipt = Receipt(min(files.repeats.values()), "already recorded", [])
            else:
                receipt = record_report(folder, options, files.source)
        except BAD_INPUT as error:
            raise Refusal(
                in_page_words(files.without_paths(" ".join([str(error), *files.notes])))
            ) from error
        said = [
            in_page_words(files.without_paths(note)) for note in (*files.notes, *notes, *columns)
        ]
        if finished_notes(folder):  # as when a report that a browser kept comes late
            finish_mission(folder, overwrite=True)
    return dict(as_json(receipt), notes=said)


def take_back_withdrawal(folder: Path, number: int) -> None:
    _refuse_if_finished(folder)
    restore_report(folder, number)


def _refuse_if_finished(folder: Path) -> None:
    """A stale receipt or tab must not rewrite the record."""
    if finished_notes(folder):
        raise GeofireError(
            "The mission is finished, so its reports stay as they are. "
            "To correct its record, use the command geofire mission report."
        )


def _options(form: ReportForm, files: ReportFiles) -> ReportOptions:
    """Text is read as a position here, so that none can be taken for a path."""
    given: dict[str, list[Any]] = {field: list(paths) for field, paths in files.paths.items()}
    lines = [form.line] if form.line else []
    for field, places in (("fire", form.fire), ("looked", form.looked), ("line", lines)):
        with about(field):
            given[field] += (
                _as_file(place, files.folder_for(field))
                if isinstance(place, BaseModel)
                else _text(place)
                for place in places
            )
    if len(given["line"]) > 1:
        raise GeofireError("A report takes one file of line. Send each in a report of its own.")
    if len(given["thermal"]) > 1:  # Of a folder, colour pictures are left out and not refused.
        given["thermal"] = [files.folder_for("thermal")]
    with about("wind"):
        if form.wind is not None:
            check_typed_wind(form.wind, form.wind_height)
    with about("drop"):
        given["drop"] = [*map(_text, form.drop)]
    placed: dict[str, Any] = {field: places or None for field, places in given.items()}
    placed["line"] = next(iter(given["line"]), None)
    with about("launch"):
        is_spent = files.repeats and not placed["thermal"]
        placed["launch"] = None if form.launch is None or is_spent else _text(form.launch)
    return ReportOptions(**form.model_dump(exclude={"withdraw"}) | placed)


def _text(place: Any) -> str:
    return "{:.7f}, {:.7f}".format(*as_position(place))


def _as_file(shape: BaseModel, folder: Path) -> Path:
    earlier = len(list(folder.iterdir()))
    path = folder / f"The drawn shape{f' {earlier + 1}' * bool(earlier)}"
    path.write_text(json.dumps(shape.model_dump()), encoding="utf-8")
    return path
