"""The tables in a file, as text: each sheet of a workbook, or the whole of any other file."""

import csv
import io
import warnings
import zipfile
import zlib
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from data_ingest import limits
from data_ingest.archives import is_zip, zip_members
from data_ingest.errors import IngestError
from data_ingest.text.decoding import read_text, require_file


class Sheet(NamedTuple):
    name: str  # for messages
    text: str


def is_workbook(path: Path) -> bool:
    return is_zip(path) and "xl/workbook.xml" in zip_members(path, limits.TEXT_BYTES)


def read_sheets(path: Path, notes: list[str]) -> list[Sheet]:
    require_file(path)
    if not is_workbook(path):
        return [Sheet(str(path), read_text(path, notes))]
    import openpyxl

    try:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            texts = {sheet.title: _as_csv(sheet) for sheet in shown}
    except (KeyError, ValueError, TypeError, SyntaxError, zipfile.BadZipFile, zlib.error) as error:
        raise IngestError(f"{path} is a damaged workbook. Save it again, or as CSV.") from error
    if hidden := [repr(sheet.title) for sheet in book.worksheets if sheet not in shown]:
        notes.append(f"The rows of hidden sheets of {path.name} are left out: {', '.join(hidden)}.")
    texts = {title: text for title, text in texts.items() if text.strip(',"\n ')}
    if not texts:
        raise IngestError(f"{path} is empty. Download or save it again.")
    return [
        Sheet(f"{path}, sheet {title!r}" if len(texts) > 1 else str(path), text)
        for title, text in texts.items()
    ]


def unread_notes(unread: list[Sheet], loss: str) -> list[str]:
    return [f"{sheet.name} is not read, so {loss}." for sheet in unread]


def _as_csv(sheet: Any) -> str:
    sheet.reset_dimensions()  # Some programs write a wrong size.
    text = io.StringIO()
    rows = sheet.iter_rows(values_only=True)
    csv.writer(text, lineterminator="\n").writerows(map(_as_text, row) for row in rows)
    return text.getvalue()


def _as_text(cell: object) -> str:
    if isinstance(cell, timedelta):  # a time of day, formatted as a duration
        cell = (datetime.min + cell).time()
    if isinstance(cell, datetime):  # Spreadsheets keep days as fractions, which fall short.
        return (cell + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(cell, time):
        return cell.isoformat("seconds")
    return "" if cell is None else " ".join(str(cell).split())
