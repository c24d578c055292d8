"""The files of one report. Each counts once, under whatever name and with whatever others."""

import hashlib
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, NamedTuple

from data_ingest.thermal.stills import open_picture
from geofire.errors import GeofireError
from geofire.live.reports import Report
from geofire.web.uploads import save_upload
from maps.text.words import some_of

FILE_FIELDS = ("fire", "looked", "line", "thermal")

_DIGEST_LETTERS = 12


class Upload(NamedTuple):
    field: str
    name: str
    content: IO[bytes]


@dataclass
class ReportFiles:
    """A still has its own time, and comes to the same facts again. Any other file would pass for
    a new look, so the journal keeps its digest beside its name.
    """

    scratch: Path
    standing: Sequence[Report]
    paths: dict[str, list[Path]] = field(default_factory=lambda: {key: [] for key in FILE_FIELDS})
    repeats: dict[str, int] = field(default_factory=dict)  # the report that holds each, by name
    _stills: list[str] = field(default_factory=list)
    _others: dict[str, str] = field(default_factory=dict)  # their names, by digest

    def folder_for(self, key: str) -> Path:
        (self.scratch / key).mkdir(exist_ok=True)
        return self.scratch / key

    def add(self, upload: Upload) -> None:
        key, name, content = upload
        if key not in FILE_FIELDS:
            raise GeofireError(f"{key[:40]!r} takes no file. Use {', '.join(FILE_FIELDS)}.")
        path = save_upload(name, content, self.folder_for(key), is_picture=key == "thermal")
        if key == "thermal" and _is_dated_or_ignored(path):
            self._stills.append(path.name)
        else:
            digest = hashlib.sha256(key.encode() + path.read_bytes()).hexdigest()[:_DIGEST_LETTERS]
            if earlier := [each.number for each in self.standing if f"[{digest}]" in each.source]:
                self.repeats[path.name] = earlier[0]
                path.unlink()
                return
            self._others[digest] = path.name
        self.paths[key].append(path)

    @property
    def source(self) -> str:
        others = [f"{name} [{digest}]" for digest, name in self._others.items()]
        return "; ".join(filter(None, [some_of(self._stills), *others]))

    @property
    def notes(self) -> list[str]:
        return [
            f"{name} is left out, for report {number} has it. To change that, undo it first."
            for name, number in self.repeats.items()
        ]

    def without_paths(self, text: str) -> str:
        for key in FILE_FIELDS:
            folder = str(self.scratch / key)
            text = text.replace(folder + os.sep, "").replace(folder, "What was sent")
        return text


def without_digests(source: str) -> str:
    return re.sub(rf" \[[\da-f]{{{_DIGEST_LETTERS}}}\]", "", source)


def _is_dated_or_ignored(path: Path) -> bool:
    picture = open_picture(path)
    return picture.kind == "photo" or (picture.kind != "mosaic" and bool(picture.tags.taken()))
