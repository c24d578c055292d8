"""Places the camera of a still over a mission's terrain, and says what that assumes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from data_ingest.thermal.rays import Camera, Ground
from data_ingest.thermal.stills import Still
from data_ingest.thermal.tags import Tags
from geofire.errors import GeofireError
from geofire.grid import Window
from geofire.incident.region import RegionGrid
from geofire.position import Position
from geofire.settings.fleet import CAMERA_DIAGONAL_DEG

_ON_THE_GROUND_M = 3
_STRAIGHT_DOWN_DEG = -80
_LAUNCH_MAY_DIFFER_M = 45  # A drone's altitude drifts, and may be above the ellipsoid.
_OTHER_LAUNCH = "If the drone took off elsewhere, give that place with --launch."


def ground_of(region: RegionGrid) -> Ground:
    elevation = region.values("elevation", Window.whole(region.shape))
    return Ground(elevation.astype(float), region.point((0, 0)))


@dataclass(frozen=True)
class CameraPlacer:
    region: RegionGrid
    base: Position
    launch: Position | None
    remark: Callable[[Tags, str], None]

    @cached_property
    def ground(self) -> Ground:
        return ground_of(self.region)

    def camera_of(self, still: Still) -> Camera | None:
        """None if the picture is to be left out."""
        values, _, pose, tags = still
        position = Position(pose.latitude, pose.longitude)
        under_m = self._height_at(position)
        if math.isnan(under_m):
            self.remark(tags, "taken off the map, so left out. Check that it is of this fire.")
            return None
        height_m = self._launch_m + pose.above_launch_m
        if (
            abs(pose.above_launch_m) < _ON_THE_GROUND_M
            and height_m < under_m + 2 * _ON_THE_GROUND_M
        ):
            self.remark(tags, "taken on the ground, so left out.")
            return None
        if height_m <= under_m:
            raise GeofireError(
                f"{tags.label} was taken {pose.above_launch_m:.0f} m above its launch, which from "
                f"{self._launch_name} is {under_m - height_m:.0f} m under the ground. "
                + _OTHER_LAUNCH
            )
        self._check_the_launch(tags)
        if tags.is_turned_over and pose.pitch_deg > _STRAIGHT_DOWN_DEG:
            self.remark(
                tags,
                "a roll of 180° is taken for a half turn of the yaw, as DJI writes it. If the "
                "camera was upside down, all that it shows IS MISPLACED.",
            )
        return Camera(
            (*self.region.project(position), height_m),
            pose.yaw_deg - self.region.grid_north_deg(position),
            pose.pitch_deg,
            pose.roll_deg,
            tags.zoom * (tags.focal_px(values.shape) or self._usual_focal_px(still)),
            values.shape,
        )

    def _height_at(self, position: Position) -> float:
        return float(self.ground.height(np.nan_to_num([self.region.project(position)]))[0])

    @property
    def _launch_name(self) -> str:
        return "--launch" if self.launch else "the base"

    @cached_property
    def _launch_m(self) -> float:
        launch = self.launch or self.base
        if math.isnan(height_m := self._height_at(launch)):
            raise GeofireError(
                f"The mission has no elevation at the launch, {launch}, from which a picture's "
                "height counts. Give a place on its map at the same elevation with --launch."
            )
        return height_m

    def _check_the_launch(self, tags: Tags) -> None:
        stated_m = tags.launch_above_sea_m
        assumed = f"{self._launch_name}, at {self._launch_m:,.0f} m. {_OTHER_LAUNCH}"
        if stated_m is not None and abs(stated_m - self._launch_m) > _LAUNCH_MAY_DIFFER_M:
            way = "higher" if stated_m > self._launch_m else "lower"
            self.remark(
                tags,
                f"all that it shows MAY BE MISPLACED, for the tags put the launch far {way} than "
                f"{assumed} Withdraw this report first.",
            )
        elif not self.launch:
            self.remark(tags, f"heights count from {assumed}")

    def _usual_focal_px(self, still: Still) -> float:
        self.remark(
            still.tags,
            "the tags give no lens, so that of the drone's profile is used, which sees "
            f"{CAMERA_DIAGONAL_DEG:g}° across the diagonal.",
        )
        return math.hypot(*still.values.shape) / 2 / math.tan(math.radians(CAMERA_DIAGONAL_DEG / 2))
