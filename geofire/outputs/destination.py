"""Writing results: all at once or not at all, and over earlier ones only when asked."""

import csv
import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from geofire.errors import GeofireError
from geofire.incident.values import FilePath, as_path
from geofire.outputs.swap import clear_abandoned, scratch_in, swap
from maps.text.words import spreadsheet_safe


@dataclass(frozen=True)
class Destination:
    """Some files in a folder, by name or * pattern. Other files there are left alone."""

    folder: Path
    names: tuple[str, ...]

    @classmethod
    def checked(cls, folder: FilePath, names: Iterable[str], overwrite: bool) -> "Destination":
        """Refuse now what would fail or do harm after the work is done."""
        destination = cls(as_path(folder), tuple(names))
        with _explaining(destination.folder):
            nearest = destination._nearest_existing()
            if not nearest.is_dir():
                raise GeofireError(f"{nearest} is a file, not a folder. Choose another place.")
            if not os.access(nearest, os.W_OK | os.X_OK):
                raise GeofireError(f"{nearest} is not writable. Choose another place.")
            clear_abandoned(nearest)
            for path in destination._matching(destination.folder):
                if path.is_dir():
                    raise GeofireError(f"{path} is a folder, not a file. Choose another place.")
                if path.exists() and not overwrite:
                    raise GeofireError(
                        f"{path} already exists. Pass --overwrite to replace it, "
                        "or choose another place."
                    )
        return destination

    @classmethod
    def if_asked(
        cls, folder: FilePath | None, names: Iterable[str], overwrite: bool
    ) -> "Destination | None":
        return None if folder is None else cls.checked(folder, names, overwrite)

    @classmethod
    def file_if_asked(cls, path: FilePath | None, overwrite: bool) -> "Destination | None":
        if path is None:
            return None
        return cls.checked(as_path(path).parent, [as_path(path).name], overwrite)

    @contextmanager
    def staging(self) -> Iterator[Path]:
        """A scratch folder whose files replace the named ones, if the block succeeds."""
        with _explaining(self.folder):
            missing = [each for each in (self.folder, *self.folder.parents) if not each.exists()]
            self.folder.mkdir(parents=True, exist_ok=True)
            try:
                with scratch_in(self.folder) as scratch:
                    yield scratch
                    # What an earlier result left and this one lacks is no longer true.
                    swap(self._matching(self.folder), self._matching(scratch), scratch)
            except BaseException:
                for folder in missing:
                    with suppress(OSError):
                        folder.rmdir()
                raise

    def beside(self, name: str) -> Path:
        """The path of a working file in the folder, which is made if need be."""
        with _explaining(self.folder):
            self.folder.mkdir(parents=True, exist_ok=True)
        return self.folder / name

    def _matching(self, folder: Path) -> list[Path]:
        found = (
            sorted(folder.glob(name)) if "*" in name else [folder / name] for name in self.names
        )
        return [path for paths in found for path in paths if path.exists()]

    def _nearest_existing(self) -> Path:
        return next(
            path for path in (self.folder, *self.folder.absolute().parents) if path.exists()
        )


def restore(folder: Path) -> None:
    """Before reading a result there, in case a command was killed while it replaced that."""
    with suppress(OSError):
        clear_abandoned(folder)


def write_json(content: dict[str, Any], path: Path) -> None:
    path.write_text(json.dumps(content, indent=2, allow_nan=False) + "\n", encoding="utf-8")


def write_csv(rows: Sequence[Mapping[str, Any]], path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows({key: spreadsheet_safe(cell) for key, cell in row.items()} for row in rows)


@contextmanager
def _explaining(folder: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError) as error:  # NetCDF and GDAL report a full disk as the latter.
        raise GeofireError(
            f"Cannot write to {folder}: {getattr(error, 'strerror', None) or error}. "
            "Free some space, or choose another place."
        ) from error
