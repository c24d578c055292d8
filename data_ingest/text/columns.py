"""The one choice among a table's columns that could each hold what is wanted."""

import logging
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import PurePath

from data_ingest.errors import IngestError
from data_ingest.text.table import Table
from data_ingest.text.titles import column_key, says, titled, words_of

_UNITS = re.compile(
    r"\b(mph|k[mp]h|km h|kts?|kn|knots?|m ?s|mps|(deg(rees?)? ?)?[cfk]|celsius|fahrenheit|"
    r"deg(rees?)?|rad|compass|cardinal|text)\b"
)
_tell: ContextVar[Callable[[str], None]] = ContextVar(
    "tell", default=logging.getLogger("geofire").info
)


@dataclass(frozen=True)
class Wanted:
    """Each pattern is of whole words in a title."""

    what: str
    words: Sequence[str]  # of which it has one, the likeliest first
    never: str = ""
    doubtful: str = ""  # It loses to any other, and draws a warning if there is none.
    lesser: str = ""  # It loses to any other.
    rather: Sequence[str] = ()  # In turn, those that have these words win.

    def among(self, table: Table) -> list[str]:
        """The keys of the columns that could hold it."""
        keys = table.titled(*self.words)
        return [key for key in keys if not (self.never and says(table.titles[key], self.never))]


def choose(
    table: Table, wanted: Wanted, notes: list[str], rivals: Sequence[str] | None = None
) -> str:
    """The column's key, or "" if there is none. Neither order nor a first match settles it."""
    rivals = wanted.among(table) if rivals is None else rivals
    if not rivals:
        return ""
    left = list(rivals)
    for is_better in _tests(table, wanted):
        left = [key for key in left if is_better(key)] or left
    chosen = left[0]
    title, name = table.titles[chosen], PurePath(table.name).name
    if unsettled := [key for key in left[1:] if not _is_the_same(table, chosen, key)]:
        raise IngestError(
            f"{table.name} has several columns that could be the {wanted.what}: "
            f"{listed(table, [chosen, *unsettled])}. Remove or rename those that are not."
        )
    taken = f"In {name}, {title!r} is taken for the {wanted.what}"
    doubts = []
    if others := [key for key in rivals if table.cells[key] != table.cells[chosen]]:
        doubts.append(f"{taken}, and not {listed(table, others)}.")
    if wanted.doubtful and says(title, wanted.doubtful):
        doubts.append(f"{taken}, as there is no better column. Check that it is.")
    notes += doubts
    if not doubts:
        _tell.get()(f"{taken}.")
    return chosen


@contextmanager
def plain_choices() -> Iterator[list[str]]:
    """The choices of this thread that draw no warning, which otherwise go to the log."""
    told: list[str] = []
    token = _tell.set(told.append)
    try:
        yield told
    finally:
        _tell.reset(token)


@contextmanager
def each_choice_once() -> Iterator[None]:
    """For a file that may be read again. Its choices are told as the block ends."""
    told: list[str] = []
    try:
        with plain_choices() as told:
            yield
    finally:
        for choice in dict.fromkeys(told):
            _tell.get()(choice)


def choose_for_each_layer(
    table: Table, wanted: Wanted, notes: list[str], rivals: Sequence[str]
) -> list[str]:
    """The layers or sheets of one file may each have a column of their own."""
    filled = {key: {row for row, cell in enumerate(table.cells[key]) if cell} for key in rivals}
    chosen = []
    while rivals:
        own = [key for key in rivals if filled[key] & filled[rivals[0]]]
        chosen.append(choose(table, wanted, notes, own))
        rivals = [key for key in rivals if key not in own and not filled[key] & filled[chosen[-1]]]
    return chosen


def listed(table: Table, keys: Sequence[str]) -> str:
    return ", ".join(repr(table.titles[key]) for key in keys)


def _tests(table: Table, wanted: Wanted) -> Iterator[Callable[[str], bool]]:
    def has(pattern: str, answer: bool) -> Callable[[str], bool]:
        return lambda key: says(table.titles[key], pattern) == answer

    yield from (has(each, False) for each in (wanted.doubtful, wanted.lesser) if each)
    yield from (has(each, True) for each in wanted.rather)
    for words in wanted.words:  # A title that has no other words wins.
        yield set(titled(table.titles, f"^({words})$")).__contains__


def _is_the_same(table: Table, one: str, other: str) -> bool:
    """In every cell, or but for the unit that its title names."""
    titles = [words_of(table.titles[key]) for key in (one, other)]
    bare = {column_key(_UNITS.sub("", title)) for title in titles}
    return table.cells[one] == table.cells[other] or (len(bare) == 1 and titles[0] != titles[1])
