"""Where, when and through what lens a still was taken, from its EXIF and XMP tags."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import NamedTuple, Self

from PIL import ExifTags, Image

from data_ingest.errors import IngestError

FULL_FRAME_DIAGONAL_MM = 43.27

_ATTRIBUTE = re.compile(r"""[\w-]{1,40}:(\w+)\s*=\s*["']([^"'<]*)["']""")
_ELEMENT = re.compile(r"<[\w-]+:(\w+)>([^<]+)<")
# Despite its name, DJI's UTCAtExposure is GPS time, as measured on an M350 and a P1.
GPS_AHEAD = timedelta(seconds=18)
_STAMP = re.compile(r"(\d{4})[-:](\d\d)[-:](\d\d)[T ](.+)")
_ZENMUSE_XT_PIXEL_MM = 0.017  # The XT and XT2 state only their true focal length.
_MM_PER_FOCAL_PLANE_UNIT = {2: 25.4, 3: 10.0, 4: 1.0, 5: 0.001}
# In the order of `Pose`, each with its largest size.
_POSE_TAGS = {
    "GpsLatitude": 90,
    "GpsLongitude": 180,
    "RelativeAltitude": 5000,
    "GimbalYawDegree": 360,
    "GimbalPitchDegree": 180,
    "GimbalRollDegree": 360,
}
# Older firmware misspells the longitude.
_STAND_INS = {"GpsLatitude": ("ExifLatitude",), "GpsLongitude": ("GpsLongtitude", "ExifLongitude")}


class Pose(NamedTuple):
    latitude: float
    longitude: float
    above_launch_m: float
    yaw_deg: float  # from true north
    pitch_deg: float  # -90 is straight down
    roll_deg: float


@dataclass(frozen=True)
class Tags:
    """XMP and EXIF as one, by lower-case name."""

    label: str
    texts: Mapping[str, str]

    @classmethod
    def of(cls, label: str, exif: Image.Exif, xmp: str) -> Self:
        own = {**exif, **exif.get_ifd(ExifTags.IFD.Exif)}
        texts = {ExifTags.TAGS.get(tag, ""): str(value) for tag, value in own.items()}
        gps = exif.get_ifd(ExifTags.IFD.GPSInfo)
        for name, side, parts in (("ExifLatitude", 1, 2), ("ExifLongitude", 3, 4)):
            if side in gps and isinstance(gps.get(parts), tuple):
                degrees = sum(float(part) / 60**place for place, part in enumerate(gps[parts]))
                texts[name] = str(-degrees if gps[side] in ("S", "W") else degrees)
        texts |= dict(_ATTRIBUTE.findall(xmp) + _ELEMENT.findall(xmp))
        return cls(label, {name.lower(): text.strip(" \0\r\n\t") for name, text in texts.items()})

    def number(self, *names: str) -> float | None:
        """From the first of these that holds one."""
        for name in names:
            top, _, bottom = self.texts.get(name.lower(), "").partition("/")
            try:
                if math.isfinite(value := float(top) / float(bottom or 1)):
                    return value
            except (ValueError, ZeroDivisionError):
                continue
        return None

    def pose(self) -> Pose:
        values = []
        faults = []
        for name, most in _POSE_TAGS.items():
            values.append(value := self.number(name, *_STAND_INS.get(name, ())))
            if value is None or abs(value) > most:
                faults.append(f"no {name}" if value is None else f"a {name} of {value:g}")
        if faults:
            raise self._no_pose(f"its DJI tags have {', '.join(faults)}")
        pose = Pose(*(value or 0.0 for value in values))
        if pose[:2] == (0, 0) or self.texts.get("gpsstatus") == "Invalid":
            raise self._no_pose("the drone had no GPS fix")
        if not any(pose[3:]) and self.number("FlightYawDegree"):
            raise self._no_pose("its gimbal's angles are all 0, so they were not recorded")
        if self.is_turned_over:
            return pose._replace(yaw_deg=pose.yaw_deg + 180, roll_deg=pose.roll_deg - 180)
        return pose

    @property
    def is_turned_over(self) -> bool:
        """DJI writes some downward views with a roll of 180, for a half turn of the yaw."""
        pitch, roll = (self.number(f"Gimbal{axis}Degree") or 0 for axis in ("Pitch", "Roll"))
        return pitch < 0 and abs(abs(roll) - 180) < 10

    def _no_pose(self, cause: str) -> IngestError:
        return IngestError(
            f"{self.label} has no pose: {cause}. Give the picture with the tags that the drone "
            "wrote; or leave it out, and report what it shows with --fire and --looked."
        )

    @property
    def launch_above_sea_m(self) -> float | None:
        """It may be tens of metres out."""
        absolute, relative = self.number("AbsoluteAltitude"), self.number("RelativeAltitude")
        return None if absolute is None or relative is None else absolute - relative

    @property
    def zoom(self) -> float:
        return max(self.number("DigitalZoomRatio") or 1, 1)

    def focal_px(self, shape: tuple[int, ...]) -> float | None:
        """Before any zoom. The size is the array's, since EXIF may give that of a preview."""
        if (equivalent := self.number("FocalLengthIn35mmFilm", "FocalLengthIn35mmFormat") or 0) > 0:
            return equivalent * math.hypot(*shape) / FULL_FRAME_DIAGONAL_MM
        if (focal_mm := self.number("FocalLength") or 0) <= 0:
            return None
        unit_mm = _MM_PER_FOCAL_PLANE_UNIT.get(int(self.number("FocalPlaneResolutionUnit") or 2))
        if (pixels := self.number("FocalPlaneXResolution") or 0) > 0 and unit_mm:
            return focal_mm * pixels / unit_mm
        is_zenmuse = self.texts.get("model") in ("FLIR", "XT", "XT2")
        return focal_mm / _ZENMUSE_XT_PIXEL_MM if is_zenmuse else None

    @property
    def exposure(self) -> tuple[object, ...]:
        """The same for a picture and its conversions."""
        return self.taken(), *(self.number(name, *_STAND_INS.get(name, ())) for name in _POSE_TAGS)

    def taken(self) -> datetime | None:
        """It has no zone if the tags give none."""
        if stamp := self._stamp("UTCAtExposure"):
            return stamp.replace(tzinfo=stamp.tzinfo or UTC) - GPS_AHEAD
        original = self._stamp("DateTimeOriginal", self.texts.get("offsettimeoriginal", ""))
        created = self._stamp("CreateDate")
        # It has DJI's zone, but a converter may have written its own time there.
        is_the_same = created and created.replace(tzinfo=None) == original
        return (created if is_the_same else original) or created or self._stamp("DateTime")

    def _stamp(self, name: str, offset: str = "") -> datetime | None:
        if not (match := _STAMP.fullmatch(self.texts.get(name.lower(), ""))):
            return None
        for zone in (offset, ""):
            try:
                stamp = datetime.fromisoformat("{}-{}-{}T{}".format(*match.groups()) + zone)
            except ValueError:
                continue
            return stamp if 2000 < stamp.year < 3000 else None  # or else the clock was never set
        return None
