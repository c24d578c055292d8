"""Puts new files in the place of old ones, so that a kill never leaves some of each.

All the old files are moved into a scratch folder before the first new one comes out of it. If
that is cut short, it is undone: at once, or by the next command that writes to the folder.
"""

import json
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path

_PREFIX = ".geofire-"
_MOST_TRIES = 3
# In a scratch folder:
_NEW = "new"
_LEAVING = "leaving"  # the old files, while more are to come
_LEFT = "left"  # the same folder, once it has them all
_NAMES = "names.json"  # of the new files; it is there for as long as the swap is unfinished
_LOCK = "lock"


@contextmanager
def scratch_in(folder: Path) -> Iterator[Path]:
    """An empty folder for the new files."""
    for tries_left in reversed(range(_MOST_TRIES)):
        scratch = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=folder))
        try:
            with _lock(scratch) as is_held:
                # Another process may have taken it for abandoned, in the instant before the lock.
                if not tries_left or is_held is None or (is_held and (scratch / _LOCK).exists()):
                    (scratch / _NEW).mkdir()
                    try:
                        yield scratch / _NEW
                    finally:
                        _undo(scratch)
                    return
        finally:
            if not (scratch / _NAMES).exists():
                shutil.rmtree(scratch, ignore_errors=True)


def swap(old: Sequence[Path], new: Sequence[Path], staged: Path) -> None:
    """`new` are in `staged`, from `scratch_in`. The last is there only with all the rest."""
    scratch = staged.parent
    folder = scratch.parent
    if len(new) == 1 and {path.name for path in old} <= {new[0].name}:
        new[0].replace(folder / new[0].name)
        return
    (scratch / _LEAVING).mkdir()
    (scratch / _NAMES).write_text(json.dumps([path.name for path in new]), encoding="utf-8")
    for path in reversed(old):
        with suppress(FileNotFoundError):  # Another command is renewing them too.
            path.replace(scratch / _LEAVING / path.name)
    (scratch / _LEAVING).rename(scratch / _LEFT)
    for path in new:
        path.replace(folder / path.name)
    (scratch / _NAMES).unlink()


def clear_abandoned(folder: Path) -> None:
    """Undo and remove what killed commands have left there."""
    for scratch in folder.glob(f"{_PREFIX}*"):
        if scratch.is_dir() and not scratch.is_symlink():
            with _lock(scratch) as is_held:
                if not is_held:
                    continue
                _undo(scratch)
                shutil.rmtree(scratch, ignore_errors=True)
            shutil.rmtree(scratch, ignore_errors=True)  # Windows keeps a file that is open.


def _undo(scratch: Path) -> None:
    """It may itself be cut short at any point, and begun again."""
    if not (scratch / _NAMES).exists():
        return
    folder = scratch.parent
    if (scratch / _LEFT).is_dir():
        for name in reversed(json.loads((scratch / _NAMES).read_text(encoding="utf-8"))):
            staged = scratch / _NEW / Path(name).name
            if not staged.exists() and (folder / staged.name).exists():
                (folder / staged.name).replace(staged)
        (scratch / _LEFT).rename(scratch / _LEAVING)
    for path in sorted((scratch / _LEAVING).glob("*"), key=lambda path: path.suffix == ".json"):
        path.replace(folder / path.name)
    (scratch / _NAMES).unlink()


@contextmanager
def _lock(scratch: Path) -> Iterator[bool | None]:
    """Whether it is ours, or None if the disk has no locks. SQLite's end with their process."""
    try:
        connection = sqlite3.connect(scratch.absolute() / _LOCK, timeout=0, isolation_level=None)
    except sqlite3.Error:
        yield None if scratch.exists() else False
        return
    with closing(connection):
        is_held: bool | None = True
        try:
            connection.execute("PRAGMA journal_mode = OFF")
            connection.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            is_held = False if error.sqlite_errorcode == sqlite3.SQLITE_BUSY else None
        yield is_held
