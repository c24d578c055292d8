"""What the lines above a table's header say of its station and its clock."""

import csv
import math
import re
from datetime import timedelta, timezone
from itertools import pairwise

from data_ingest.text.dates import Clock, clock_named, parse_utc_offset
from data_ingest.text.table import Header
from data_ingest.text.titles import column_key


def stated_number(header: Header, *keys: str) -> float:
    """NaN if there is none."""
    facts = _facts(header)
    values = (re.match(r"-?\d+([.,]\d+)?$", facts.get(key, "")) for key in keys)
    return next((float(value[0].replace(",", ".")) for value in values if value), math.nan)


def stated_clock(header: Header) -> Clock | None:
    if abs(seconds := stated_number(header, "utcoffsetseconds")) < 24 * 3600:
        return timezone(timedelta(seconds=seconds))
    facts = _facts(header)
    for zone in filter(None, map(facts.get, ("timezone", "tz", "utcoffset"))):
        try:
            return clock_named(zone) or timezone(parse_utc_offset(zone))
        except ValueError:
            continue
    return None


def _facts(header: Header) -> dict[str, str]:
    """From lines of a name and a value, and from a row of names over a row of values."""
    rows = [next(csv.reader([line], delimiter=header.separator), []) for line in header.above]
    facts: dict[str, str] = {}
    for names, values in pairwise(rows):
        if len(names) == len(values) and sum(map(bool, names)) > 2:
            facts |= dict(zip(map(column_key, names), map(str.strip, values), strict=True))
    for row in rows:
        cells = [cell for cell in row if cell.strip()]
        cells = re.split("[:=]", cells[0], maxsplit=1) if len(cells) == 1 else cells
        if len(cells) == 2:
            facts[column_key(cells[0])] = cells[1].strip()
    return facts
