"""Fire and clear ground from thermal mosaics, and from stills that are cast onto the terrain."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from rasterio.crs import CRS
from rasterio.transform import from_origin

from data_ingest.landscape.working_grid import WorkingGrid
from data_ingest.text.decoding import require_file
from data_ingest.thermal.footprint import SHALLOWEST_DEG, footprint
from data_ingest.thermal.heat import judge_pixels
from data_ingest.thermal.mosaic import read_mosaic
from data_ingest.thermal.stills import Picture, Still, open_picture, pictures_in, read_still
from data_ingest.thermal.tags import Tags
from geofire.errors import GeofireError
from geofire.grid import Floats, Mask, Window
from geofire.incident.region import RegionGrid
from geofire.live.ground import FARTHEST_REPORT_ZONES
from geofire.live.journal.start_record import StartRecord
from geofire.live.readers.clock import NEEDS_A_TIME, ROUNDING_MINUTES, latest_minute, minute_at
from geofire.live.readers.sightings import SightingReader, sightings_of
from geofire.live.readers.still_camera import CameraPlacer
from geofire.live.reports import AreaSeen, FireSeen
from geofire.position import Position
from geofire.units import ZONE_M
from maps.text.words import compass_point, some_of

# Assumed. What hid fire from one picture hides it from the next, so a burst is a single look.
_LOOKS_PER_MINUTE = 3
_NEARLY_ALL = 0.98
_NOT_COUNTED = "fire off the mission's map is not counted. Start anew from its perimeter."
_WRONG_CLOCK = "If the drone's clock is wrong, correct the tags, or use --fire and --looked."


class _View(NamedTuple):
    minute: float
    clear: Mask
    hot: Mask


@dataclass
class ThermalReader:
    """For one report. If that has no minute, each picture must have its own."""

    region: RegionGrid
    start: StartRecord
    minute: float | None
    hot_above: float | None
    launch: Position | None
    earlier: Sequence[AreaSeen]  # those of the mission so far
    worked: list[shapely.Geometry]  # It adds where there is fire off the map.
    notes: list[str] = field(default_factory=list)
    _remarks: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def read(self, paths: Sequence[Path]) -> list[FireSeen | AreaSeen]:
        pictures = [picture for path in paths for picture in self._pictures(path)]
        sightings = [
            each for one in pictures if one.kind == "mosaic" for each in self._mosaic(one.path)
        ]
        views = (self._view(one, len(pictures) > 1) for one in pictures if one.kind != "mosaic")
        sightings += self._looks(sorted(filter(None, views), key=lambda view: view.minute))
        remarks = [f"{some_of(names)}: {remark}" for remark, names in self._remarks.items()]
        if not sightings:
            raise GeofireError(f"No cell of the map is seen clear or hot. {' '.join(remarks)}")
        self.notes += remarks
        return sightings

    def _pictures(self, path: Path) -> list[Picture]:
        if not path.is_dir():
            require_file(path)
            return [open_picture(path)]
        pictures, notes = pictures_in(path)
        self.notes += notes
        return pictures

    def _mosaic(self, path: Path) -> list[FireSeen | AreaSeen]:
        places = SightingReader(self.region, self.start, self.minute or 0, self.worked)
        around = self.start.window.widened(FARTHEST_REPORT_ZONES)
        left, _, _, top = self.region.bounds_of(around)
        transform = from_origin(left, top, ZONE_M, ZONE_M)
        grid = WorkingGrid(CRS.from_wkt(self.region.crs_wkt), transform, around.shape)
        seen, hot, notes = read_mosaic(path, grid, self.hot_above)
        if self._is_off_the_map(hot, around):
            notes.append(f"{path.name}: {_NOT_COUNTED}")
        seen, hot = (zones[around.place_of(self.start.window)] for zones in (seen, hot))
        if self.minute is None:
            raise GeofireError(NEEDS_A_TIME)
        if not seen.any():
            unseen = f"No cell of the map is seen clear or hot in {path}. {' '.join(notes[1:])}"
            raise GeofireError(unseen) if notes[1:] else places.off_the_map(str(path))
        self.notes += notes
        return [
            *sightings_of(AreaSeen, self.minute, seen),
            *sightings_of(FireSeen, self.minute, hot),
        ]

    def _looks(self, views: Sequence[_View]) -> Iterator[FireSeen | AreaSeen]:
        """Those of each third of a minute are one look, at the time of the first to come."""
        looks = list(self.earlier)
        for own_minute, clear, hot in views:
            seen = clear | hot
            third = _third_of(own_minute)
            joined = [look for look in looks if _third_of(look.minute) == third]
            zones = tuple(np.flatnonzero(seen).tolist())
            # A picture that is sent again must come out as it did before.
            itself = [look for look in joined if look.zones == zones]
            minute = next((look.minute for look in itself + joined), own_minute)
            looks += (own := list(sightings_of(AreaSeen, minute, seen)))
            yield from own
            yield from sightings_of(FireSeen, minute, hot)

    def _view(self, picture: Picture, is_one_of_many: bool) -> _View | None:
        # Whatever is wrong with an old picture on the card does not matter.
        still = None if is_one_of_many else read_still(picture)
        if (minute := self._minute_of(picture.tags)) is None:
            return None
        still = still or read_still(picture)
        if not (camera := self._placer.camera_of(still)):
            return None
        name = still.tags.label
        hot, doubtful, notes = self._judged(still)
        for note in notes:
            self._remark(still.tags, note.replace(name, "it"))
        zones = footprint(camera, self._placer.ground, hot, doubtful | np.isnan(still.values))
        within = self.start.window.slices
        if zones.unplaced_heat_deg is not None:
            true_deg = zones.unplaced_heat_deg + still.pose.yaw_deg - camera.yaw_deg
            self._remark(
                still.tags,
                f"heat to the {compass_point(true_deg)} of the drone IS NOT COUNTED, for it "
                f"is off the map or less than {SHALLOWEST_DEG:g}° below the horizon. Fly closer, "
                "or report it with --fire.",
            )
        if self._is_off_the_map(zones.hot, Window.whole(self.region.shape)):
            self._remark(still.tags, _NOT_COUNTED)
        if zones.doubtful[within].any():
            self._remark(
                still.tags,
                "ground that is warm but short of fire, or has no reading, counts as unseen and "
                "not as clear. If it burns, lower --hot-above.",
            )
        elif not (zones.clear | zones.hot)[within].any():
            self._remark(
                still.tags,
                f"no cell of the map is mostly in view and {SHALLOWEST_DEG:g}° or more below the "
                "horizon. Point the camera down, zoom out or climb.",
            )
        return _View(minute, zones.clear[within].copy(), zones.hot[within].copy())

    def _is_off_the_map(self, hot: Mask, window: Window) -> bool:
        """Whether any of this fire is. `window` is that of its grid."""
        hot = hot.copy()
        hot[window.place_of(self.start.window)] = False
        if hot.any():
            fire = Window.bounding(hot).shifted(window.corner)
            self.worked.append(shapely.box(*self.region.bounds_of(fire)))
        return bool(hot.any())

    def _judged(self, still: Still) -> tuple[Mask, Mask, list[str]]:
        values, unit, _, tags = still
        if not unit and (self.hot_above is None or (values > self.hot_above).mean() > _NEARLY_ALL):
            raise GeofireError(
                f"{tags.label} holds values {_range_of(values)}, which are no "
                "temperatures. Convert it to a float TIFF in degrees Celsius, or give the value "
                "that only fire exceeds with --hot-above."
            )
        return judge_pixels(values, tags.label, unit, not unit, self.hot_above)

    def _minute_of(self, tags: Tags) -> float | None:
        if (taken := tags.taken()) is None:
            if self.minute is None:
                raise GeofireError(f"{tags.label} has no time in its tags. {NEEDS_A_TIME}")
            self._remark(tags, "the tags give no time, so the report's own is used.")
            return self.minute
        now = latest_minute(self.start) if self.minute is None else self.minute
        minute = minute_at(taken, self.start, now + ROUNDING_MINUTES)
        is_late = minute > now + ROUNDING_MINUTES
        if is_late and now < self.start.last_minute:
            raise GeofireError(
                f"{tags.label} was taken at {taken:%Y-%m-%d %H:%M %Z}".rstrip()
                + f", minute {minute:,.0f}: in the future of this report's minute {now:.4g}. Check "
                f"the report's time, or leave the picture out. {_WRONG_CLOCK}"
            )
        if is_late or minute < -ROUNDING_MINUTES:
            when = "after the end of" if is_late else "before"
            self._remark(
                tags,
                f"taken {when} the mission that began at {self.start.time:%Y-%m-%d %H:%M}, so left "
                f"out. {_WRONG_CLOCK}",
            )
            return None
        return min(max(minute, 0.0), float(now))

    @cached_property
    def _placer(self) -> CameraPlacer:
        return CameraPlacer(self.region, self.start.base, self.launch, self._remark)

    def _remark(self, tags: Tags, remark: str) -> None:
        """Pictures that draw the same one share it."""
        self._remarks[remark].append(tags.label)


def _third_of(minute: float) -> int:
    return math.floor(_LOOKS_PER_MINUTE * minute + 1e-6)


def _range_of(values: Floats) -> str:
    known = values[~np.isnan(values)]
    return f"from {known.min():g} to {known.max():g}" if known.size else "of NaN alone"
