"""Rows of a file of sightings which say that there was no fire."""

import re

import numpy as np

from data_ingest.errors import IngestError
from data_ingest.text.titles import says, words_of
from data_ingest.vectors.features import Features

_FOUND = "( (was |is )?(seen|found|located|detected|observed|visible|showing|here|there))*"
_DENIAL = (
    rf"(no|not|non) (an? )?(active |visible )?((spot |wild ?)?fires?|hot ?spots?|heat){_FOUND}|"
    r"false (alarm|positive|report|detection)s?|unfounded|unable to locate|utl|"
    r"nothing (seen|found|showing)"
)
# These may be said of injuries or of the sky, so they count only as a row's name or status.
_AS_A_STATUS = rf"(all )?clear|negative|nothing|false|cancell?ed|no (smoke|flames?){_FOUND}"
_STATUS = "status|state|result|outcome|finding|disposition|observation|class"
_YES_OR_NO = "(is )?(fire|heat|hot ?spot|alight|burning)( seen| found| detected| present)?|detected"
_YES = {"yes", "y", "true", "1", "1.0"}
_NO = {"no", "n", "false", "0", "0.0"}


def without_denials(features: Features) -> Features:
    """A denial among other words may be of other ground, so that row stays, with a warning."""
    table = features.table
    statuses = {*table.titled(_STATUS, "^(category|type|kind)$"), *features.name_columns}
    is_denied = np.zeros(len(table), bool)
    for key, title in table.titles.items():
        cells = table.text(key)
        said = {cell: words_of(cell) for cell in set(table.cells[key]) if not cell[:1].isdigit()}
        denial = f"{_DENIAL}|{_AS_A_STATUS}" if key in statuses else _DENIAL
        whole = rf"({denial})( \d+)?|false alarm .*"
        denying = [cell for cell, words in said.items() if re.fullmatch(whole, words)]
        is_own = np.isin(cells, denying + _answers_of_no(title, set(table.cells[key])))
        doubtful = [cell for cell, words in said.items() if says(words, _DENIAL)]
        for rows, outcome in (
            (is_own, "are left out, as they deny fire"),
            (np.isin(cells, doubtful) & ~is_own, "count as fire, though they may deny it"),
        ):
            if rows.any():
                features = features.with_note(
                    f"Rows of {features.file_name} with {str(cells[rows][0])[:60]!r} or the like "
                    f"in {title!r} {outcome}: {features.listed(rows)}."
                )
        is_denied |= is_own
    if is_denied.all():
        raise IngestError(
            f"Every row of {table.name} says that there is no fire. Check that it is the right "
            "file; ground that was seen clear is reported with --looked."
        )
    return features.where(~is_denied)


def _answers_of_no(title: str, cells: set[str]) -> list[str]:
    """In a column like "fire seen", or "false alarm"."""
    answers = {cell.lower() for cell in cells if cell}
    if not answers <= _YES | _NO or answers <= {"0", "0.0"}:  # Fires may be numbered from 0.
        return []
    words = words_of(title)
    denying = _NO if re.fullmatch(_YES_OR_NO, words) else set()
    denying = _YES if re.fullmatch(f"(is )?({_DENIAL})", words) else denying
    return [cell for cell in cells if cell.lower() in denying]
