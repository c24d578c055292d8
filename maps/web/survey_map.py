"""A survey as a layer of a web map, and as a Folium map of its own."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from maps.drawing.survey_views import View, views_of
from maps.store.stored_survey import StoredSurvey
from maps.text.survey_changes import Row
from maps.text.survey_text import SurveyText, marks_in_words
from maps.text.words import counted
from maps.web.map_parts import render
from maps.web.offline_page import render_offline
from maps.web.web_map import base_map

_SHOWN = ("verdict", "structures", "first_arrival_minutes")


def survey_layer(words: SurveyText, unbroken: Callable[[float], float] = float) -> dict[str, Any]:
    """What `drawSurvey` takes. Each list has an item for each start that has a position."""
    summary = words.summary
    placed = [row for row in next(iter(words.rows.values())) if row["start_latitude"] is not None]
    numbers = [row["start_number"] for row in placed]
    views = [each for each in views_of(words) if each.column in _SHOWN]
    texts: dict[tuple[str, bool], list[list[str]]] = {}

    def by_start(view: View, of: Callable[[Row], Any]) -> list[Any]:
        rows = {row["start_number"]: row for row in view.rows}
        return [of(rows[number]) if number in rows else None for number in numbers]

    def about_change(row: Row) -> list[str]:
        return [
            words.place(words.rows[placed[0]["fleet"]][row["start_number"] - 1]),
            words.about_change(row),
        ]

    for view in views:
        if view.column == "verdict":
            texts[view.fleet, view.is_change] = by_start(
                view, about_change if view.is_change else words.about
            )

    def pin(site: Row, kind: str, mark: str, said: str) -> dict[str, Any]:
        place = site["position"]["latitude"], unbroken(site["position"]["longitude"])
        return {"place": place, "kind": kind, "mark": mark, "words": f"{site['name']}{said}"}

    staging = summary.get("staging", {})
    pins = [
        pin(each, "stations", "×" if each["is_closed"] else "S", ", closed" * each["is_closed"])
        for each in summary["stations"]
    ]
    for each in staging["chosen"]["sites"] if staging else ():
        units = counted(abs(each["change"]), staging["unit"])
        said = f": {'stage' if each['change'] > 0 else 'take'} {units}"
        pins.append(pin(each, "staged", f"{each['change']:+}", said))
    return {
        "title": words.title,
        "caption": f"{words.weather()} One dot rests on only {counted(words.runs, 'fire')}.",
        "marks": marks_in_words(summary),
        "spacingM": summary["inputs"]["spacing_m"],
        "places": [(row["start_latitude"], unbroken(row["start_longitude"])) for row in placed],
        "texts": [*texts.values()],
        "views": [
            {
                "title": view.title,
                "keys": [{"colour": each.colour, "label": each.label} for each in view.keys],
                "classes": by_start(view, view.key_of),
                "texts": [*texts].index((view.fleet, view.is_change)),
                "dispatch": summary["fleets"].get(view.fleet, {}).get("dispatch"),
            }
            for view in views
        ],
        "pins": pins,
        "outlines": [
            {**each, "ring": [(at["latitude"], unbroken(at["longitude"])) for at in each["ring"]]}
            for each in summary["outlines"]
        ],
    }


def write_survey_map(survey: StoredSurvey, path: Path) -> None:
    chart = base_map(survey)
    context = {"words": survey.words, "data": survey_layer(survey.words, survey.unbroken)}
    head = render("head.html", **context)
    body = render("survey.html", **context, map_name=chart.get_name())
    path.write_text(render_offline(chart, head=head, body=body), encoding="utf-8")
