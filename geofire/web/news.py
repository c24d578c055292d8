"""Answers a page's standing question: what is new?

The answer waits a little for news. A stream would keep one of the six connections that a browser
allows for each tab, and would not tell a stale token from a server that is gone.
"""

import asyncio
import time
from collections.abc import Callable, Sequence
from typing import Any

from geofire.web.mission_watch import MissionWatch
from geofire.web.server_state import Desk

_LONGEST_WAIT_S = 1.0
_PAUSE_S = 0.02


async def state_when_new(
    desk: Desk, watch: MissionWatch | None, has: Sequence[str]
) -> dict[str, Any]:
    """The large parts come only if the page `has` not their versions."""
    desk.planner.look_after()
    give_up = time.monotonic() + _LONGEST_WAIT_S
    at_first = _small_news(desk, watch)
    while True:
        desk.keep_up(watch)
        parts = _large_parts(desk, watch)
        new = {name: make() for name, (version, make) in parts.items() if version not in has}
        if new or _small_news(desk, watch) != at_first or time.monotonic() > give_up:
            break
        await asyncio.sleep(_PAUSE_S)
    return new | {
        "versions": [version for version, _ in parts.values()],
        "time": time.time(),
        "is_ready": desk.planner.is_ready,
        "missions": desk.shelf.listed(),
        "last_begun": desk.last_begun,
        "clock": watch.clock.as_json() if watch and watch.clock else None,
        "plan_said": desk.planner.verdict_for(watch.folder.name) if watch else "",
        "is_behind": bool(watch and desk.is_behind(watch)),
        "problem": watch.problem if watch else "",
    }


def _small_news(desk: Desk, watch: MissionWatch | None) -> object:
    return desk.last_begun, watch and (watch.clock, watch.problem)


def _large_parts(
    desk: Desk, watch: MissionWatch | None
) -> dict[str, tuple[str, Callable[[], Any]]]:
    parts: dict[str, tuple[str, Callable[[], Any]]] = {
        "region": (desk.version, lambda: desk.region_view),
        "plan": (desk.planner.version, desk.planner.view),
    }
    if watch and (shown := watch.shown):
        parts["mission"] = shown.version, lambda: shown.view
    return parts
