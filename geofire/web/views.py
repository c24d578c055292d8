"""A plan or a mission as the page shows it."""

import re
import time
from typing import Any

from geofire.web.refusal import in_page_words
from maps.map_data import map_data
from maps.map_parts import html_parts
from maps.order_text import Order
from maps.stored_plan import StoredPlan
from maps.words import titled, unbroken


def view_of(stored: StoredPlan) -> dict[str, Any]:
    data = map_data(stored)
    orders = list(stored.words.each_order())
    return {
        "map": data,
        "parts": html_parts(stored, data, in_page_words),
        "orders_title": stored.words.orders_title,
        "orders": [_order(each) for each in orders],
        "without_orders": "" if orders else " ".join(stored.words.orders()),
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
