"""A survey's comparisons and its staging, as sentences."""

from collections.abc import Iterator, Mapping
from typing import Any

from maps.text.few_runs import FEWEST_RUNS
from maps.text.words import counted, listed, titled

Row = Mapping[str, Any]

_CHANGES = {"p_held_change": 1, "structures_change": -1}  # with the sign of a gain


def interval_of(figures: Row, key: str, runs: int) -> list[float] | None:
    """In percent. None from so few fires that it would mislead."""
    interval = figures[f"{key}_ci95"]
    if not interval or interval[0] == interval[1] or runs * figures["starts"] < FEWEST_RUNS:
        return None
    return [100 * end for end in interval]


def sooner(minutes: float) -> str:
    return f"{abs(minutes):.1f} minutes {'later' if minutes < 0 else 'sooner'}"


def change_in_words(change: Row, runs: int) -> str:
    held = _more_or_fewer(change, "p_held_change", runs, ".1f", "are held")
    words = f"of 100 fires, {held}" if held else "the share that is held stays the same"
    if change["structures_change"] is not None and (
        reached := _more_or_fewer(change, "structures_change", runs, ".0f", "structures")
    ):
        words += f". Where buildings are mapped, 100 fires reach {reached}"
    for key, who in (
        ("first_arrival_change_minutes", "unit"),
        ("first_crew_change_minutes", "crew"),
    ):
        if minutes := round(change[key], 1):
            return f"{words}. The first {who} is {sooner(-minutes)}"
    return words


def _more_or_fewer(change: Row, key: str, runs: int, style: str, what: str) -> str:
    if not float(amount := format(abs(100 * change[key]), style)):
        return ""
    words = f"{amount} {'more' if change[key] > 0 else 'fewer'} {what}"
    if interval := interval_of(change, key, runs):
        words += f" ({interval[0]:+z{style}} to {interval[1]:+z{style}})"
    return words if _clear_sign(change, key, runs) else f"{words}, perhaps by luck"


def _clear_sign(change: Row, key: str, runs: int) -> int:
    low, high = interval_of(change, key, runs) or (0, 0)
    return (low > 0) - (high < 0)


def _gains(change: Row, runs: int) -> set[int]:
    """1 for what is clearly better, and -1 for what is clearly worse."""
    return {sign * _clear_sign(change, key, runs) for key, sign in _CHANGES.items()} - {0}


def staging_lines(staging: Row, runs: int) -> Iterator[str]:
    """A placement is advised only if the fresh fires bear it out."""
    unit, lead = staging["unit"], staging["chosen_against_travel_time"]
    chosen, by_travel = staging["chosen"], staging["by_travel_time"]
    if not (chosen["sites"] or by_travel["sites"]):
        yield f"No site gets any {unit} to work sooner, or none can work now."
        return
    helps = [each for each in (chosen, by_travel) if _gains(each["gain"], runs) == {1}]
    if not helps:
        yield "No placement clearly helps. More --runs or more starts may show a gain."
    else:
        best = helps[-1] if _gains(lead, runs) == {-1} else helps[0]
        yield f"{titled(_moves(best, unit))}."
    is_the_same = by_travel["sites"] == chosen["sites"]
    yield _placement(
        "By escapes and structures" + ", and by travel time" * is_the_same, chosen, unit, runs
    )
    if not is_the_same:
        yield _placement("By the shortest travel time", by_travel, unit, runs)
        yield f"With the first in place of the second, {change_in_words(lead, runs)}."
    if staging["is_moved"]:
        yield "What a move costs beyond these starts is not counted."


def _placement(by: str, placement: Row, unit: str, runs: int) -> str:
    words = f"{by}, the best is to {_moves(placement, unit)}."
    if not placement["sites"]:
        return words
    return (
        f"{words} {titled(unit)}s then arrive {sooner(placement['minutes_sooner'])} on average. "
        f"In a fresh simulation, {change_in_words(placement['gain'], runs)}."
    )


def _moves(placement: Row, unit: str) -> str:
    to, away = (
        [
            f"{counted(abs(each['change']), unit)} {word} {each['name']}"
            for each in placement["sites"]
            if sign * each["change"] > 0
        ]
        for sign, word in ((1, "at"), (-1, "from"))
    )
    if not to:
        return f"leave the {unit}s as they are"
    return f"{f'take {listed(away)}, and ' * bool(away)}stage {listed(to)}"
