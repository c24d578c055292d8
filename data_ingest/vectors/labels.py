"""Whether a feature's category, name or layer says that it is a certain thing."""

import re
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from data_ingest.text.titles import words_of
from data_ingest.vectors.features import NWCG_CATEGORY, Features

IS, UNSAID, IS_NOT = 1, 0, -1

_AND = re.compile(r"(?i)[,&;]|\band\b")
_WHERE = re.compile(
    r" (near|by|at(?! risk)|in|into|on|over|across|along|below|above|beside|behind|from|to|of)\b.*"
)


def verdicts(features: Features, own: str, others: str) -> NDArray[np.int_]:
    """By the first label with any of these words. NWCG's categories are a closed list, so a
    feature that has one and no such word is something else."""
    table = features.table
    categories = table.merged(table.titled(NWCG_CATEGORY))
    said = (
        next(filter(None, (_verdict(label, own, others) for label in labels)), UNSAID)
        for labels in features.labels
    )
    return np.array(
        [each or IS_NOT * bool(category) for each, category in zip(said, categories, strict=True)]
    )


@lru_cache(maxsize=4096)
def _verdict(label: str, own: str, others: str) -> int:
    """The last word before any of place tells: "spot fire in the landing" is a fire, and
    "Ridge Fire evacuation zone" is none."""
    found = set()
    for part in map(words_of, _AND.split(label)):
        head = _WHERE.sub("", part)
        own_end, other_end = (_last_end(each, head) for each in (own, others))
        if other_end:
            found.add(IS if own_end > other_end else IS_NOT)
        elif _last_end(own, part):
            found.add(IS)
    return max(found, default=UNSAID)


def _last_end(pattern: str, words: str) -> int:
    return max((each.end() for each in re.finditer(rf"\b(?:{pattern})\b", words)), default=0)
