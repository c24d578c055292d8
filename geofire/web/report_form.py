"""A report from the page or a script, as the options of `mission report`."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, BeforeValidator, Field

from geofire.errors import GeofireError, collected_notes
from geofire.inputs.values import as_position
from geofire.live.report_parser import ReportOptions
from geofire.live.reporting import record_report, withdraw_report
from geofire.products.json_edge import as_json
from geofire.web.plan_form import check_typed_wind
from geofire.web.refusal import BAD_INPUT, Refusal, about, in_page_words
from geofire.web.uploads import save_upload

_FILE_FIELDS = ("fire", "looked", "line", "thermal")

Point = tuple[float, float]  # longitude first


class Line(BaseModel, extra="forbid", allow_inf_nan=False):
    type: Literal["LineString"]
    coordinates: Annotated[list[Point], Field(min_length=2)]


class Area(BaseModel, extra="forbid", allow_inf_nan=False):
    type: Literal["Polygon"]
    coordinates: Annotated[list[Annotated[list[Point], Field(min_length=4)]], Field(min_length=1)]


def _listed(given: Any) -> Any:
    is_one = not isinstance(given, list) or (given and isinstance(given[0], int | float))
    return [given] if is_one else given


Place = str | tuple[float, float]  # latitude first
Places = Annotated[list[Place], BeforeValidator(_listed)]
PlacesOrShapes = Annotated[list[Place | Line | Area], BeforeValidator(_listed)]


class ReportForm(BaseModel, extra="forbid", coerce_numbers_to_str=True, str_max_length=200):
    minute: str | None = None
    time: str | None = None
    fire: PlacesOrShapes = []
    looked: PlacesOrShapes = []
    line: Line | Area | None = None
    drop: Places = []
    heading: str | None = None
    wind: str | None = None
    wind_height: str | None = None
    battery: str | None = None
    aircraft: str | None = None
    join: str | None = None
    profile: str | None = None
    leave: str | None = None
    hot_above: str | None = None
    launch: Place | None = None
    withdraw: str | None = None


class Upload(NamedTuple):
    field: str
    name: str
    content: IO[bytes]


def take_report(folder: Path, form: ReportForm, uploads: Sequence[Upload]) -> dict[str, Any]:
    """The receipt of `mission_report`, with its warnings as `notes`."""
    with TemporaryDirectory() as scratch, collected_notes() as notes:

        def in_words(text: str) -> str:
            for inner in ("thermal/pictures", *_FILE_FIELDS):
                text = text.replace(f"{Path(scratch, inner)}{os.sep}", "")
            return in_page_words(text)

        try:
            options = _options(form, uploads, Path(scratch))
            if form.withdraw is None:
                receipt = record_report(folder, options)
            else:
                receipt = withdraw_report(folder, form.withdraw, options)
        except BAD_INPUT as error:
            raise Refusal(in_words(str(error))) from error
        return dict(as_json(receipt), notes=[*map(in_words, notes)])


def _options(form: ReportForm, uploads: Sequence[Upload], scratch: Path) -> ReportOptions:
    """Text is read as a position here, so that none can be taken for a path."""
    for field in _FILE_FIELDS:
        (scratch / field).mkdir()
    given: dict[str, list[Any]] = {field: [] for field in _FILE_FIELDS}
    pictures = scratch / "thermal" / "pictures"
    pictures.mkdir()
    for field, name, content in uploads:
        if field not in _FILE_FIELDS:
            raise GeofireError(f"{field[:40]!r} takes no file. Use {', '.join(_FILE_FIELDS)}.")
        is_picture = field == "thermal"
        into = pictures if is_picture else scratch / field
        given[field].append(save_upload(name, content, into, is_picture=is_picture))
    lines = [form.line] if form.line else []
    for field, places in (("fire", form.fire), ("looked", form.looked), ("line", lines)):
        with about(field):
            given[field] += (
                _as_file(place, scratch / field) if isinstance(place, BaseModel) else _text(place)
                for place in places
            )
    if len(given["line"]) > 1:
        raise GeofireError("A report takes one file of line. Send each in a report of its own.")
    with about("wind"):
        if form.wind is not None:
            check_typed_wind(form.wind, form.wind_height)
    with about("launch"):
        launch = None if form.launch is None else _text(form.launch)
    with about("drop"):
        drops = [*map(_text, form.drop)]
    placed: dict[str, Any] = {
        "fire": given["fire"] or None,
        "looked": given["looked"] or None,
        "line": next(iter(given["line"]), None),
        # Of a folder, colour pictures and unconverted copies are left out and not refused.
        "thermal": pictures if len(given["thermal"]) > 1 else given["thermal"] or None,
        "drop": drops or None,
        "launch": launch,
    }
    return ReportOptions(**form.model_dump(exclude={"withdraw"}) | placed)


def _text(place: Any) -> str:
    return "{:.7f}, {:.7f}".format(*as_position(place))


def _as_file(shape: BaseModel, folder: Path) -> Path:
    earlier = len(list(folder.iterdir()))
    path = folder / f"The drawn shape{f' {earlier + 1}' * bool(earlier)}"
    path.write_text(json.dumps(shape.model_dump()), encoding="utf-8")
    return path
