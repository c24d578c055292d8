"""The kernel that runs a fire and the attack on it, a short step at a time."""

import math

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.ground import Ground, SpreadInputs, fill_near_edge, note_behaviour
from geofire.fire.edge.motion import fastest_speed, move
from geofire.fire.edge.rings import GONE, OPEN, WET, ManyRings, Rings, one_of
from geofire.fire.edge.spacing import coarsen, fill_in, spacing_for, thin_out
from geofire.fire.edge.untangle import Scratch, untangle
from geofire.fire.edge.zones import Burned, mark_burned, note_intensity
from geofire.grid import Floats
from geofire.suppression.attack.crew_line import build_line
from geofire.suppression.attack.crew_posts import post_squad, walk
from geofire.suppression.attack.pilot import make_drop
from geofire.suppression.attack.records import AS_REPORTED, LineLog, Resources
from geofire.suppression.attack.reported_drop import lay_as_reported, pull_to_drop
from geofire.units import ZONE_M

PROGRESS = np.dtype(
    [
        ("minute", np.float64),
        ("step_minutes", np.float64),  # of the last move
        ("finest", np.float64),  # the spacing of a short edge, in zones
        ("open_length", np.float64),  # zones of outer edge
        ("held_at", np.float64),  # since when none has been open; NaN while some is
        ("is_tangled", np.bool_),
        ("left_map", np.bool_),
        ("notes_behaviour", np.bool_),  # each segment's rate; and intensity, if no time passes
        ("stops_when_held", np.bool_),
    ],
    align=True,
)
# One step may quadruple the nodes, and the loops that it makes add more.
ROOM_PER_NODE = 5
SPARE_NODES = 256
COARSE_SPACING = 15 / ZONE_M

_LONGEST_STEP_MINUTES = 2.5
_MOVE_PER_SPACING = 0.8
_LONGEST_MOVE = 0.95  # zones; a step is timed by the fuel that it starts in, and may meet faster
_COARSE_STRIDE = 2  # A coarse fire takes steps of this many times all three.


@kernel_apart
def run(
    rings: Rings,
    scratch: Scratch,
    ground: Ground,
    spread_inputs: SpreadInputs,
    burned: Burned,
    resources: Resources,
    log: LineLog,
    state: NDArray[np.void],
    until: float,
) -> bool:
    """Go on to the minute `until`. If it returns False, give it more room and call it again."""
    progress = state[0]
    began = progress.minute
    is_coarse = progress.finest >= COARSE_SPACING
    stride = _COARSE_STRIDE if is_coarse else 1
    while True:
        now = progress.minute
        if progress.is_tangled:
            if not untangle(rings, scratch):
                return False
            progress.is_tangled = False
            spacing = spacing_for(progress.open_length, progress.finest)
            thin_out(rings, spacing, progress.open_length)
            if is_coarse:
                coarsen(rings, ground.barriers, spacing)
            if len(burned.arrival):
                mark_burned(rings, ground.barriers, burned, now - progress.step_minutes / 2)
        next_event = min(until, _rekindle(rings, now))
        spacing = spacing_for(progress.open_length, progress.finest)
        progress.open_length, has_left = fill_in(rings, ground, spacing)
        progress.left_map |= has_left
        if progress.open_length > 0:
            progress.held_at = math.nan
        elif math.isnan(progress.held_at):
            progress.held_at = now
        needed = ROOM_PER_NODE * rings.used[0] + SPARE_NODES
        if needed > len(rings.nodes) or log.used[0] + needed > len(log.pieces):
            return False
        if not len(spread_inputs.wind):
            return True
        fill_near_edge(rings, ground, spread_inputs, stride)
        if len(burned.intensity):
            note_intensity(rings, ground, burned)
        is_over = progress.stops_when_held and progress.open_length == 0
        number = _next_drop(resources)
        if number >= 0 and resources.drops[number].minute <= now:
            drop = resources.drops[number]
            if drop.tactic == AS_REPORTED and not drop.is_made:
                drop.is_made = pull_to_drop(rings, ground, resources, number)
                drop.is_due = drop.is_made
                progress.is_tangled = True
                continue
            drop.is_due = False
            if drop.tactic == AS_REPORTED:
                lay_as_reported(rings, ground, resources, log, number)
            elif not is_over:
                make_drop(rings, ground, resources, log, number)
            continue
        if now >= until:
            if progress.notes_behaviour:
                note_behaviour(rings, ground, with_intensity=now == began)
            return True
        if number >= 0:
            next_event = min(next_event, resources.drops[number].minute)
        pace = 0.0
        for number in range(0 if is_over else len(resources.squads)):
            squad = resources.squads[number]
            squad.node = -1
            squad.is_busy = False
            if squad.start <= now < squad.end:
                while post_squad(rings, ground, resources, number, now):
                    pass
                pace += squad.zones_per_minute if squad.node >= 0 else 1e-9
            for minute in (squad.start, squad.end):
                next_event = min(next_event, minute) if minute > now else next_event
        pace = max(pace / 2, fastest_speed(rings, ground))
        if pace == 0:
            progress.minute = next_event
            continue
        longest = stride * min(_MOVE_PER_SPACING * spacing / pace, _LONGEST_STEP_MINUTES)
        steps = math.ceil((next_event - now) / longest)
        minutes = (next_event - now) / steps
        progress.minute = now + minutes if steps > 1 else next_event
        progress.step_minutes = minutes
        progress.is_tangled = True
        move(rings, ground, minutes, stride * _LONGEST_MOVE)
        if not is_over:
            build_line(rings, ground, resources, log, progress.minute, minutes)
            for squad in resources.squads:
                if squad.start <= now < squad.end:
                    walk(squad, minutes)


@kernel_apart
def run_each(
    fires: ManyRings,
    scratch: Scratch,
    ground: Ground,
    spread_inputs: SpreadInputs,
    no_grids: Burned,
    resources: Resources,
    log: LineLog,
    progress: NDArray[np.void],
    spread_multipliers: Floats,
    until: Floats,
) -> bool:
    """`run` for several fires, each with a wind of its own and a row of drops and of squads.

    The log is left with the line of the last one.
    """
    stamp = spread_inputs.stamp
    winds = spread_inputs.wind
    for fire in range(len(fires.used)):
        log.used[0] = 0
        if 0 < fire < len(winds):  # In the same wind, the last fire's ellipses still hold.
            last = winds[fire - 1]
            wind = winds[fire]
            is_same = (wind.speed_ms, wind.east, wind.north) == (
                last.speed_ms,
                last.east,
                last.north,
            )
            stamp += 0 if is_same else 2
        is_done = run(
            one_of(fires, fire),
            scratch=scratch,
            ground=Ground(
                ground.fuel_model,
                ground.barriers,
                ground.surface_ellipses,
                ground.crown_ellipses,
                spread_multipliers[fire],
            ),
            spread_inputs=SpreadInputs(
                spread_inputs.layers,
                spread_inputs.conditions,
                winds[fire : fire + 1],
                spread_inputs.stamps,
                stamp,
            ),
            burned=no_grids,
            resources=Resources(
                resources.drops[fire],
                resources.squads[fire],
                resources.line_rates,
                resources.value_at_risk,
            ),
            log=log,
            state=progress[fire : fire + 1],
            until=until[fire],
        )
        if not is_done:
            return False
    return True


@kernel
def _rekindle(rings: Rings, now: float) -> float:
    """Open the line whose time has come, and return when the next does."""
    soonest = math.inf
    for node in rings.nodes[: rings.used[0]]:
        if node.next != GONE and node.state == WET:
            if node.opens_at <= now:
                node.state = OPEN
                node.opens_at = math.inf
                node.is_stuck = False
            soonest = min(soonest, float(node.opens_at))
    return soonest


@kernel
def _next_drop(resources: Resources) -> int:
    for number in range(len(resources.drops)):
        if resources.drops[number].is_due:
            return number
    return -1
