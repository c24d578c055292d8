"""Rows whose own words deny what their file is given as: fire, or ground seen clear."""

import re

import numpy as np
from numpy.typing import NDArray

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
_PERHAPS_NONE = "out|extinguished|cold|dust|steam|goa|gone|unconfirmed|medical|rescue|traffic"
_YES_OR_NO = (
    "(is |was )?(there )?(an? |any )?(fire|heat|hot ?spot|alight|burning)"
    "( seen| found| detected| present)?|detected"
)
_NOT_CLEAR = "fire|flames?|burning|hot ?spot|smoke|obscured|unseen|not (seen|visible|flown|clear)"
_YES = {"yes", "y", "true", "1", "1.0"}
NO = {"no", "n", "false", "0", "0.0"}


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
        denying += answers(title, table.cells[key], _YES_OR_NO, NO)
        denying += answers(title, table.cells[key], f"(is )?({_DENIAL})", _YES)
        is_own = np.isin(cells, denying)
        doubtful = [cell for cell, words in said.items() if says(words, _DENIAL)]
        if says(title, f"{_STATUS}|type|kind|nature"):
            doubtful += [cell for cell, words in said.items() if says(words, _PERHAPS_NONE)]
        doubtful += answers(title, table.cells[key], "(is )?(confirmed|verified|active)", NO)
        doubtful += answers(title, table.cells[key], "(fire )?(is )?(out|extinguished)", _YES)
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


def answers(title: str, cells: list[str], question: str, answer: set[str]) -> list[str]:
    """The cells that give it, if this is a column of yes and no under that question."""
    if not re.fullmatch(question, words_of(title)):
        return []
    given = {cell.lower() for cell in cells if cell}
    if not given <= _YES | NO or given <= {"0", "0.0"}:  # Fires may be numbered from 0.
        return []
    return [cell for cell in set(cells) if cell.lower() in answer]


def is_unseen_or_alight(features: Features) -> NDArray[np.bool_]:
    """Among looks, those whose status says that the ground was not seen clear."""
    table = features.table
    said = map(words_of, table.merged(table.titled(_STATUS)))
    return np.array(
        [says(words, _NOT_CLEAR) and not says(words, f"{_DENIAL}|no smoke") for words in said], bool
    )
