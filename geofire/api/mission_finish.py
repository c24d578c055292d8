"""`geofire.mission_finish`"""

from typing import Any

from geofire.api.boundary import public
from geofire.api.mission_report import TIMELINE
from geofire.errors import GeofireError
from geofire.fleet.orders import Decision
from geofire.inputs.values import FilePath, as_path
from geofire.live.mission import LiveMission
from geofire.live.report_parser import describe_fact
from geofire.mission.journal import Journal, open_journal
from geofire.products.destination import Destination, write_csv
from geofire.products.features import describe_orders
from maps import plan_files
from maps.briefing_text import BriefingText
from maps.plan_folder import write_plan


@public
def mission_finish(folder: FilePath, *, overwrite: bool = False) -> dict[str, Any]:
    """Write the record: `timeline.csv`, the map and the GIS layers. The journal is kept."""
    with open_journal(as_path(folder)) as journal:
        if (as_path(folder) / TIMELINE).exists() and not overwrite:
            raise GeofireError(f"{folder} is finished. Pass --overwrite to write its record again.")
        mission = LiveMission.rebuilt(journal, None)
        summary = mission.summary(None)
        timeline = _timeline(journal, mission, summary)
    # The flight files of the last orders go, so that nobody flies them.
    with Destination.checked(
        folder, [*plan_files.ALL, TIMELINE], overwrite=True
    ).staging() as scratch:
        write_plan(mission.stored(summary, Decision()), scratch)
        write_csv(timeline, scratch / TIMELINE)
    return summary


def _timeline(
    journal: Journal, mission: LiveMission, summary: dict[str, Any]
) -> list[dict[str, Any]]:
    words = BriefingText(summary)
    at_first = BriefingText(summary | {"inputs": summary["inputs"] | mission.site.describe()})
    events: list[tuple[float, str, Any, str]] = [(0, "start", "", "; ".join(at_first.conditions()))]
    for report in journal.reports():
        kind = "withdrawn" if report.withdrawn else "observed"
        events += [
            (
                fact["minute"],
                kind,
                report.number,
                describe_fact(fact, words.units) + f" ({report.source})" * bool(report.source),
            )
            for fact in report.facts
        ]
    for minute, decision, _ in journal.all_orders():
        given = summary | {
            "minute": minute,
            "orders": describe_orders(mission.site, decision),
        }
        events += [(minute, "ordered", "", order) for order in BriefingText(given).orders()]
    events.append(
        (
            summary["minute"],
            "modelled",
            "",
            f"{words.verdict()} About {words.units.area(summary['status']['modelled_acres'])} "
            "have burned.",
        )
    )
    return [
        {
            "minute": round(minute, 2),
            "local_time": words.clock(minute),
            "kind": kind,
            "report": number,
            "event": event,
        }
        for minute, kind, number, event in sorted(events, key=lambda event: event[0])
    ]
