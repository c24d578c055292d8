"""Issues a live mission's next orders."""

from datetime import UTC, datetime
from pathlib import Path

from geofire.live.clock import minute_of
from geofire.live.folder import finished_notes
from geofire.live.journal import open_journal
from geofire.live.layers import as_stored_plan
from geofire.live.mission import LiveMission
from geofire.live.summary import MissionSummary, summarise_mission
from geofire.mission.reports import IssuedOrders
from geofire.products.destination import Destination
from maps.plan_files import FORMATS
from maps.plan_folder import export_plan

_REFRESHED_FORMATS = ("html", "plan", "waypoints", "dji", "gpx", "csv", "cockpit", "tak")
_STALE_MINUTES = 5.0
_MOST_STEPS_SHOWN = 16  # on the map, so that a long mission does not slow its orders


def issue_orders(
    folder: Path, minute: float | str | None = None, time: str | datetime | None = None
) -> MissionSummary:
    """They go into the journal, and their map and flight files replace the last."""
    with open_journal(folder) as journal:
        given = minute_of(journal.start(), minute, time)
        mission = LiveMission.from_journal(journal, given)
        decision = mission.replay.decide()
        summary = summarise_mission(mission, decision).with_notes(_clock_notes(mission))
        stored = as_stored_plan(mission, summary, decision, _MOST_STEPS_SHOWN)
        names = [file for name in _REFRESHED_FORMATS for file in FORMATS[name]]
        with Destination.checked(folder, names, overwrite=True).staging() as scratch:
            flight_notes = export_plan(stored, _REFRESHED_FORMATS, scratch)
        time_was_given = given is not None or any(
            each.minute == summary.minute and each.time_was_given
            for each in mission.replay.world.orders
        )
        journal.add_orders(
            IssuedOrders(summary.minute, decision, time_was_given, tuple(summary.text.orders()))
        )
    return summary.with_notes(flight_notes + finished_notes(folder))


def _clock_notes(mission: LiveMission) -> list[str]:
    state = mission.replay.state
    if not state.steps_left:
        return ["The mission's time is up. Finish it, and start another from the perimeter."]
    by_the_clock = (datetime.now(UTC) - mission.start.time).total_seconds() / 60
    if state.minute + _STALE_MINUTES < by_the_clock < mission.start.last_minute:
        return ["These orders are for a time that has passed. Ask again with --time now."]
    return []
