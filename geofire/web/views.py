"""A plan or a mission as the page shows it."""

import re
import time
from typing import Any

from geofire.web.refusal import in_page_words
from maps.store.stored_plan import ORDERS, StoredPlan
from maps.text.order_text import Order
from maps.text.words import titled, unbroken
from maps.web.map_data import map_data
from maps.web.map_parts import html_parts


def view_of(stored: StoredPlan) -> dict[str, Any]:
    data = map_data(stored)
    orders = list(stored.words.each_order())
    return {
        "began": stored.words.start.isoformat(),
        "map": data,
        "parts": html_parts(stored, data, in_page_words),
        "orders_title": stored.words.orders_title,
        "orders": [_order(each) | {"mark": _mark(each, stored)} for each in orders],
        "without_orders": "" if orders else " ".join(stored.words.orders()),
        "assignable": [
            each["name"]
            for group in ("helicopters", "tankers", "crews")
            for each in stored.words.inputs.get(group, ())
        ],
        "made_at": time.time(),
    }


def _order(order: Order) -> dict[str, Any]:
    """Two with one gist, at much the same place and time, are the same order."""
    points = [each for each in order.points if each.get("action", "look") == "look"]
    gist = re.split("[;]|, then", order.words)[0]
    return {
        "who": order.who,
        "title": titled(order.who),
        "words": unbroken(titled(order.words)),
        "kind": order.kind,
        "gist": re.sub(r"[\d.,]+", "", gist),
        "points": points,
    }


def _mark(order: Order, stored: StoredPlan) -> str:
    """Its letter or number on the map."""
    if order.kind == "tactic":
        arrows = zip(stored.tactics, stored.rows("tactics"), strict=True)
        told = order.words.removeprefix("expect to ")
        return next((letter for letter, row in arrows if told.startswith(f"{row.words};")), "")
    if order.kind == "drop":
        own = order.who, order.points[0]["minute"]
        ordered = (row for row in stored.rows("drop_sites") if row.part in ORDERS)
        return next((str(row.number) for row in ordered if (row.aircraft, row.minute) == own), "")
    return ""
