"""What a live mission assumes or doubts about its reports, in words."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
from scipy import ndimage

from geofire.grid import best_zone
from geofire.incident.setup import IncidentSetup
from geofire.live.replay.assessment import believed_burned, chance_contained
from geofire.live.replay.mission_replay import Replay
from geofire.live.replay.reported_drops import as_flown
from geofire.live.replay.reported_world import ReportedWorld
from geofire.live.reports import AreaSeen, DropMade, FireSeen
from geofire.mission.fleet_changes import AircraftChange
from geofire.orders import Decision
from geofire.units import ZONE_M
from maps.text.words import degrees_minutes, titled

_MOST_TIMES_LISTED = 6
_QUICKEST_CYCLE_MINUTES = 1
_FAR_FROM_THE_FIRE_M = 150
_INTO_THE_RESERVE_MINUTES = 0.5


def report_cautions(replay: Replay, clock: Callable[[float], str]) -> Iterator[str]:
    """`clock` gives the time of day at a minute of the mission."""
    yield from _on_drops(replay, clock)
    yield from _on_line(replay)
    yield from _on_sightings(replay.world, chance_contained(replay.state) is not None)
    if any(drone.battery for state in replay.states for drone in state.drones.values()):
        yield (
            "Drones are assumed to have flown their last orders, "
            "but only what is reported counts as seen."
        )
    if replay.world.scenario.landscape.reaches_rim(believed_burned(replay.state)):
        yield (
            "The fire has reached the edge of the map. Start a new mission from its perimeter, "
            "on a region that holds it."
        )


def battery_cautions(replay: Replay, decision: Decision) -> Iterator[str]:
    state = replay.state
    if not state.known.force:
        return
    readings = [each for each in replay.world.reported(AircraftChange) if each.change == "battery"]
    for name, last in state.drones.items():
        ordered = [each for each in decision.waypoints if each.aircraft == name]
        if any(each.minute > each.battery_ends + _INTO_THE_RESERVE_MINUTES for each in ordered):
            yield (
                f"{titled(name)} cannot get home before its reserve. If the battery will not last, "
                "land at once, wherever that is safe."
            )
        is_grounded = last.action == "land" and ordered
        if is_grounded and any(
            each.aircraft == name and each.minute >= last.minute for each in readings
        ):
            yield f"{titled(name)} is taken to have a fresh battery when it takes off."


def spot_fire_words(setup: IncidentSetup, replay: Replay, decision: Decision) -> Iterator[str]:
    """The planner may leave a spot fire for later, which must not pass in silence."""
    world = replay.world
    fire_at = world.last_seen(FireSeen)
    reach = 2 * round(_FAR_FROM_THE_FIRE_M / 2 / ZONE_M) + 1
    known = believed_burned(replay.state) | (fire_at >= 0)
    fires, count = ndimage.label(ndimage.maximum_filter(known, reach), np.ones((3, 3)))
    if count < 2:
        return
    work = [drop.centre for drop in decision.drops] + [each.drop.centre for each in world.drops]
    work += [line.anchor for line in (*decision.lines, *world.lines()) if line.paths]
    places = np.rint(np.reshape(work, (-1, 2))).astype(int).clip(0, np.subtract(fires.shape, 1))
    main = np.bincount(fires[known]).argmax()
    is_left = ~np.isin(fires, [main, *fires[*places.T]])
    is_left &= (fire_at >= 0) & (fire_at >= world.last_seen(AreaSeen))
    if is_left.any():
        where = degrees_minutes(*setup.position(best_zone(np.where(is_left, fire_at, -1))))
        yield f"Fire was also seen at {where}, where no drop or line is ordered."


def _on_drops(replay: Replay, clock: Callable[[float], str]) -> Iterator[str]:
    if missing := replay.world.unreported_drops():
        times = ", ".join(clock(drop.minute) for drop in missing[-_MOST_TIMES_LISTED:])
        yield (
            f"Ordered drops that were not reported are taken as not made: {len(missing)}, "
            f"most lately at {times}. Report any that were made with --drop."
        )
    drops = [each.drop for each in replay.world.drops]
    if lost := len(replay.world.reported(DropMade)) - len(drops):
        yield (
            f"Reported drops that are left out, as no helicopter or tanker of the mission can "
            f"have made them: {lost}. Report the aircraft that did with --join."
        )
    believed = np.argwhere(replay.state.belief.burned > 0)
    if astray := [
        clock(drop.minute)
        for drop in drops
        if np.hypot(*(believed - drop.centre).T).min(initial=np.inf) * ZONE_M > _FAR_FROM_THE_FIRE_M
    ]:
        yield (
            f"The drops at {', '.join(astray[-_MOST_TIMES_LISTED:])} are far from any fire that is "
            "known. Check their positions, or report the fire there with --fire."
        )
    doubtful = {
        later.minute
        for one, later in pairwise(sorted(drops, key=lambda drop: (drop.aircraft, drop.minute)))
        if one.aircraft == later.aircraft and later.minute - one.minute < _QUICKEST_CYCLE_MINUTES
    }
    minutes = [state.minute for state in replay.states]
    for drop in drops:
        after = bisect_left(minutes, drop.minute)
        either_side = replay.states[max(after - 1, 0) : after + 1]
        if not any(drop.aircraft in state.ready for state in either_side):
            doubtful.add(drop.minute)
    if doubtful:
        yield (
            f"Check the drops at {', '.join(map(clock, sorted(doubtful)))}: the aircraft "
            "had just dropped, or was not there. They count unless they are withdrawn."
        )


def _on_sightings(world: ReportedWorld, weighs_looks: bool) -> Iterator[str]:
    burnable = world.scenario.landscape.burnable
    fire_at = world.last_seen(FireSeen)
    if unburnable := ((fire_at >= 0) & ~burnable).sum():
        yield (
            f"Cells reported alight that the fuel map says cannot burn: {unburnable}. "
            "The model ignores them."
        )
    if out := np.count_nonzero(world.looks_that_put_out):
        counts = (
            "it takes several to put them out"
            if weighs_looks
            else "check them, for they are taken as out"
        )
        yield (
            f"Cells seen alight and later reported clear, with no drop near: {out}. A look can "
            f"miss fire, so {counts}. If they still burn, report them with --fire."
        )


def _on_line(replay: Replay) -> Iterator[str]:
    world = replay.world
    ordered = as_flown(world.orders, 0, world.now).lines
    if any(line.paths for line in ordered) and not world.lines():
        yield "Line that is not reported is taken as not built. Report it with --line."
    inside = ndimage.binary_erosion(believed_burned(replay.state), np.ones((3, 3), bool))
    if (world.lined & inside).any():
        yield (
            "The modelled fire is beyond some of the reported line. If the line holds, report "
            "the ground outside it with --looked, or the line at the time that it was built."
        )
