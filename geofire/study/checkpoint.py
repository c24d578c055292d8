"""Finished runs, kept on disk so that an interrupted study goes on where it stopped."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from pathlib import Path

from geofire.errors import GeofireError
from geofire.study.runs import RunResult

FILE_NAME = "unfinished-runs.sqlite"
_FORMAT_VERSION = 1
_LOCK_WAIT_S = 60


class Checkpoint:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def finished(self, key: str) -> dict[int, RunResult]:
        rows = self._connection.execute("SELECT run, result FROM runs WHERE key = ?", [key])
        return {run: RunResult(**json.loads(result)) for run, result in rows}

    def add(self, key: str, run: int, result: RunResult) -> None:
        row = [key, run, json.dumps(asdict(result))]
        self._connection.execute("INSERT OR IGNORE INTO runs VALUES (?, ?, ?)", row)


@contextmanager
def open_checkpoint(path: Path | None) -> Iterator[Checkpoint]:
    """The file stays if the block fails, and goes when it succeeds."""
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
    if path:
        path.unlink(missing_ok=True)
