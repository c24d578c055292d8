"""Attributes that KML and GPX keep in a feature's description."""

import html
import re
from dataclasses import replace

from data_ingest.text.table import Table
from data_ingest.text.titles import column_key

DESCRIBED = " described"  # ends the keys of such columns

_LONGEST_TITLE = 30


def with_described_facts(table: Table) -> Table:
    """From lines like "Time: 04:45 UTC", and from rows of two cells."""
    cells: dict[str, list[str]] = {}
    titles = {}
    for row, description in enumerate(table.merged(table.titled("^desc(ription)?$"))):
        text = re.sub(r"(?i):?\s*(</\w+>\s*)*</t[dh]>\s*<td[^>]*>", ": ", description)
        for line in re.split(r"(?i)<br\s*/?>|</tr>|</p>|\n", text):
            title, colon, value = html.unescape(re.sub("<[^>]*>", "", line)).partition(":")
            key = column_key(title)
            is_clock = title[-1:].isdigit() and value[:1].isdigit()
            is_new = 0 < len(key) < _LONGEST_TITLE and not any(table.cells.get(key, ()))
            if colon and is_new and not is_clock:
                titles[key + DESCRIBED] = f"{title.strip()} (in the description)"
                cells.setdefault(key + DESCRIBED, [""] * len(table))[row] = value.strip()
    return replace(table, cells=table.cells | cells, titles=table.titles | titles)
