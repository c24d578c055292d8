"""Numbers as spreadsheets write them."""

import math
import re
from collections.abc import Collection

FAILED_FORMULA = re.compile(r"(?i)#[A-Z/0]+[!?]|#N/A|#{4,}|Err:\d{3}")

_MISSING = {
    "",
    "m",
    "na",
    "n/a",
    "nan",
    "null",
    "<null>",
    "(null)",
    "\\n",
    "none",
    "unknown",
    "tbd",
    "*",
}
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ",."}
_CURRENCY = re.compile(r"^(?:us|ca?|au?)?[$€£¥]\s*|^(?:usd|eur)\s*|\s*(?:[$€£¥]|usd|eur)$")


class UnreadableError(ValueError):
    """A cell that cannot be read; the table adds where it is."""

    def __init__(self, cell: str, problem: str) -> None:
        super().__init__(problem)
        self.cell = cell


def parse_numbers(
    cells: Collection[str], *, comma_separated: bool, missing: Collection[str] = ()
) -> dict[str, float]:
    """The value of each distinct cell of a column; NaN where it is missing."""
    tidy = {cell: _tidy(cell) for cell in cells}
    mark = _decimal_mark(tidy.values()) or ("." if comma_separated else None)
    return {
        cell: math.nan if is_missing(text) or text in missing else _parse(cell, text, mark)
        for cell, text in tidy.items()
    }


def is_missing(cell: str) -> bool:
    return cell.lower().strip("-") in _MISSING or bool(FAILED_FORMULA.fullmatch(cell))


def _tidy(cell: str) -> str:
    text = cell.lower().replace("−", "-").strip("'=\"")
    text, is_money = _CURRENCY.subn("", re.sub(r"(?<=\d)\s*%$", "", text))
    if is_money and any(grouped.fullmatch(text) for grouped in _GROUPED.values()):
        return re.sub("[.,]", "", text)  # No price has three decimals.
    return re.sub(r"(?<=\d)[\s'’](?=\d{3}(?!\d))", "", text)


def _decimal_mark(texts: Collection[str]) -> str | None:
    """The mark that some cell uses in a way that cannot be grouping of thousands."""
    for text in texts:
        last = re.search(r"([.,])\d+(e[+-]?\d+)?$", text)
        if last and not _GROUPED[last[1]].fullmatch(text):
            return last[1]
    return None


def _parse(cell: str, text: str, mark: str | None) -> float:
    if mark is None and any(grouped.fullmatch(text) for grouped in _GROUPED.values()):
        raise UnreadableError(
            cell,
            "could hold a decimal mark or a thousands mark. Write it without grouping, "
            "or with another number of decimals",
        )
    if mark:
        grouping = "." if mark == "," else ","
        whole, found, fraction = text.partition(mark)
        if _GROUPED[grouping].fullmatch(whole):
            whole = whole.replace(grouping, "")
        text = f"{whole}.{fraction}" if found else whole
    if not _PLAIN.fullmatch(text) or not math.isfinite(float(text)):
        raise UnreadableError(cell, "is not a number. Correct it or leave it empty")
    return float(text)
