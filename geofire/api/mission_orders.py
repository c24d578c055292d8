"""`geofire.mission_orders`"""

from datetime import datetime
from typing import Any

from geofire.api.boundary import public
from geofire.api.mission_report import finished_notes
from geofire.inputs.values import FilePath, as_path
from geofire.live.clock import minute_of
from geofire.live.mission import LiveMission, write_outputs
from geofire.mission.journal import Orders, open_journal


@public
def mission_orders(
    folder: FilePath, *, minute: float | str | None = None, time: str | datetime | None = None
) -> dict[str, Any]:
    """The next orders, from the given time or the last report. They replace all earlier ones.

    It also refreshes the map and the flight files.
    """
    with open_journal(as_path(folder)) as journal:
        given = minute_of(journal.start()[0], minute, time)
        mission = LiveMission.rebuilt(journal, given)
        decision = mission.decide()
        summary = mission.summary(decision)
        summary["notes"] += write_outputs(mission.stored(summary, decision), as_path(folder))
        summary["notes"] += finished_notes(folder)
        now = mission.state.minute
        time_was_given = given is not None or any(
            each.minute == now and each.time_was_given for each in mission.world.orders
        )
        journal.add_orders(Orders(now, decision, time_was_given))
    return summary
