"""The moisture of dead fuel through a fire, as the kernels look it up for each zone."""

import math
from typing import NamedTuple

import numpy as np

from geofire.compiled import kernel
from geofire.grid import Floats

# Above the smoke. Moisture is interpolated between them.
LEVELS_M = np.arange(-2000.0, 2001.0, 400.0)
# A facet is open ground of one slope and aspect. Full shade comes after the last.
SLOPES_DEG = np.arange(0.0, 51.0, 10.0)
ASPECTS_DEG = np.arange(0.0, 360.0, 22.5)
SHAPE = len(LEVELS_M), len(SLOPES_DEG) * len(ASPECTS_DEG) + 1
# Assumed: from no shade to full shade. The sun comes in at a slant, so canopy shades more ground
# than lies under it.
_SHADING_COVER_PERCENT = (10.0, 60.0)


class MoistureTable(NamedTuple):
    starts: Floats  # the minute from which each spell holds; the first is 0
    # By spell, level, facet and time lag. With one level and one facet, all ground is alike.
    fractions: Floats

    @classmethod
    def fixed(cls, dead: tuple[float, float, float]) -> "MoistureTable":
        return cls.alike(np.zeros(1), np.array([dead]))

    @classmethod
    def alike(cls, minutes: Floats, fractions: Floats) -> "MoistureTable":
        """From the three moistures at each minute. A spell lasts until they change."""
        is_new = np.diff(fractions, axis=0, prepend=np.inf).any(axis=1)
        return cls(minutes[is_new], np.ascontiguousarray(fractions[is_new, None, None]))

    @property
    def varies_by_zone(self) -> bool:
        return self.fractions.shape[1:3] == SHAPE

    @property
    def is_fixed(self) -> bool:
        return len(self.starts) == 1 and not self.varies_by_zone

    def spell_at(self, minute: float) -> int:
        return max(int(self.starts.searchsorted(minute, "right")) - 1, 0)

    def split_at(self, minute: float) -> "MoistureTable":
        """The same moistures, with a spell that starts then."""
        starts = np.union1d(self.starts, minute)
        return MoistureTable(starts, self.fractions[[*map(self.spell_at, starts)]])

    def followed_by(self, later: "MoistureTable") -> "MoistureTable":
        """That one varies by zone, and takes over at its first minute."""
        is_kept = self.starts < later.starts[0]
        kept = np.broadcast_to(self.fractions[is_kept], (is_kept.sum(), *SHAPE, 3))
        return MoistureTable(
            np.concatenate([self.starts[is_kept], later.starts]),
            np.ascontiguousarray(np.concatenate([kept, later.fractions])),
        )


@kernel
def dead_moisture(
    fractions: Floats, spell: int, rise_m: float, slope: float, aspect: float, cover: float
) -> tuple[float, float, float]:
    """Of a zone with these layers, any of which may be NaN. Canopy shades part of its ground."""
    if fractions.shape[1] == 1:
        return fractions[spell, 0, 0, 0], fractions[spell, 0, 0, 1], fractions[spell, 0, 0, 2]
    place = (0.0 if math.isnan(rise_m) else rise_m) - LEVELS_M[0]
    place = min(max(place / (LEVELS_M[1] - LEVELS_M[0]), 0.0), len(LEVELS_M) - 1.001)
    level = int(place)
    facet = 0
    if slope > 0 and aspect >= 0:
        facet = min(int(slope / SLOPES_DEG[1] + 0.5), len(SLOPES_DEG) - 1) * len(ASPECTS_DEG)
        facet += int(aspect / ASPECTS_DEG[1] + 0.5) % len(ASPECTS_DEG)
    open_percent, closed_percent = _SHADING_COVER_PERCENT
    sunlit = 1.0
    if cover > open_percent:
        sunlit = max(closed_percent - cover, 0.0) / (closed_percent - open_percent)
    site = level, place - level, facet, sunlit
    table = fractions[spell]
    return _blended(table, site, 0), _blended(table, site, 1), _blended(table, site, 2)


@kernel
def _blended(table: Floats, site: tuple[int, float, int, float], time_lag: int) -> float:
    level, higher, facet, sunlit = site
    low = sunlit * table[level, facet, time_lag] + (1 - sunlit) * table[level, -1, time_lag]
    level += 1
    high = sunlit * table[level, facet, time_lag] + (1 - sunlit) * table[level, -1, time_lag]
    return float(low + higher * (high - low))
