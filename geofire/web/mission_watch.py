"""Keeps one mission's orders up with its journal and its clock.

It holds nothing that the journal cannot give again, so a killed server loses nothing.
"""

import logging
import math
import secrets
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from geofire.errors import collected_notes, refusing_a_full_disk
from geofire.live.drill import play_drill, send_call
from geofire.live.finish import finish_mission, timeline_of
from geofire.live.folder import TIMELINE
from geofire.live.journal.journal_file import Journal, Revision, open_journal
from geofire.live.layers import as_stored_plan
from geofire.live.mission import LiveMission
from geofire.live.orders import NextOrders
from geofire.live.summary import summarise_mission
from geofire.orders import Decision
from geofire.web.mission_clock import MissionClock
from geofire.web.mission_view import log_of, mission_view
from geofire.web.refusal import BAD_INPUT, in_page_words
from maps.store.stored_plan import StoredPlan
from maps.web.ground_tiles import GroundTiles

_log = logging.getLogger("geofire")

_RENEWED_AFTER = 0.5  # of a step, so that everyone knows the next few minutes
_AT_THE_START_MINUTES = 1.5  # A mission begins on a whole minute.
_RETRY_S = 3


class Shown(NamedTuple):
    version: str
    view: dict[str, Any]
    stored: StoredPlan
    timeline: list[dict[str, Any]]  # of a finished mission


class MissionWatch:
    """Its methods are for the engine's thread alone. Any thread may read its attributes."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.clock: MissionClock | None = None
        self.shown: Shown | None = None
        self.ground: GroundTiles | None = None  # It may be of another region than the server's.
        self.problem = ""
        self._seen: tuple[Revision, bool] | None = None  # and whether it was finished
        self._is_drill = False
        self._map_number = -1  # of `ground`
        self._step_minutes = self._last_minute = self._ordered_at = 0.0
        self._shown_at = math.inf  # by a real clock
        self._asked_at = 0.0  # the clock's minute, before it last followed a report that was ahead
        self._unwritten: NextOrders | None = None
        self._failed_at = -math.inf

    def keep_up(self, *, writes_files: bool = True) -> None:
        if time.monotonic() < self._failed_at + _RETRY_S:
            return
        try:
            with collected_notes(), refusing_a_full_disk():
                self._renew_orders()
            if writes_files and self._unwritten:
                self._unwritten.write_files(self.folder)
                self._unwritten = None
            self.problem = ""
        except Exception as error:  # The page must not go on as if its orders were fresh.
            self.problem = in_page_words(str(error))
            if not isinstance(error, BAD_INPUT):
                _log.error("The orders of %s failed: %r", self.folder, error)
                self.problem = (
                    "The orders could not be worked out. Undo or restore the last report; "
                    "the terminal says more."
                )
            self._renew_log()
            self._failed_at = time.monotonic()

    def set_clock(self, **changes: Any) -> None:
        self.keep_up(writes_files=False)
        if self.clock:
            self.clock = self.clock.changed(**changes)

    def skip_ahead(self) -> None:
        self.set_clock()
        self.set_clock(to_minute=self._next_orders())

    def finish(self) -> None:
        self.keep_up(writes_files=False)
        finish_mission(self.folder, overwrite=True, minute=self._minute_of_finish())

    def _minute_of_finish(self) -> float | None:
        """A drill's crews have called in only as far as its orders."""
        return self.clock.minute if self.clock and not self._is_drill else None

    def _renew_log(self) -> None:
        """So that the report which stopped the orders can be taken back."""
        with suppress(*BAD_INPUT), open_journal(self.folder) as journal:
            if self.shown:
                view = self.shown.view | {"log": log_of(journal, self.shown.stored.words)}
                if view != self.shown.view:
                    self.shown = self.shown._replace(version=secrets.token_hex(6), view=view)

    def _renew_orders(self) -> None:
        with open_journal(self.folder) as journal:
            revision = journal.revision()
            is_finished = (self.folder / TIMELINE).exists()
            if (revision, is_finished) == self._seen and (is_finished or not self._are_due()):
                return
            before = self._seen[0] if self._seen and self._seen[0].start == revision.start else None
            clock, last_report = self._read_the_time(journal, is_new=before is None)
            if is_finished:
                self._show_the_record(journal)
            else:
                has_news = revision.withdrawn != (before.withdrawn if before else ())
                if self._has_lost_its_minute(journal, revision, before):
                    self.clock = clock = clock.set_back(max(journal.present(), self._asked_at))
                    has_news = True
                is_first = not revision.orders and clock.minute >= _AT_THE_START_MINUTES
                # Orders that a command gave stand until there is a reason for new ones.
                has_reason = has_news or is_first or self._are_due()
                if has_reason and self._is_drill:
                    self._play_until(journal, max(clock.minute, last_report))
                    revision = journal.revision()
                self._give_orders(journal, clock.minute if has_reason else None)
            self._seen = revision._replace(orders=journal.revision().orders), is_finished

    def _read_the_time(self, journal: Journal, *, is_new: bool) -> tuple[MissionClock, float]:
        """The clock, and the minute of the last report."""
        start = journal.start()
        facts = journal.facts()
        is_drill = journal.is_drill()
        self._step_minutes = start.settings.scenario.step_minutes
        self._last_minute = start.last_minute
        self._ordered_at = max((each.minute for each in journal.orders()), default=0.0)
        if is_new or not self.clock or is_drill != self._is_drill:
            self.clock = MissionClock.of(start, is_drill, self._ordered_at)
            self._map_number = -1
        self._is_drill = is_drill
        self._bring_the_clock_along()
        return self.clock, max((fact.minute for fact in facts), default=0.0)

    def _has_lost_its_minute(
        self, journal: Journal, revision: Revision, before: Revision | None
    ) -> bool:
        """Whether the last orders were for the minute of a report that is now withdrawn."""
        was_undone = sum(revision.withdrawn) > (sum(before.withdrawn) if before else 0)
        return was_undone and self._ordered_at > journal.present()

    def _are_due(self) -> bool:
        """Whether the clock alone calls for new orders."""
        is_over = self._last_orders >= self._last_minute
        return self.clock is not None and self.clock.minute >= self._next_orders() and not is_over

    @property
    def _last_orders(self) -> float:
        """Their minute, or the clock's at the time if a command asked for a later one."""
        return min(self._ordered_at, self._shown_at)

    def _next_orders(self) -> float:
        """The minute at which they are due without any news."""
        step = self._step_minutes
        if self._is_drill:
            return min((math.floor(self._ordered_at / step + 1e-9) + 1) * step, self._last_minute)
        return min(round(self._last_orders + _RENEWED_AFTER * step, 6), self._last_minute)

    def _bring_the_clock_along(self) -> None:
        """A drill's waits at the end of each step for the crews' calls, and for a page."""
        if self.clock:
            stops_at = self._next_orders() if self._is_drill else self._last_minute
            self.clock = self.clock.changed(to_minute=self._ordered_at, stops_at=stops_at)

    def _play_until(self, journal: Journal, minute: float) -> None:
        """Report what the hidden fire and the crews have done since the last orders."""
        while True:
            until = min(minute, self._next_orders())
            for call in play_drill(self.folder, None, None, auto=False, stills=False).reports:
                if self._ordered_at <= call.minute <= until:
                    send_call(self.folder, call)
            if until >= minute:
                return
            self._give_orders(journal, until)

    def _give_orders(self, journal: Journal, minute: float | None) -> None:
        orders = NextOrders.at(journal, minute, by_hand=False)
        orders.enter_in(journal)
        self._ordered_at = orders.summary.minute
        if minute is not None and (orders.time_was_given or minute < self._ordered_at):
            self._asked_at = minute
        self._unwritten = orders
        self._bring_the_clock_along()
        self._shown_at = self.clock.minute if self.clock and self.clock.is_real else math.inf
        self._show(journal, orders.mission, orders.stored, [])

    def _show_the_record(self, journal: Journal) -> None:
        self._unwritten = None  # Nobody is to fly them now.
        mission = LiveMission.from_journal(journal)
        summary = summarise_mission(mission, None)
        stored = as_stored_plan(mission, summary, Decision())
        self._show(journal, mission, stored, timeline_of(journal, mission, summary))

    def _show(
        self,
        journal: Journal,
        mission: LiveMission,
        stored: StoredPlan,
        timeline: list[dict[str, Any]],
    ) -> None:
        view = mission_view(journal, mission, stored) | {"is_finished": bool(timeline)}
        if self._is_drill and self._ordered_at >= self._last_minute:
            drill = play_drill(self.folder, None, None, auto=False, stills=False)
            size = stored.words.units.area(drill.true_acres)
            view["true_size"] = f"at least {size}" if drill.left_map else size
        if journal.extent.number != self._map_number:
            self.ground = GroundTiles(mission.setup.region.dataset)
            self._map_number = journal.extent.number
        self.shown = Shown(secrets.token_hex(6), view, stored, timeline)
