"""The one file of a live mission. Its state is rebuilt from this alone.

Every change is a single SQLite transaction that is on disk before it is acknowledged.
"""

import hashlib
import json
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import netCDF4
import xarray as xr
from xarray.backends import NetCDF4DataStore

from geofire.errors import GeofireError
from geofire.grid import Window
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
from geofire.live.journal.places import MapExtent, moved_decision
from geofire.live.journal.standing import (
    came_into_force,
    is_overruled,
    standing_facts,
    undone_joiners,
    without_strays,
)
from geofire.live.journal.start_record import StartRecord
from geofire.live.reports import DrillBegun, Fact, IssuedOrders, Report, joiners
from geofire.orders import Decision
from geofire.outputs.destination import restore

FORMAT_VERSION = 3

_LOCK_WAIT_S = 30
_SCHEMA = f"""
    PRAGMA user_version = {FORMAT_VERSION};
    CREATE TABLE mission (start TEXT NOT NULL, region BLOB NOT NULL);
    CREATE TABLE origin (path TEXT, region BLOB);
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


class Origin(NamedTuple):
    """Where more ground is to be had: the region's file, or a copy of a region that had none."""

    path: str | None = None
    region: bytes | None = None


class Journal:
    """Places are those of the map as it was when first read, until `take_latest_map`."""

    def __init__(self, connection: sqlite3.Connection, path: Path) -> None:
        self._connection = connection
        self.path = path

    @cached_property
    def extent(self) -> MapExtent:
        if not self._has_table("maps"):
            (text,) = self._connection.execute("SELECT start FROM mission").fetchone()
            first = Window(*json.loads(text)["window"])
            return MapExtent(0, first, first)
        latest = "SELECT number, windows FROM maps ORDER BY number DESC LIMIT 1"
        number, windows = self._connection.execute(latest).fetchone()
        return MapExtent(number, *map(Window._make, json.loads(windows)))

    def take_latest_map(self) -> None:
        vars(self).pop("extent", None)

    def add_map(self, window: Window, first: Window, region: bytes) -> None:
        """If another program has just added one, that is taken in its place."""
        number = self.extent.number + 1
        with self._writing() as query:
            query(
                "CREATE TABLE IF NOT EXISTS maps "
                "(number INTEGER PRIMARY KEY, windows TEXT NOT NULL, region BLOB NOT NULL)"
            )
            row = [number, json.dumps([window, first]), region]
            query("INSERT OR IGNORE INTO maps VALUES (?, ?, ?)", row)
        self.take_latest_map()

    def origin(self) -> Origin:
        if not self._has_table("origin"):  # before format version 3
            return Origin()
        return Origin(*self._connection.execute("SELECT path, region FROM origin").fetchone())

    def start(self) -> StartRecord:
        (text,) = self._connection.execute("SELECT start FROM mission").fetchone()
        return replace(StartRecord.from_json(json.loads(text)), window=self.extent.window)

    def outset(self) -> tuple[bytes, ...]:
        """Its place, start and map, which tell it from any other mission."""
        (start,) = self._connection.execute("SELECT start FROM mission").fetchone()
        return bytes(self.path.resolve()), f"{start}{self.extent}".encode(), self._netcdf()

    def revision(self) -> Revision:
        """It is quick to read, and tells what another program has changed."""
        query = self._connection.execute
        start, orders = query("SELECT start, (SELECT count(*) FROM orders) FROM mission").fetchone()
        reports = query("SELECT withdrawn FROM reports ORDER BY number")
        return Revision(start, tuple(bool(withdrawn) for (withdrawn,) in reports), orders)

    def region(self, netcdf: bytes | None = None) -> RegionGrid:
        """The part of the region that the mission needs, or else that of its `Origin`."""
        netcdf = netcdf or self._netcdf()
        try:  # In memory, so that a full disk does not stop it.
            dataset = xr.load_dataset(NetCDF4DataStore(netCDF4.Dataset("region", memory=netcdf)))
        except (OSError, RuntimeError, ValueError) as error:
            (count,) = self._connection.execute("SELECT count(*) FROM reports").fetchone()
            raise GeofireError(
                f"The map in {self.path} is damaged, as if the file was cut off. Restore a copy. "
                f"With none, any SQLite program can still save its reports ({count}) and orders; "
                "start another mission, and send those reports again."
            ) from error
        return RegionGrid(dataset, self.start().region)

    def reports(self) -> list[Report]:
        rows = self._connection.execute(
            "SELECT number, facts, source, withdrawn FROM reports ORDER BY number"
        )
        return [
            Report(number, load_facts(facts, self.extent), source, bool(withdrawn))
            for number, facts, source, withdrawn in rows
        ]

    def facts(self) -> list[Fact]:
        return standing_facts(self.reports())

    def is_drill(self) -> bool:
        return any(isinstance(fact, DrillBegun) for fact in self.facts())

    def joiners(self) -> dict[str, str]:
        """The profile of each that has joined, or whose drops count though its join is undone."""
        reports = self.reports()
        return joiners(standing_facts(reports)) | undone_joiners(reports)

    def add_report(self, facts: list[Fact], source: str) -> tuple[int, bool]:
        """Its number, and whether it is news. Sending a withdrawn report again restores it.

        One that a later report has overruled is a new report when it is sent again.
        """
        text = dump_facts(facts, self.extent)
        with self._writing() as query:
            same = query("SELECT number FROM reports WHERE facts = ? ORDER BY number", [text])
            numbers = [number for (number,) in same]
            reports = self.reports() if numbers else []
            if numbers and not is_overruled(reports[numbers[-1] - 1], reports):
                query("UPDATE reports SET withdrawn = 0 WHERE number = ?", numbers[-1:])
                return numbers[-1], reports[numbers[-1] - 1].withdrawn
            digest = hashlib.sha256((text + " " * len(numbers)).encode()).hexdigest()
            query(
                "INSERT INTO reports (digest, facts, source) VALUES (?, ?, ?)",
                [digest, text, source],
            )
            (number,) = query("SELECT last_insert_rowid()").fetchone()
        return number, True

    def report(self, number: int) -> Report:
        reports = self.reports()
        if not 0 < number <= len(reports):
            raise GeofireError(
                f"There is no report {number}; the mission has {len(reports)}. Check the number."
            )
        return reports[number - 1]

    def set_withdrawn(self, report: Report, is_withdrawn: bool) -> None:
        with self._writing() as query:
            query(
                "UPDATE reports SET withdrawn = ? WHERE number = ?", [is_withdrawn, report.number]
            )

    def all_orders(self) -> list[IssuedOrders]:
        rows = self._connection.execute(
            "SELECT minute, decision, time_was_given FROM orders ORDER BY number"
        )
        return [
            IssuedOrders(minute, self._decision(text), bool(given), load_words(text))
            for minute, text, given in rows
        ]

    def orders_until(self, minute: float) -> list[IssuedOrders]:
        """For the record: all that were in force by then, with each version of them."""
        return [each for each in came_into_force(self.all_orders()) if each.minute <= minute]

    def orders(self) -> list[IssuedOrders]:
        """Those that stand, in time order. New orders void any for the same or a later minute."""
        by_minute = {each.minute: each for each in came_into_force(self.all_orders())}
        ever_joined = set(self._ever_joined())
        joined = self.joiners()
        return [
            each._replace(decision=without_strays(each.decision, joined, ever_joined))
            for each in by_minute.values()
        ]

    def add_orders(self, orders: IssuedOrders) -> None:
        outward = moved_decision(orders.decision.without_escapes(), self.extent.outward)
        as_read = orders._replace(decision=moved_decision(outward, self.extent.inward))
        if self.all_orders()[-1:] != [as_read]:
            with self._writing() as query:
                query(
                    "INSERT INTO orders (minute, decision, time_was_given) VALUES (?, ?, ?)",
                    [
                        orders.minute,
                        dump_decision(outward, orders.words),
                        orders.time_was_given,
                    ],
                )

    def present(self) -> float:
        """The latest minute that a report, a request for orders or the finish says has come."""
        asked_for = (each.minute for each in self.orders() if each.time_was_given)
        reported = (fact.minute for fact in self.facts())
        return float(max([self.finished_at() or 0, *asked_for, *reported]))

    def finished_at(self) -> float | None:
        if not self._has_table("finish"):
            return None
        minute: float | None = self._connection.execute(
            "SELECT max(minute) FROM finish"
        ).fetchone()[0]
        return minute

    def add_finish(self, minute: float) -> None:
        """The table is made on first use. Releases that do not know it pass it over."""
        with self._writing() as query:
            query("CREATE TABLE IF NOT EXISTS finish (minute REAL NOT NULL)")
            query("INSERT INTO finish VALUES (?)", [minute])

    @contextmanager
    def _writing(self) -> Iterator[Callable[..., sqlite3.Cursor]]:
        """Old rows stay as they are, but an older geofire could not read the new ones."""
        with self._connection:
            self._connection.execute("BEGIN IMMEDIATE")
            self._connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
            yield self._connection.execute

    def _has_table(self, name: str) -> bool:
        found = self._connection.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [name])
        return bool(found.fetchone())

    def _netcdf(self) -> bytes:
        query = self._connection.execute
        if number := self.extent.number:
            return bytes(query("SELECT region FROM maps WHERE number = ?", [number]).fetchone()[0])
        return bytes(query("SELECT region FROM mission").fetchone()[0])

    def _ever_joined(self) -> dict[str, str]:
        return joiners(fact for report in self.reports() for fact in report.facts)

    def _decision(self, text: str) -> Decision:
        decision = moved_decision(load_decision(text), self.extent.inward)
        if all(drop.heading_deg is None or drop.length_m for drop in decision.drops):
            return decision
        lengths_m = strip_lengths_m(self.start().settings.fleet, self._ever_joined())
        strips = (from_strip(drop, lengths_m[drop.aircraft]) for drop in decision.drops)
        return decision._replace(drops=tuple(strips))


def create_journal(path: Path, start: StartRecord, region: bytes, origin: Origin) -> None:
    """`region` is NetCDF."""
    with _connected(path) as connection:
        connection.executescript(_SCHEMA)
        connection.execute(
            "INSERT INTO mission VALUES (?, ?)", [json.dumps(start.to_json()), region]
        )
        connection.execute("INSERT INTO origin VALUES (?, ?)", origin)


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
