"""The script, styles and HTML that the exported map and the served page share."""

from collections.abc import Callable
from typing import Any

import jinja2

from maps.drawing import palette
from maps.store.stored_plan import ORDERS, StoredPlan
from maps.text import words

_TEMPLATES = jinja2.Environment(loader=jinja2.PackageLoader("maps", "page"), autoescape=True)
_TEMPLATES.filters["unbroken"] = words.unbroken
_TEMPLATES.globals["palette"] = palette
_OUTLOOK_VIEWS = {
    "burn_probability": "With resources",
    "burn_probability_no_action": "No attack",
    "drop_probability": "Where drops fall",
}


def render(name: str, **context: Any) -> str:
    """A file of `page/`."""
    return _TEMPLATES.get_template(name).render(context)


def html_parts(
    plan: StoredPlan, data: dict[str, Any], reworded: Callable[[str], str] = str
) -> dict[str, str]:
    """All text in them is escaped. `reworded` is applied to whatever may name an option."""
    context = {
        "words": plan.words,
        "reworded": reworded,
        "tactics": plan.tactics,
        "data": data,
        "views": _views(plan),
        "has_ordered_drops": any(row.part in ORDERS for row in plan.rows("drop_sites")),
        "present": {name for name, rows in data["layers"].items() if rows}
        | {each["kind"] for each in data["access"]}
        | {each["part"] for each in data["roads"]}
        | {name for name, rows in data["threat"].items() if rows},
    }
    parts = ("verdict", "threat", "outlook", "conditions", "bar", "legend")
    return {part: render(f"{part}.html", **context) for part in parts}


def _views(plan: StoredPlan) -> dict[str, str]:
    arrival = {"arrival": "How soon"} if plan.rows("arrival_lines") else {}
    if not plan.words.is_plan:
        return {"now": "Now", **arrival, "timeline": "What has happened"}
    if not plan.words.outlook:
        return {"now": "First orders"}
    example = {"timeline": "Example fire"} if "rehearsal" in plan.summary else {}
    return _OUTLOOK_VIEWS | arrival | example
