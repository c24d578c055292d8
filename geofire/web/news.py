"""Answers a page's standing question: what is new?

The answer waits a little for news. A stream would keep one of the six connections that a browser
allows for each tab, and would not tell a stale token from a server that is gone.
"""

import asyncio
import time
from collections.abc import Callable, Sequence
from typing import Any

from geofire.web.mission_watch import MissionWatch
from geofire.web.server_state import ServerState

_LONGEST_WAIT_S = 1.0
_PAUSE_S = 0.02


async def state_when_new(
    server_state: ServerState, watch: MissionWatch | None, has: Sequence[str]
) -> dict[str, Any]:
    """The large parts come only if the page `has` not their versions."""
    server_state.planner.look_after()
    give_up = time.monotonic() + _LONGEST_WAIT_S
    at_first = _small_news(server_state, watch)
    while True:
        server_state.keep_up(watch)
        parts = _large_parts(server_state, watch)
        new = {name: make() for name, (version, make) in parts.items() if version not in has}
        if new or _small_news(server_state, watch) != at_first or time.monotonic() > give_up:
            break
        await asyncio.sleep(_PAUSE_S)
    return new | {
        "versions": [version for version, _ in parts.values()],
        "time": time.time(),
        "is_ready": server_state.planner.is_ready,
        "missions": server_state.store.listed(),
        "last_begun": server_state.last_begun,
        "clock": watch.clock.as_json() if watch and watch.clock else None,
        "plan_said": server_state.planner.verdict_for(watch.folder.name) if watch else "",
        "is_behind": bool(watch and server_state.is_behind(watch)),
        "problem": watch.problem if watch else "",
    }


def _small_news(server_state: ServerState, watch: MissionWatch | None) -> object:
    return server_state.last_begun, watch and (watch.clock, watch.problem)


def _large_parts(
    server_state: ServerState, watch: MissionWatch | None
) -> dict[str, tuple[str, Callable[[], Any]]]:
    parts: dict[str, tuple[str, Callable[[], Any]]] = {
        "region": (server_state.version, lambda: server_state.region_view),
        "plan": (server_state.planner.version, server_state.planner.view),
    }
    if watch and (shown := watch.shown):
        parts["mission"] = shown.version, lambda: shown.view
    return parts
