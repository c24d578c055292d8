"""Issues a live mission's next orders."""

from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from geofire.live.folder import finished_notes
from geofire.live.journal.journal_file import Journal, open_journal
from geofire.live.layers import as_stored_plan
from geofire.live.mission import LiveMission
from geofire.live.readers.clock import minute_of
from geofire.live.reports import IssuedOrders
from geofire.live.summary import MissionSummary, summarise_mission
from geofire.orders import Decision
from geofire.outputs.destination import Destination
from maps.plan_folder import export_plan
from maps.store.plan_files import FORMATS
from maps.store.stored_plan import StoredPlan

_REFRESHED_FORMATS = ("html", "plan", "waypoints", "dji", "gpx", "csv", "cockpit", "tak")
_STALE_MINUTES = 5.0
_MOST_STEPS_SHOWN = 16  # on the map, so that a long mission does not slow its orders


@dataclass(frozen=True, eq=False)
class NextOrders:
    mission: LiveMission
    decision: Decision
    summary: MissionSummary
    stored: StoredPlan
    time_was_given: bool

    @classmethod
    def at(cls, journal: Journal, minute: float | None, *, by_hand: bool) -> "NextOrders":
        """`by_hand` is false where a running clock gives the minute."""
        mission = LiveMission.followed(journal, minute)
        decision = mission.replay.decide()
        summary = summarise_mission(mission, decision).with_notes(_clock_notes(mission, by_hand))
        stored = as_stored_plan(mission, summary, decision, _MOST_STEPS_SHOWN)
        time_was_given = _was_given(minute, mission, by_hand)
        return cls(mission, decision, summary, stored, time_was_given)

    def write_files(self, folder: Path) -> list[str]:
        """Their map and flight files replace the last. Returns any warnings for the pilot."""
        names = [file for name in _REFRESHED_FORMATS for file in FORMATS[name]]
        with Destination.checked(folder, names, overwrite=True).staging() as scratch:
            return export_plan(self.stored, _REFRESHED_FORMATS, scratch)

    def enter_in(self, journal: Journal) -> None:
        words = tuple(self.stored.words.orders())
        journal.add_orders(
            IssuedOrders(self.summary.minute, self.decision, self.time_was_given, words)
        )


def issue_orders(
    folder: Path, minute: float | str | None = None, time: str | datetime | None = None
) -> MissionSummary:
    with open_journal(folder) as journal:
        orders = NextOrders.at(journal, minute_of(journal.start(), minute, time), by_hand=True)
        flight_notes = orders.write_files(folder)
        orders.enter_in(journal)
    return orders.summary.with_notes(flight_notes + finished_notes(folder))


def _was_given(minute: float | None, mission: LiveMission, by_hand: bool) -> bool:
    """Whether the orders' minute would stand if the report of that minute were withdrawn."""
    world = mission.replay.world
    replaced = [each.time_was_given for each in world.orders if each.minute == world.now]
    if replaced and not by_hand:  # A clock that can be set may only have followed that report.
        return replaced[0]
    is_last = minute is not None and all(fact.minute <= minute for fact in world.facts)
    return is_last or any(replaced)


def _clock_notes(mission: LiveMission, by_hand: bool) -> list[str]:
    state = mission.replay.state
    if not state.steps_left:
        return ["The mission's time is up. Finish it, and start another from the perimeter."]
    by_the_clock = (datetime.now(UTC) - mission.start.time).total_seconds() / 60
    if by_hand and state.minute + _STALE_MINUTES < by_the_clock < mission.start.last_minute:
        return ["These orders are for a time that has passed. Ask again with --time now."]
    return []
