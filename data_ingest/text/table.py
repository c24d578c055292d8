"""The one reader of delimited tables. It finds the header and the separator by itself."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from data_ingest.errors import IngestError
from data_ingest.text.dates import Stamp, parse_stamps
from data_ingest.text.numbers import FAILED_FORMULA, UnreadableError, parse_numbers
from data_ingest.text.titles import column_key, says, titled, words_of

_SEPARATORS = ",;\t|"
_MOST_LINES_ABOVE_HEADER = 60
_MOST_LINES_NAMED = 8
_SUMMARY = r"((grand|sub|daily|monthly|overall) ?)?(totals?|sums?|averages?|avg|means?)"
_MORE_SUMMARIES = rf"({_SUMMARY}|tots?|max|maximum|min|minimum|median|count|std|stdev)\b.*"


@dataclass(frozen=True)
class Table:
    """Cells as text, by column key. A column that the file lacks reads as empty."""

    name: str
    cells: dict[str, list[str]]
    line_numbers: list[int]
    comma_separated: bool = True
    row_word: str = "line"
    titles: dict[str, str] = field(default_factory=dict)  # as written, by key
    remarks: Sequence[str] = ()  # the lines above the header
    text_columns: frozenset[str] = frozenset()  # that a GIS file says hold text

    def __len__(self) -> int:
        return len(self.line_numbers)

    def text(self, column: str) -> NDArray[np.str_]:
        return np.array(self.cells.get(column, [""] * len(self)), dtype=str)

    def titled(self, *patterns: str, but_not: str = "") -> list[str]:
        """The columns with such a title that are not empty, the best match first."""
        keys = titled(self.titles, *patterns, but_not=but_not)
        return [key for key in keys if any(self.cells[key])]

    def remarks_on(self, pattern: str) -> list[str]:
        return [line for line in self.remarks if says(line, pattern)]

    def merged(self, columns: Sequence[str]) -> list[str]:
        """For each row, the first of these cells that is not empty."""
        rows = zip(*(self.cells[key] for key in columns), [""] * len(self), strict=True)
        return [next(filter(None, cells), "") for cells in rows]

    def where(self, keep: NDArray[np.bool_]) -> "Table":
        rows = np.flatnonzero(keep)
        cells = {key: [column[row] for row in rows] for key, column in self.cells.items()}
        return replace(self, cells=cells, line_numbers=[self.line_numbers[row] for row in rows])

    def with_column(self, column: str, cells: Sequence[str]) -> "Table":
        return replace(self, cells=self.cells | {column: [str(cell) for cell in cells]})

    def numbers(self, column: str, missing: Collection[str | float] = ()) -> NDArray[np.float64]:
        """NaN where a cell is empty or is one of `missing`: numbers or lower-case text."""
        cells = self.cells.get(column, [""] * len(self))
        with self._locating(column):
            words = [code for code in missing if isinstance(code, str)]
            known = parse_numbers(
                dict.fromkeys(cells), comma_separated=self.comma_separated, missing=words
            )
        values = np.array([known[cell] for cell in cells], dtype=float)
        values[np.isin(values, [code for code in missing if not isinstance(code, str)])] = np.nan
        return values

    def stamps(self, column: str, day_first: bool | None = None) -> list[Stamp]:
        with self._locating(column):
            known = parse_stamps(dict.fromkeys(self.cells[column]), day_first)
        return [known[cell] for cell in self.cells[column]]

    def stamps_near(self, column: str, when: datetime) -> list[Stamp]:
        """If 8/5 could be either of two days, it is the one nearer to this time."""
        readings = []
        for day_first in (False, True):
            with suppress(IngestError):
                readings.append(self.stamps(column, day_first))

        def apart(stamps: list[Stamp]) -> timedelta:
            gaps = (abs(stamp.clock - when.replace(tzinfo=None)) for stamp in stamps)
            return min(gaps, default=timedelta())

        return min(readings, key=apart) if readings else self.stamps(column, False)

    def error(self, row: int, problem: str) -> IngestError:
        return IngestError(f"{self.name}, {self.row_word} {self.line_numbers[row]}: {problem}.")

    @contextmanager
    def _locating(self, column: str) -> Iterator[None]:
        try:
            yield
        except UnreadableError as error:
            row = self.cells[column].index(error.cell)
            title = self.titles.get(column, column)
            raise self.error(row, f"{error.cell[:60]!r} in column {title} {error}") from error


@dataclass(frozen=True)
class Header:
    """The row that names a table's columns."""

    name: str
    text: str
    separator: str
    above: list[str]  # the lines before it
    titles: list[str]
    notes: list[str] = field(default_factory=list)  # on the rows that were left out in reading

    @cached_property
    def keys(self) -> list[str]:
        """A title that comes again has #2 and so on, so that neither column hides the other."""
        seen: Counter[str] = Counter()
        keys = []
        for key in map(column_key, self.titles):
            seen[key] += 1
            keys.append(f"{key}#{seen[key]}" if key and seen[key] > 1 else key)
        return keys

    def first(self, *candidates: str) -> str:
        """The first of these columns that is present, or an empty name."""
        keys = self.keys
        return next((key for key in candidates if key in keys), "")

    @property
    def titles_by_key(self) -> dict[str, str]:
        keys = self.keys
        return {key: self.titles[keys.index(key)] for key in keys if key}

    def titled(self, *patterns: str, but_not: str = "") -> str:
        """The column whose title best matches, or an empty name."""
        return next(iter(titled(self.titles_by_key, *patterns, but_not=but_not)), "")

    def read(self, *columns: str, starts_with_text: bool = False) -> Table:
        """Read those of `columns` that are present, skipping blank rows and repeated headers.

        A row that begins with # is a comment, unless the first column is free text.
        """
        keys = self.keys
        places = {key: keys.index(key) for key in columns if key and key in keys}
        cells: dict[str, list[str]] = {key: [] for key in places}
        line_numbers = []
        commented_out = []
        failed = []
        for line, row in self._without_summaries(starts_with_text):
            if row[0].startswith("#") and not FAILED_FORMULA.fullmatch(row[0].strip()):
                filled = sum(bool(cell.strip()) for cell in row)
                is_like_data = filled > 1 and any(re.search(r"\d", cell) for cell in row[1:])
                is_free = starts_with_text or keys[0] not in places
                if not (is_like_data and is_free and 2 * len(row) > len(keys)):
                    commented_out += [line] * is_like_data
                    continue
            if any(cell.strip() for cell in row[len(keys) :]):
                raise IngestError(
                    f"{self.name}, line {line} has {len(row)} cells under {len(keys)} column "
                    f"names. Put quotes around any cell that holds {self.separator!r}."
                )
            row += [""] * (len(keys) - len(row))
            if any(row[place].strip() != self.titles[place] for place in places.values()):
                line_numbers.append(line)
                for key, place in places.items():
                    cells[key].append(row[place].strip())
                if any(_has_failed(row[place]) for place in places.values()):
                    failed.append(line)
        if failed:
            self.notes.append(
                f"In {self.name}, cells like #DIV/0! are taken as empty: {_lines(failed)}."
            )
        if commented_out:
            self.notes.append(
                f"In {self.name}, rows that begin with # are left out as comments: "
                f"{_lines(commented_out)}. Remove the # if they should count."
            )
        titles = {key: self.titles[place] for key, place in places.items()}
        has_commas = self.separator == ","
        return Table(self.name, cells, line_numbers, has_commas, titles=titles, remarks=self.above)

    def _without_summaries(self, starts_with_text: bool) -> Iterator[tuple[int, list[str]]]:
        """Among rows that begin with names, one like "Total" is a sum only at the end."""
        waiting: list[tuple[int, list[str]]] = []
        left_out = []
        has_names = True
        for line, row in self._rows():
            first = next(cell for cell in row if cell.strip())
            summary = _SUMMARY if has_names else _MORE_SUMMARIES
            if first[:1].isalpha() and re.fullmatch(summary, words_of(first)):
                waiting.append((line, row))
                continue
            if has_names := starts_with_text or not first[:1].isdigit():
                yield from waiting
            else:
                left_out += waiting
            waiting = []
            yield line, row
        if left_out := left_out + waiting:
            label = next(filter(None, map(str.strip, left_out[0][1])))
            self.notes.append(
                f"In {self.name}, rows of totals like {label[:40]!r} are left out: "
                f"{_lines([line for line, _ in left_out])}."
            )

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        skipped = len(self.above) + 1
        lines = (line[0] for line in islice(re.finditer(r".*\n|.+", self.text), skipped, None))
        # NOAA's pipe-separated remarks hold stray quotes.
        quoting = self.separator != "|" or '"|"' in self.text[:20_000]
        reader = csv.reader(
            lines,
            delimiter=self.separator,
            skipinitialspace=True,
            quoting=csv.QUOTE_MINIMAL if quoting else csv.QUOTE_NONE,
        )
        line = skipped + 1
        try:
            for row in reader:
                if any(cell.strip() for cell in row):
                    yield line, row
                line = skipped + reader.line_num + 1
        except csv.Error as error:
            raise IngestError(
                f"{self.name}, line {line} has a quote that never closes. Correct it."
            ) from error


def _has_failed(cell: str) -> bool:
    return cell[:1] in "#E" and cell != "#N/A" and bool(FAILED_FORMULA.fullmatch(cell.strip()))


def _lines(numbers: list[int]) -> str:
    listed = ", ".join(map(str, numbers[:_MOST_LINES_NAMED]))
    more = len(numbers) - _MOST_LINES_NAMED
    return f"line{'s' * (len(numbers) > 1)} {listed}{f' and {more:,} more' * (more > 0)}"


def headers(name: str, text: str) -> Iterator[Header]:
    """Every way of taking one of the first lines as the header, from the top."""
    lines = [
        line.rstrip("\n") for line in islice(io.StringIO(text[: 2**20]), _MOST_LINES_ABOVE_HEADER)
    ]
    for number, line in enumerate(lines):
        for separator in sorted(_SEPARATORS, key=line.count, reverse=True):
            if separator in line and len(line) < csv.field_size_limit():
                cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
                yield Header(
                    name, text, separator, lines[:number], [cell.strip() for cell in cells]
                )


def find_header(name: str, text: str, fits: Callable[[Header], object]) -> Header | None:
    return next((header for header in headers(name, text) if fits(header)), None)


def rows_matching(
    name: str, text: str, row: re.Pattern[str], what: str
) -> tuple[list[str], list[int]]:
    """The lines of a table with no header, and their numbers. Titles may come before the first."""
    rows = []
    line_numbers = []
    for number, line in enumerate(text.split("\n"), 1):
        if row.match(line):
            rows.append(line)
            line_numbers.append(number)
        elif line.strip(" \t,;") and (rows or re.match(r"\s*\d{4}\D+\d+\D+\d+\D+\d", line)):
            raise IngestError(
                f"{name}, line {number} is not {what}. Correct it, or download the file again."
            )
    return rows, line_numbers
