"""Drops and crews as the kernels take them, and the log of the line that they make."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geofire.compiled import kernel
from geofire.grid import Floats, Integers, Mask, raw

# Where work begins, and so how a drop is aimed.
AS_ORDERED = 0  # a drop near its ordered point; a crew at the heel, or a barrier near it
FROM_HEAD = 1
FROM_REAR = 2
MOST_SPREAD = 3  # each drop where it stops the most
AT_ANCHOR = 4  # new line, as near to a point as it can be begun
ONWARD = 5  # a drop from an end of the line, or at its anchor if there is none
AS_REPORTED = 6  # a drop that has been made, on a fire whose edge may not be quite there
BOTH_WAYS = 0  # as a way round the fire; 1 is clockwise, and -1 anticlockwise
TACTICS = {"head": FROM_HEAD, "rear": FROM_REAR}

DROP = np.dtype(
    [
        ("minute", np.float64),
        ("x", np.float64),  # As ordered; once it is made, where the pilot aimed.
        ("y", np.float64),
        ("gallons", np.float64),
        ("pattern_m", np.float64),  # the most that its coverage and width allow
        ("limit_kw_m", np.float64),
        ("effect", np.float64),  # multiplies its line; 0 for a miss
        ("rekindles_after", np.float64),  # minutes; inf for never
        ("rekindles_along", np.float64),  # as a share of its length
        ("reluctance", np.float64),  # for each square zone, to take an end far from its point
        ("joins_within", np.float64),  # zones beyond its own length, once it has been reported
        ("from_heel", np.float64),  # of its anchor, as in an assignment; NaN to keep to its point
        ("eye_x", np.float64),  # where the pilot is sent to look, if it is by eye
        ("eye_y", np.float64),
        ("sight", np.float64),  # in zones, from there
        ("sure_sight", np.float64),  # The pilot sees so far on the last run, whatever hides it.
        ("is_for_a_spot", np.bool_),  # If it is not there, or is ringed, the line goes on.
        ("is_by_eye", np.bool_),  # or else the whole edge is in sight
        ("tactic", np.int8),
        ("way", np.int8),  # that it keeps to, when it works from an anchor
        ("is_tanker", np.bool_),
        ("is_retardant", np.bool_),
        ("is_due", np.bool_),
        ("is_made", np.bool_),  # or else the pilot found nothing to drop on
    ],
    align=True,
)
# Half of a crew, which works one way round the fire.
SQUAD = np.dtype(
    [
        ("start", np.float64),
        ("end", np.float64),
        ("x", np.float64),  # Until it has arrived, near the fire that it is sent to.
        ("y", np.float64),
        ("to_x", np.float64),  # where it walks to in this step
        ("to_y", np.float64),
        ("anchor_x", np.float64),  # while its tactic is AT_ANCHOR
        ("anchor_y", np.float64),
        ("told_x", np.float64),  # where its orders say that there is fire
        ("told_y", np.float64),
        ("sight", np.float64),  # in zones, from there and from where it is
        ("flame_limit_m", np.float64),
        ("flame_limit_here_m", np.float64),  # An engine beyond its hose has only hand tools.
        ("fast_end", np.float64),  # times the rate of spread, that it allows for
        ("least_margin", np.float64),  # minutes; 0 to work without one
        ("margin", np.float64),  # the least that it has worked with
        ("walking_pace", np.float64),  # zones a minute, in this step
        ("zones_per_minute", np.float64),  # at which it builds in this step
        ("crew", np.int64),  # in `Resources.line_rates`
        ("like", np.int64),  # the first crew that works just as it does
        ("node", np.int64),  # the end of the line that it builds on in this step, or -1
        ("way", np.int64),  # its own: 1 for clockwise, -1 for anticlockwise
        ("way_now", np.int64),
        ("tactic", np.int8),
        ("travel", np.int8),  # ON_FOOT or BY_DOZER
        ("lacks_margin", np.bool_),  # It has left some edge for want of one.
        ("needs_hose", np.bool_),
        ("walks_in", np.bool_),  # to its first work, from where it arrives
        ("resumes", np.bool_),  # It is about there already, so it needs a way but no time.
        ("is_posted", np.bool_),  # for this step
        ("has_arrived", np.bool_),
        ("is_busy", np.bool_),  # building or walking; an idle squad stands clear of drops
        ("passes_drops", np.bool_),  # to reach open edge, in place of securing them on its way
    ],
    align=True,
)
# One zone of line ahead of the fire. Once it is made, and if it holds, it is a barrier.
BREAK = np.dtype(
    [
        ("minute", np.float64),
        ("clear_minutes", np.float64),  # A crew leaves it unmade if fire could get there so soon.
        ("was", np.uint64),  # the zone's barrier without it
        ("row", np.int64),
        ("col", np.int64),
        ("holds", np.bool_),
        ("is_due", np.bool_),
        ("is_made", np.bool_),
    ],
    align=True,
)
PIECE = np.dtype(
    [
        *((name, np.float64) for name in ("minute", "x", "y", "to_x", "to_y")),
        ("maker", np.int32),  # the number of a drop, or of a crew
        ("is_drop", np.bool_),
    ],
    align=True,
)


class Resources(NamedTuple):
    drops: NDArray[np.void]  # in time order
    squads: NDArray[np.void]
    breaks: NDArray[np.void]
    line_rates: Floats  # chains an hour: for each crew, a table of RATES_SHAPE
    value_at_risk: Floats  # in each zone; negative where no drop may fall
    footing: NDArray[np.void]  # FOOTING in each zone; empty if there are no crews
    hidden: Mask  # zones whose edge a pilot cannot see; empty if no drop is by eye
    drones: Floats  # that a drop keeps clear of: its minute, the row and column, and the zones

    def copy(self) -> "Resources":
        """Of what the kernels change."""
        drops, squads, breaks = (raw(each).copy().view(each.dtype) for each in self[:3])
        return self._replace(drops=drops, squads=squads, breaks=breaks)

    def for_each_of(self, count: int) -> "Resources":
        """With a row for each of so many fires."""
        drops, squads, breaks = (
            raw(each)[None].repeat(count, 0).view(each.dtype) for each in self[:3]
        )
        return self._replace(drops=drops, squads=squads, breaks=breaks)


class LineLog(NamedTuple):
    pieces: NDArray[np.void]
    used: Integers  # one number


@kernel
def log_piece(
    log: LineLog, ends: tuple[float, float, float, float], minute: float, maker: int, is_drop: bool
) -> None:
    piece = log.pieces[log.used[0]]
    log.used[0] += 1
    piece.x, piece.y, piece.to_x, piece.to_y = ends
    piece.minute = minute
    piece.maker = maker
    piece.is_drop = is_drop
