"""A plan's threat layers, each feature with the words that any map gives it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from maps.store.stored_plan import StoredPlan
from maps.text.threat_text import NO_EVACUATION_ORDER, chance_of
from maps.text.words import titled

_OURS = ("name", "value", "latitude", "longitude", "part", "modelled", "geometry")


class Threatened(NamedTuple):
    title: str
    about: list[str]
    geometry: Any
    chance: float = 0.0


def _records(plan: StoredPlan, layer: str, crs: Any) -> list[dict[str, Any]]:
    """By their whole titles, which the user's own columns may need."""
    if not len(features := plan.layers.get(layer, ())):
        return []
    records: list[dict[str, Any]] = features.to_crs(crs).to_dict("records")
    return records


def assets(plan: StoredPlan, crs: Any = 4326) -> Iterator[Threatened]:
    for facts in _records(plan, "assets_at_risk", crs):
        own = [
            f"{title}: {cell}"
            for title, cell in facts.items()
            if title not in _OURS and not title.startswith(("p_reached_", "earliest_minute_"))
            if not np.all(pd.isna(cell))
        ]
        risk = f"Chance that fire reaches it: {plan.words.threat.risk(facts)}"
        yield Threatened(facts["name"], [risk, *own], facts["geometry"], chance_of(facts))


def evacuation_zones(plan: StoredPlan, crs: Any = 4326) -> Iterator[Threatened]:
    for facts in _records(plan, "evacuation_zones", crs):
        about = [
            f"Chance that fire gets into it: {plan.words.threat.risk(facts)}",
            NO_EVACUATION_ORDER,
        ]
        yield Threatened(facts["name"], about, facts["geometry"], chance_of(facts))


def arrival_lines(plan: StoredPlan, crs: Any = 4326) -> Iterator[Threatened]:
    """The soonest first."""
    for row in plan.rows("arrival_lines", crs):
        yield Threatened(plan.words.threat.arrival(row.minute), [_fast_end(plan)], row.geometry)


def roads_cut(plan: StoredPlan, crs: Any = 4326) -> Iterator[Threatened]:
    unnamed = "an inferred road" if plan.words.inputs.get("roads") == "inferred" else "a road"
    for row in plan.rows("roads_cut", crs):
        title = f"{row.name or titled(unnamed)} may be cut from {plan.words.clock(row.minute)}"
        yield Threatened(title, [_fast_end(plan)], row.geometry)


def _fast_end(plan: StoredPlan) -> str:
    return f"{titled(plan.words.threat.fast_end)} can get there, with no attack."
