"""`geofire.mission_orders`"""

from datetime import datetime
from typing import Any

from geofire.api.boundary import public
from geofire.api.inputs import FilePath, as_path
from geofire.api.live_mission import LiveMission, write_outputs
from geofire.api.mission_facts import minute_of
from geofire.mission.journal import open_journal


@public
def mission_orders(
    folder: FilePath, *, minute: float | str | None = None, time: str | datetime | None = None
) -> dict[str, Any]:
    """The orders for the next step to begin, after the latest report or the given time.

    It also refreshes the map and the flight files.
    """
    with open_journal(as_path(folder)) as journal:
        mission = LiveMission.rebuilt(journal, minute_of(journal.start()[0], minute, time))
        decision = mission.decide()
        summary = mission.summary(decision)
        summary["notes"] += write_outputs(mission.stored(summary, decision), as_path(folder))
        journal.add_orders(mission.state.step, decision)
    return summary
