"""The kernel that runs a fire's edge and the attack on it, a short step at a time.

A fine edge keeps its own clock. Drops wait for its next tick and looks only pause it, so nothing
but line can change it.
"""

import math

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel, kernel_apart
from geofire.fire.edge.ground import (
    STAMPS_PER_WIND,
    Ground,
    SpreadInputs,
    fill_near_edge,
    note_behaviour,
)
from geofire.fire.edge.motion import fastest_speed, move
from geofire.fire.edge.rings import GONE, OPEN, WET, ManyRings, Rings, one_of, remove
from geofire.fire.edge.spacing import coarsen, fill_in, longest_open_edge, spacing_for, thin_out
from geofire.fire.edge.untangle import Scratch, untangle
from geofire.fire.edge.zones import Burned, mark_burned
from geofire.grid import Floats
from geofire.suppression.attack.breaks import make_breaks, put_up, take_down
from geofire.suppression.attack.crew_line import build_line
from geofire.suppression.attack.crew_posts import first_pace, post_squad_and_its_like, walk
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
        ("longest_open", np.float64),  # the same of one fire among them, if the edge is fine
        ("held_at", np.float64),  # since when none has been open; NaN while some is
        ("pause_at", np.float64),  # It returns, still tangled, at its last tick before this.
        ("line_stride", np.float64),  # so many spacings may crews build in one straight piece
        ("lets_head_go", np.bool_),  # Once long, it lags where it is too fast to line.
        ("may_be_sparse", np.bool_),  # A sparse edge would cut across the bends of reported line.
        ("is_tangled", np.bool_),
        ("is_uneven", np.bool_),  # Its nodes need spacing again.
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
FASTEST_LINED = 27 / ZONE_M  # zones a minute; no drop stops a faster edge, and no crew gets near

_LONGEST_TICK_MINUTES = 1.25  # Shorter ones are its halves, so that they all fall in line.
_LONGEST_COARSE_MINUTES = 5.0
_COARSE_MOVE_PER_SPACING = 1.6
_LONG_EDGE = 40.0  # zones
_LONGEST_FINE_EDGE = 120.0  # zones
_LONGEST_MOVE = 0.95  # zones; a step is timed by the fuel that it starts in, and may meet faster
_COARSE_STRIDE = 2  # A coarse fire may move this many times as far.
# Zones of open edge, beyond which the estimate doubles its steps, and then its spacing too.
_STRIDING_EDGE = 60.0
_SPARSE_EDGE = 160.0


def new_progress(count: int, finest: float) -> NDArray[np.void]:
    progress = np.zeros(count, PROGRESS)
    progress["finest"] = finest
    progress["pause_at"] = np.inf
    progress["line_stride"] = 1
    return progress


@kernel_apart
def _run(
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
    """Go on to the minute `until`. If it returns False, start again with more room."""
    progress = state[0]
    began = progress.minute
    while True:
        now = progress.minute
        next_rekindling = _tidy(rings, scratch, ground, burned, progress)
        needed = ROOM_PER_NODE * rings.used[0] + SPARE_NODES
        if progress.is_uneven or needed > len(rings.nodes):
            return False
        if log.used[0] + needed > len(log.pieces):
            return False
        if not len(spread_inputs.wind):
            return True
        stride = _COARSE_STRIDE * _steps_in_one(progress)
        fill_near_edge(rings, ground, spread_inputs, stride)
        make_breaks(rings, ground, resources.breaks, now)
        is_over = progress.stops_when_held and progress.open_length == 0
        number = _next_drop(resources)
        next_drop = resources.drops[number].minute if number >= 0 else math.inf
        if next_drop <= now:
            _drop(rings, ground, resources, log, number, progress, is_over)
            continue
        if now >= until:
            if progress.notes_behaviour:
                note_behaviour(rings, ground, with_intensity=now == began)
            return True
        pace = fastest_speed(rings, ground)
        if progress.lets_head_go and progress.open_length > _LONG_EDGE:
            pace = min(pace, FASTEST_LINED)
        is_timed_by_events = pace == 0 or not _keeps_its_clock(progress)
        latest = min(until, next_drop, next_rekindling) if is_timed_by_events else until
        if not is_over:
            tick = _end_of_step(progress, pace, latest)
            line_pace, outruns_at = _post_squads(rings, ground, resources, now, tick, pace)
            pace = max(pace, line_pace / progress.line_stride)
            latest = min(latest, outruns_at)
        progress.minute = _end_of_step(progress, pace, latest)
        if pace == 0:
            continue
        minutes = progress.step_minutes = progress.minute - now
        progress.is_tangled = True
        move(rings, ground, minutes, _LONGEST_MOVE * (stride if _is_coarse(progress) else 1))
        if not is_over:
            for squad in resources.squads:
                at_work = max(min(squad.end, progress.minute) - max(squad.start, now), 0.0)
                squad.zones_per_minute *= at_work / minutes
                walk(squad, at_work * (squad.node < 0))
            build_line(rings, ground, resources, log, progress.minute, minutes)
        if progress.minute + minutes > progress.pause_at:
            return True


@kernel
def _keeps_its_clock(progress: np.record) -> bool:
    return bool(progress.finest < COARSE_SPACING)


@kernel
def _is_coarse(progress: np.record) -> bool:
    return bool(progress.finest >= COARSE_SPACING or progress.open_length > _LONGEST_FINE_EDGE)


@kernel
def _steps_in_one(progress: np.record) -> int:
    return 2 if progress.open_length > _STRIDING_EDGE and not _keeps_its_clock(progress) else 1


@kernel
def _spacing(progress: np.record) -> float:
    """A spot fire far away must not widen the spacing of a fine edge, and so move it."""
    if _is_coarse(progress):
        return spacing_for(progress.open_length, COARSE_SPACING)
    return spacing_for(progress.longest_open, progress.finest)


@kernel
def _tidy(
    rings: Rings, scratch: Scratch, ground: Ground, burned: Burned, progress: np.record
) -> float:
    """Return when line next rekindles. If the edge is left uneven, it needs more room."""
    now = progress.minute
    spacing = _spacing(progress)
    if progress.may_be_sparse and progress.open_length > _SPARSE_EDGE:
        spacing *= 2
    if progress.is_tangled:
        progress.is_uneven = True
        if not untangle(rings, scratch):
            return now
        progress.is_tangled = False
        thin_out(rings, spacing, progress.open_length)
        if _is_coarse(progress):
            coarsen(rings, ground.barriers, spacing)
        if len(burned.arrival):
            mark_burned(rings, ground.barriers, burned, now - progress.step_minutes / 2)
    next_rekindling = _rekindle(rings, progress)
    if progress.is_uneven:
        progress.open_length, has_left = fill_in(rings, ground, spacing)
        if not _is_coarse(progress):
            progress.longest_open = longest_open_edge(rings)
        progress.is_uneven = rings.used[0] == len(rings.nodes)
        progress.left_map |= has_left
        if progress.open_length > 0:
            progress.held_at = math.nan
        elif math.isnan(progress.held_at):
            progress.held_at = now
    return next_rekindling


@kernel
def _drop(
    rings: Rings,
    ground: Ground,
    resources: Resources,
    log: LineLog,
    number: int,
    progress: np.record,
    is_over: bool,
) -> None:
    drop = resources.drops[number]
    if drop.tactic == AS_REPORTED and not drop.is_made:
        drop.is_due = drop.is_made = pull_to_drop(rings, ground, resources, number)
        progress.is_tangled = True
        return
    drop.is_due = False
    nodes, pieces = rings.used[0], log.used[0]
    if drop.tactic == AS_REPORTED:
        lay_as_reported(rings, ground, resources, log, number)
    elif not is_over:
        make_drop(rings, ground, resources, log, number)
    progress.is_uneven = log.used[0] > pieces
    while not progress.is_uneven and rings.used[0] > nodes:  # Aiming it leaves no trace.
        rings.used[0] -= 1
        remove(rings.nodes, int(rings.used[0]))


@kernel
def _post_squads(
    rings: Rings, ground: Ground, resources: Resources, now: float, tick: float, fire_pace: float
) -> tuple[float, float]:
    """Post those that work before `tick`. Return the pace of each end of their line.

    One that is about to start, and will outrun the fire, is waited for: return that minute too.
    """
    pace = 0.0
    outruns_at = math.inf
    for squad in resources.squads:
        squad.node = -1
        squad.is_busy = squad.is_posted = False
        squad.to_x, squad.to_y = squad.x, squad.y
    for number in range(len(resources.squads)):
        squad = resources.squads[number]
        if squad.start >= tick or squad.end <= now:
            continue
        if squad.start > now and first_pace(rings, ground, resources, squad) > fire_pace:
            outruns_at = min(outruns_at, squad.start)
            continue
        if not squad.is_posted:
            post_squad_and_its_like(rings, ground, resources, number, now)
        pace += squad.zones_per_minute if squad.node >= 0 else 1e-9
    return pace / 2, outruns_at


@kernel
def _end_of_step(progress: np.record, pace: float, latest: float) -> float:
    """The minute. `pace` is that of the fastest thing on the edge, in zones a minute."""
    now = float(progress.minute)
    if pace == 0:
        return latest
    crossing = _spacing(progress) * (_COARSE_MOVE_PER_SPACING if _is_coarse(progress) else 1) / pace
    if not _keeps_its_clock(progress):
        longest = min(crossing * _steps_in_one(progress), _LONGEST_COARSE_MINUTES)
        steps = math.ceil((latest - now) / longest)
        return now + (latest - now) / steps if steps > 1 else latest
    tick = _LONGEST_TICK_MINUTES
    while tick > crossing:
        tick /= 2
    return min((math.floor(now / tick + 1e-6) + 1) * tick, latest)


@kernel_apart
def run_each(
    fires: ManyRings,
    scratch: Scratch,
    ground: Ground,
    spread_inputs: SpreadInputs,
    burned: Burned,
    resources: Resources,
    log: LineLog,
    progress: NDArray[np.void],
    spread_multipliers: Floats,
    until: Floats,
) -> bool:
    """Run several fires, each with a wind of its own and a row of drops, squads and breaks.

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
            stamp += 0 if is_same else STAMPS_PER_WIND
        put_up(ground.barriers, resources.breaks[fire])
        is_done = _run(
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
            burned=burned,
            resources=Resources(
                resources.drops[fire],
                resources.squads[fire],
                resources.breaks[fire],
                resources.line_rates,
                resources.value_at_risk,
                resources.footing,
                resources.hidden,
                resources.drones,
            ),
            log=log,
            state=progress[fire : fire + 1],
            until=until[fire],
        )
        take_down(ground.barriers, resources.breaks[fire])
        if not is_done:
            return False
    return True


@kernel
def _rekindle(rings: Rings, progress: np.record) -> float:
    """Open the line whose time has come, and return when the next does."""
    soonest = math.inf
    for node in rings.nodes[: rings.used[0]]:
        if node.next != GONE and node.state == WET:
            if node.opens_at <= progress.minute:
                progress.is_uneven = True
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
