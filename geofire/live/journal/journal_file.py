"""The one file of a live mission. Its state is rebuilt from this alone.

Every change is a single SQLite transaction that is on disk before it is acknowledged.
"""

import hashlib
import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import xarray as xr

from geofire.errors import GeofireError
from geofire.incident.region import RegionGrid
from geofire.live.folder import JOURNAL
from geofire.live.journal.journal_json import (
    dump_decision,
    dump_facts,
    load_decision,
    load_facts,
    load_words,
)
from geofire.live.journal.migration import from_strip, strip_lengths_m
from geofire.live.journal.start_record import StartRecord
from geofire.live.reports import Fact, IssuedOrders, Report, joiners
from geofire.orders import Decision
from geofire.outputs.destination import restore

FORMAT_VERSION = 2

_LOCK_WAIT_S = 30
_SCHEMA = f"""
    PRAGMA user_version = {FORMAT_VERSION};
    CREATE TABLE mission (start TEXT NOT NULL, region BLOB NOT NULL);
    CREATE TABLE reports (
        number INTEGER PRIMARY KEY, digest TEXT UNIQUE NOT NULL, facts TEXT NOT NULL,
        source TEXT NOT NULL, withdrawn INTEGER NOT NULL DEFAULT 0
    );
    CREATE TABLE orders (
        number INTEGER PRIMARY KEY, minute REAL NOT NULL, decision TEXT NOT NULL,
        time_was_given INTEGER NOT NULL
    );
"""


class Revision(NamedTuple):
    start: str
    withdrawn: tuple[bool, ...]  # of each report
    orders: int


class Journal:
    def __init__(self, connection: sqlite3.Connection, path: Path) -> None:
        self._connection = connection
        self._path = path

    def start(self) -> StartRecord:
        (text,) = self._connection.execute("SELECT start FROM mission").fetchone()
        return StartRecord.from_json(json.loads(text))

    def outset(self) -> tuple[bytes, ...]:
        """Its place, start and region, which tell it from any other mission."""
        start, region = self._connection.execute("SELECT start, region FROM mission").fetchone()
        return bytes(self._path.resolve()), start.encode(), region

    def revision(self) -> Revision:
        """It is quick to read, and tells what another program has changed."""
        query = self._connection.execute
        start, orders = query("SELECT start, (SELECT count(*) FROM orders) FROM mission").fetchone()
        reports = query("SELECT withdrawn FROM reports ORDER BY number")
        return Revision(start, tuple(bool(withdrawn) for (withdrawn,) in reports), orders)

    def region(self) -> RegionGrid:
        """The part of the region that the mission needs."""
        (netcdf,) = self._connection.execute("SELECT region FROM mission").fetchone()
        with TemporaryDirectory() as scratch:
            path = Path(scratch, "region.nc")
            path.write_bytes(netcdf)
            return RegionGrid(xr.load_dataset(path, engine="netcdf4"), self.start().region)

    def reports(self) -> list[Report]:
        rows = self._connection.execute(
            "SELECT number, facts, source, withdrawn FROM reports ORDER BY number"
        )
        return [
            Report(number, load_facts(facts), source, bool(withdrawn))
            for number, facts, source, withdrawn in rows
        ]

    def facts(self) -> list[Fact]:
        """Those that stand, once each, in an order that does not depend on how they came."""
        standing = {
            dump_facts([fact]): fact
            for report in self.reports()
            if not report.withdrawn
            for fact in report.facts
        }
        return [
            standing[text]
            for text in sorted(standing, key=lambda text: (standing[text].minute, text))
        ]

    def add_report(self, facts: list[Fact], source: str) -> tuple[int, bool]:
        """Its number, and whether it is news. Sending a withdrawn report again restores it."""
        text = dump_facts(facts)
        digest = hashlib.sha256(text.encode()).hexdigest()
        with self._connection:
            self._begin_writing()
            changed = self._connection.execute(
                "INSERT INTO reports (digest, facts, source) VALUES (?, ?, ?) "
                "ON CONFLICT (digest) DO UPDATE SET withdrawn = 0 WHERE withdrawn",
                [digest, text, source],
            ).rowcount
            (number,) = self._connection.execute(
                "SELECT number FROM reports WHERE digest = ?", [digest]
            ).fetchone()
        return number, bool(changed)

    def withdraw(self, number: int) -> None:
        if not self._connection.execute(
            "UPDATE reports SET withdrawn = 1 WHERE number = ?", [number]
        ).rowcount:
            raise GeofireError(
                f"There is no report {number}; the mission has {len(self.reports())}. "
                "Check the number."
            )

    def all_orders(self) -> list[IssuedOrders]:
        rows = self._connection.execute(
            "SELECT minute, decision, time_was_given FROM orders ORDER BY number"
        )
        return [
            IssuedOrders(minute, self._decision(text), bool(given), load_words(text))
            for minute, text, given in rows
        ]

    def orders(self) -> list[IssuedOrders]:
        """Those that stand, in time order. New orders void any for the same or a later minute."""
        standing: list[IssuedOrders] = []
        for orders in self.all_orders():
            while standing and standing[-1].minute >= orders.minute:
                standing.pop()
            standing.append(orders)
        return standing

    def add_orders(self, orders: IssuedOrders) -> None:
        if self.all_orders()[-1:] != [orders]:
            with self._connection:
                self._begin_writing()
                self._connection.execute(
                    "INSERT INTO orders (minute, decision, time_was_given) VALUES (?, ?, ?)",
                    [
                        orders.minute,
                        dump_decision(orders.decision, orders.words),
                        orders.time_was_given,
                    ],
                )

    def _begin_writing(self) -> None:
        """Old rows stay as they are, but an older geofire could not read the new ones."""
        self._connection.execute("BEGIN IMMEDIATE")
        self._connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")

    def _decision(self, text: str) -> Decision:
        decision = load_decision(text)
        if all(drop.heading_deg is None or drop.length_m for drop in decision.drops):
            return decision
        joined = joiners(fact for report in self.reports() for fact in report.facts)
        lengths_m = strip_lengths_m(self.start().settings.fleet, joined)
        strips = (from_strip(drop, lengths_m[drop.aircraft]) for drop in decision.drops)
        return decision._replace(drops=tuple(strips))


def create_journal(path: Path, start: StartRecord, region: bytes) -> None:
    """`region` is NetCDF."""
    with _connected(path) as connection:
        connection.executescript(_SCHEMA)
        connection.execute(
            "INSERT INTO mission VALUES (?, ?)", [json.dumps(start.to_json()), region]
        )


@contextmanager
def open_journal(folder: Path) -> Iterator[Journal]:
    path = folder / JOURNAL
    if not path.is_file():
        restore(folder)
    if not path.is_file():
        raise GeofireError(f"{folder} holds no mission. Begin one with geofire mission start.")
    with _connected(path) as connection:
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        if version > FORMAT_VERSION:
            raise GeofireError(
                f"{path} has format version {version}, "
                f"and this geofire reads up to {FORMAT_VERSION}. Upgrade geofire."
            )
        yield Journal(connection, path)


@contextmanager
def _connected(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        # By its path, for SQLite refuses the URI of a file on a Windows network share.
        with closing(
            sqlite3.connect(path.absolute(), isolation_level=None, timeout=_LOCK_WAIT_S)
        ) as connection:
            connection.execute("PRAGMA synchronous = EXTRA")
            yield connection
    except sqlite3.Error as error:
        raise GeofireError(
            f"{path} could not be used: {error}. Nothing was recorded. "
            "If the disk is full or locked, "
            "clear that and run the command again; if the file is damaged, restore a copy."
        ) from error
