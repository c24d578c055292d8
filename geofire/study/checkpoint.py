"""Finished runs, kept on disk so that an interrupted study or survey goes on where it stopped."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from geofire.errors import GeofireError

FILE_NAME = "unfinished-runs.sqlite"
_FORMAT_VERSION = 1
_LOCK_WAIT_S = 60


class Checkpoint:
    """A result is anything that JSON can hold."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def finished(self, key: str) -> dict[int, Any]:
        rows = self._connection.execute("SELECT run, result FROM runs WHERE key = ?", [key])
        return {run: json.loads(result) for run, result in rows}

    def add(self, key: str, run: int, result: Any) -> None:
        row = [key, run, json.dumps(result)]
        self._connection.execute("INSERT OR IGNORE INTO runs VALUES (?, ?, ?)", row)


@contextmanager
def open_checkpoint(path: Path | None, *, is_kept: bool = False) -> Iterator[Checkpoint]:
    """The file stays if the block fails, and goes when it succeeds unless it `is_kept`."""
    try:
        with closing(
            sqlite3.connect(path or ":memory:", isolation_level=None, timeout=_LOCK_WAIT_S)
        ) as connection:
            if connection.execute("PRAGMA user_version").fetchone()[0] > _FORMAT_VERSION:
                raise GeofireError(
                    f"{path} is from a newer geofire. Upgrade, or delete it to start again."
                )
            connection.executescript(f"""
                PRAGMA journal_mode = WAL;
                PRAGMA synchronous = NORMAL;
                PRAGMA user_version = {_FORMAT_VERSION};
                CREATE TABLE IF NOT EXISTS runs
                    (key TEXT, run INTEGER, result TEXT, PRIMARY KEY (key, run));
            """)
            yield Checkpoint(connection)
    except sqlite3.Error as error:
        raise GeofireError(
            f"Cannot use {path}: {error}. If it is damaged, delete it to start again; "
            "if the disk is full, free some space."
        ) from error
    if path and not is_kept:
        path.unlink(missing_ok=True)
