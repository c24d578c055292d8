"""The missions in the server's folder."""

import re
import time
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from geofire.live.folder import JOURNAL, TIMELINE
from geofire.web.refusal import Refusal

_RESUMED_WITHIN_S = 2 * 3600  # of its last report or orders
_LONGEST_NAME = 40


@dataclass(frozen=True)
class MissionStore:
    folder: Path

    def listed(self) -> list[dict[str, Any]]:
        """The one that changed last comes first."""
        changed = self._changed_at()
        missions = []
        for name in sorted(changed, key=changed.__getitem__, reverse=True):
            is_finished = (self.folder / name / TIMELINE).exists()
            is_recent = time.time() - changed[name] < _RESUMED_WITHIN_S
            missions.append(
                {
                    "name": name,
                    "is_finished": is_finished,
                    "is_going": is_recent and not is_finished,
                }
            )
        return missions

    def folder_of(self, name: str) -> Path:
        """The name is only ever compared with those that are there."""
        if name not in (names := self._changed_at()):
            there = ", ".join(sorted(names)[-5:]) or "none"
            raise Refusal(f"There is no mission {name[:60]!r}. The server has: {there}.", 404)
        return self.folder / name

    def new_folder(self, *words: str) -> Path:
        name = "-".join(re.findall(r"[^\W_]+", " ".join(words).lower()))[:_LONGEST_NAME].strip("-")
        names = (name if number == 1 else f"{name}-{number}" for number in count(1))
        return next(self.folder / each for each in names if not (self.folder / each).exists())

    def _changed_at(self) -> dict[str, float]:
        changed = {}
        for journal in self.folder.glob(f"*/{JOURNAL}"):
            with suppress(OSError):
                if journal.parent.name.isprintable():
                    changed[journal.parent.name] = journal.stat().st_mtime
        return changed
