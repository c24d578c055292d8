"""Fire and clear ground from thermal mosaics, and from stills that are cast onto the terrain."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from rasterio.crs import CRS
from rasterio.transform import from_origin

from data_ingest.landscape.working_grid import WorkingGrid
from data_ingest.text.decoding import require_file
from data_ingest.thermal.footprint import SHALLOWEST_DEG, footprint
from data_ingest.thermal.heat import judge_pixels
from data_ingest.thermal.mosaic import read_mosaic
from data_ingest.thermal.rays import Camera, Ground
from data_ingest.thermal.stills import Picture, Still, open_picture, pictures_in, read_still
from data_ingest.thermal.tags import Tags
from geofire.errors import GeofireError
from geofire.grid import Mask, Window
from geofire.inputs.region import RegionGrid
from geofire.live.clock import NEEDS_A_TIME, ROUNDING_MINUTES, latest_minute, minute_at
from geofire.live.sightings import SightingReader, sightings_of
from geofire.live.start_record import StartRecord
from geofire.mission.reports import AreaSeen, FireSeen
from geofire.position import Position
from geofire.settings.fleet import CAMERA_DIAGONAL_DEG
from geofire.units import ZONE_M
from maps.words import compass_point, some_of

# Assumed. What hid fire from one picture hides it from the next, so a burst is a single look.
_SAME_LOOK_MINUTES = 1 / 3
_ON_THE_GROUND_M = 3
_STRAIGHT_DOWN_DEG = -80
_NEARLY_ALL = 0.98
_LAUNCH_MAY_DIFFER_M = 45  # A drone's altitude drifts, and may be above the ellipsoid.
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
            raise GeofireError(f"No zone of the map is seen clear or hot. {' '.join(remarks)}")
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
        places = SightingReader(self.region, self.start, self.minute or 0)
        left, _, _, top = places.bounds
        transform = from_origin(left, top, ZONE_M, ZONE_M)
        grid = WorkingGrid(CRS.from_wkt(self.region.crs_wkt), transform, self.start.window.shape)
        seen, hot, notes = read_mosaic(path, grid, self.hot_above)
        if self.minute is None:
            raise GeofireError(NEEDS_A_TIME)
        if not seen.any():
            unseen = f"No zone of the map is seen clear or hot in {path}. {' '.join(notes[1:])}"
            raise GeofireError(unseen) if notes[1:] else places.off_the_map(str(path))
        self.notes += notes
        return [
            *sightings_of(AreaSeen, self.minute, seen),
            *sightings_of(FireSeen, self.minute, hot),
        ]

    def _looks(self, views: Sequence[_View]) -> Iterator[FireSeen | AreaSeen]:
        """One that soon follows another of the same ground takes its minute, and so joins it."""
        looks = list(self.earlier)
        for own_minute, clear, hot in views:
            seen = clear | hot
            same = (
                look.minute
                for look in looks
                if abs(look.minute - own_minute) < _SAME_LOOK_MINUTES
                and seen.take(look.zones).any()
            )
            minute = min(same, key=lambda each: (each > own_minute, -each), default=own_minute)
            looks += (own := list(sightings_of(AreaSeen, minute, seen)))
            yield from own
            yield from sightings_of(FireSeen, minute, hot)

    def _view(self, picture: Picture, is_one_of_many: bool) -> _View | None:
        # Whatever is wrong with an old picture on the card does not matter.
        still = None if is_one_of_many else read_still(picture)
        if (minute := self._minute_of(picture.tags)) is None:
            return None
        still = still or read_still(picture)
        if not (camera := self._camera(still)):
            return None
        name = still.tags.label
        hot, doubtful, notes = self._judged(still)
        for note in notes:
            self._remark(still.tags, note.replace(name, "it"))
        zones = footprint(camera, self._ground, hot, doubtful | np.isnan(still.values))
        within = self.start.window.slices
        if zones.unplaced_heat_deg is not None:
            true_deg = zones.unplaced_heat_deg + still.pose.yaw_deg - camera.yaw_deg
            self._remark(
                still.tags,
                f"heat to the {compass_point(true_deg)} of the drone IS NOT COUNTED, for it "
                f"is off the map or less than {SHALLOWEST_DEG:g}° below the horizon. Fly closer, "
                "or report it with --fire.",
            )
        if zones.hot.sum() > zones.hot[within].sum():
            self._remark(
                still.tags,
                "fire off the mission's map is not counted. Start anew from its perimeter.",
            )
        if zones.doubtful[within].any():
            self._remark(
                still.tags,
                "ground that is warm but short of fire, or has no reading, counts as unseen and "
                "not as clear. If it burns, lower --hot-above.",
            )
        elif not (zones.clear | zones.hot)[within].any():
            self._remark(
                still.tags,
                f"no zone of the map is mostly in view and {SHALLOWEST_DEG:g}° or more below the "
                "horizon. Point the camera down, zoom out or climb.",
            )
        return _View(minute, zones.clear[within].copy(), zones.hot[within].copy())

    def _judged(self, still: Still) -> tuple[Mask, Mask, list[str]]:
        values, unit, _, tags = still
        if not unit and (self.hot_above is None or (values > self.hot_above).mean() > _NEARLY_ALL):
            known = np.nan_to_num(values)
            raise GeofireError(
                f"{tags.label} holds values from {known.min():g} to {known.max():g}, which are no "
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

    def _camera(self, still: Still) -> Camera | None:
        pose = still.pose
        position = Position(pose.latitude, pose.longitude)
        east, north = self.region.project(position)
        under = self._ground.height(np.nan_to_num([[east, north]]))[0]
        if np.isnan(under):
            self._remark(
                still.tags, "taken off the map, so left out. Check that it is of this fire."
            )
            return None
        if (
            abs(pose.above_launch_m) < _ON_THE_GROUND_M
            and under > self._launch_m - _ON_THE_GROUND_M
        ):
            self._remark(still.tags, "taken on the ground, so left out.")
            return None
        if still.tags.is_turned_over and pose.pitch_deg > _STRAIGHT_DOWN_DEG:
            self._remark(
                still.tags,
                "a roll of 180° is taken for a half turn of the yaw, as DJI writes it. If the "
                "camera was upside down, all that it shows IS MISPLACED.",
            )
        height = self._launch_m + pose.above_launch_m
        launch = "--launch" if self.launch else "the base"
        remedy = "If the drone took off elsewhere, give that place with --launch."
        if height <= under:
            raise GeofireError(
                f"{still.tags.label} was taken {pose.above_launch_m:.0f} m above its launch, which "
                f"from {launch} is {under - height:.0f} m under the ground. {remedy}"
            )
        stated = still.tags.launch_above_sea_m
        if stated is not None and abs(stated - self._launch_m) > _LAUNCH_MAY_DIFFER_M:
            way = "higher" if stated > self._launch_m else "lower"
            self._remark(
                still.tags,
                f"all that it shows MAY BE MISPLACED, for the tags put the launch far {way} than "
                f"{launch}, at {self._launch_m:,.0f} m. {remedy} Withdraw this report first.",
            )
        elif not self.launch:
            self._remark(
                still.tags, f"heights count from the base, at {self._launch_m:,.0f} m. {remedy}"
            )
        shape = still.values.shape
        if (focal_px := still.tags.focal_px(shape)) is None:
            focal_px = math.hypot(*shape) / 2 / math.tan(math.radians(CAMERA_DIAGONAL_DEG / 2))
            self._remark(
                still.tags,
                "the tags give no lens, so that of the drone's profile is used, which sees "
                f"{CAMERA_DIAGONAL_DEG:g}° across the diagonal.",
            )
        return Camera(
            (east, north, height),
            pose.yaw_deg - self._grid_north_deg,
            pose.pitch_deg,
            pose.roll_deg,
            focal_px * still.tags.zoom,
            shape,
        )

    @cached_property
    def _ground(self) -> Ground:
        elevation = self.region.values("elevation", Window.whole(self.region.shape))
        return Ground(elevation.astype(float), self.region.point((0, 0)))

    @cached_property
    def _grid_north_deg(self) -> float:
        return self.region.grid_north_deg(self.start.position)

    @cached_property
    def _launch_m(self) -> float:
        launch = self.launch or self.start.base
        height = self._ground.height(np.nan_to_num([self.region.project(launch)]))[0]
        if np.isnan(height):
            raise GeofireError(
                f"The mission has no elevation at the launch, {launch}, from which a picture's "
                "height counts. Give a place on its map at the same elevation with --launch."
            )
        return float(height)

    def _remark(self, tags: Tags, remark: str) -> None:
        """Pictures that draw the same one share it."""
        self._remarks[remark].append(tags.label)
