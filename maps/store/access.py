"""What each map and device calls the features of a dispatch."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from maps.store.stored_plan import StoredPlan
from maps.text.dispatch_text import refuge_name
from maps.text.words import some_of

_ROUTES = {
    "road": "Drive",
    "guess": "Drive beyond the known roads",
    "air": "Flight",
    "foot": "Way in on foot or tracks",
}
LAYERS = ("unit_routes", "escape_routes", "stations", "parking", "refuges")


class Access(NamedTuple):
    layer: str
    title: str
    about: str
    row: Any


def access(plan: StoredPlan, crs: Any = 4326) -> Iterator[Access]:
    """Units that share a route or a place share its feature."""
    for layer in LAYERS:
        shared: dict[Any, list[Any]] = {}
        for row in plan.rows(layer, crs):
            shared.setdefault((row.geometry, getattr(row, "stages", False)), []).append(row)
        for rows in shared.values():
            names = some_of([name for row in rows for name in row.name.split(", ")])
            yield Access(layer, *_words(plan, layer, rows[0], names), rows[0])


def road_credit(plan: StoredPlan) -> str:
    """Empty if the map has no roads."""
    return next((f"Roads: {row.source}" for row in plan.rows("roads", plan.crs)), "")


def _words(plan: StoredPlan, layer: str, row: Any, names: str) -> tuple[str, str]:
    if layer == "stations":
        return row.name, f"Sends {row.units}"
    if layer == "unit_routes":
        distance = plan.words.units.distance(row.length_m)
        on = ", on inferred roads" * (row.by == "road" and plan.words.inputs["roads"] == "inferred")
        return f"{_ROUTES[row.by]}: {names}", f"From {row.station}, {distance}{on}"
    if layer == "parking":
        kind = "Landing" if row.by == "air" else "Parking"
        if row.stages:
            return f"{kind}, only once they are sent in: {names}", "They are to stage short of it"
        return f"{kind}: {names}", f"From {plan.words.clock(row.minute)}; nobody has checked it"
    refuge = refuge_name(row.refuge, plan.words.inputs)
    if row.stages:
        title = "Staging" if layer == "refuges" else "Way out, with too little margin"
        return f"{title}: {names}", f"Modelled: {refuge}"
    margin = f"with a margin of {int(row.margin_minutes)} minutes over a fast fire"
    return (
        f"{'Refuge' if layer == 'refuges' else 'Escape route'}: {names}",
        f"Modelled: {refuge}, {margin}",
    )
