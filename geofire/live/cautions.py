"""What a live mission assumes or doubts about its reports, in words."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
from scipy import ndimage

from geofire.mission.assessment import believed_burned
from geofire.mission.reported_world import ReportedWorld
from geofire.policies.state import State
from maps.briefing_text import BriefingText


def report_notes(
    world: ReportedWorld, states: Sequence[State], words: BriefingText
) -> Iterator[str]:
    yield from _on_drops(world, states, words)
    yield from _on_sightings(world)
    if any(drone.battery for state in states for drone in state.drones.values()):
        yield (
            "Drones are assumed to have flown their last orders, "
            "but only what is reported counts as seen."
        )
    if world.scenario.landscape.reaches_rim(believed_burned(states[-1])):
        yield "The fire has reached the edge of the map. Start a new mission from its perimeter."


def _on_drops(world: ReportedWorld, states: Sequence[State], words: BriefingText) -> Iterator[str]:
    if missing := world.unreported():
        times = ", ".join(words.clock(drop.minute) for drop in missing[-6:])
        yield (
            f"Ordered drops that were not reported are taken as not made: {len(missing)}, "
            f"most lately at {times}. Report any that were made with --drop."
        )
    drops = [drop for drop, _ in world.drops]
    doubtful = {
        later.minute
        for one, later in combinations(drops, 2)
        if one.aircraft == later.aircraft and later.minute - one.minute < 1
    }
    for drop in drops:
        before = [state for state in states if state.minute < drop.minute][-1:]
        after = [state for state in states if state.minute >= drop.minute][:1]
        if not any(drop.aircraft in state.ready for state in before + after):
            doubtful.add(drop.minute)
    if doubtful:
        yield (
            f"Check the drops at {', '.join(map(words.clock, sorted(doubtful)))}: the helicopter "
            "had just dropped, or had left. They count unless they are withdrawn."
        )


def _on_sightings(world: ReportedWorld) -> Iterator[str]:
    landscape = world.scenario.landscape
    fire_at, looked_at = np.full((2, *landscape.shape), -1.0)
    for fact in world.facts:
        if fact["kind"] in ("fire", "looked"):
            (fire_at if fact["kind"] == "fire" else looked_at)[world.zones(fact)] = fact["minute"]
    if unburnable := ((fire_at >= 0) & ~landscape.burnable).sum():
        yield (
            f"Zones reported alight that the fuel map says cannot burn: {unburnable}. "
            "The model ignores them."
        )
    wetted = world.scenario.known.wetted_by(drop for drop, _ in world.drops)
    dry = ~ndimage.binary_dilation(wetted, np.ones((3, 3), bool))
    if out := ((fire_at >= 0) & (looked_at > fire_at) & dry & landscape.burnable).sum():
        yield (
            f"Zones seen alight and later reported clear, with no drop near: {out}. They are taken "
            "as out. If they still burn, report them with --fire."
        )
