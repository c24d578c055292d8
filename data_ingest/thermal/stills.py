"""A drone's single thermal pictures: finding them, and reading their values and tags."""

import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from PIL import ExifTags, Image, JpegImagePlugin

from data_ingest.errors import IngestError
from data_ingest.landscape.source import Grid, data_bands, open_raster
from data_ingest.text.titles import says
from data_ingest.thermal import flir
from data_ingest.thermal.heat import COLDEST, HOTTEST_FLAME_K
from data_ingest.thermal.tags import Pose, Tags

Kind = Literal["tiff", "counts", "flir", "dji", "photo", "mosaic"]

_SUFFIXES = (".tif", ".tiff", ".jpg", ".jpeg")
_TIFF_STARTS = (b"II*\0", b"MM\0*")
_GEO_KEYS = 34735
_FLOATS = 3  # as a TIFF's sample format
_FILL_SHARE = 0.01  # of the pixels; no more than this read exactly 0 by chance
_FEWEST_RAW_BYTES = 100_000  # in APP3, of a picture that holds DJI's counts
_MOST_PIXELS = 25_000_000
_UNIT_WORDS = {"c": "(temp|deg) ?c|celsius", "f": "(temp|deg) ?f|fahrenheit"}
_GROUND_IN_KELVIN = (200, 343)


class Still(NamedTuple):
    values: Grid  # NaN where there is none
    unit: str  # "c", "k" or "f"; "" for counts
    pose: Pose
    tags: Tags


class Picture(NamedTuple):
    """A file, as far as its head tells."""

    path: Path
    kind: Kind
    tags: Tags
    flir_segments: tuple[bytes, ...] = ()


def pictures_in(folder: Path) -> tuple[list[Picture], list[str]]:
    """The thermal ones, in its subfolders too; and a note on the others."""
    found = [open_picture(path) for path in _files_in(folder, set())]
    converted = {each.tags.exposure for each in found if each.kind == "tiff"}
    photos = [each.path.name for each in found if each.kind == "photo"]
    thermal = [
        each
        for each in found
        if each.kind != "photo"
        and not (each.kind in ("dji", "counts") and each.tags.exposure in converted)
    ]
    if not thermal:
        raise IngestError(
            f"{folder} holds no thermal pictures{', only colour ones' * bool(photos)}. "
            "Give TIFFs of temperatures, or FLIR R-JPEGs."
        )
    note = f"Colour pictures with no temperatures are left out: {len(photos)}, such as "
    return thermal, [f"{note}{name}." for name in photos[:1]]


def _files_in(folder: Path, visited: set[Path]) -> Iterator[Path]:
    visited.add(folder.resolve())
    with _explaining(folder):
        paths = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    for path in paths:
        if path.is_dir() and path.resolve() not in visited:
            yield from _files_in(path, visited)
        elif path.suffix.lower() in _SUFFIXES and not path.is_dir():
            yield path


def open_picture(path: Path) -> Picture:
    """What is no still is taken for a mosaic, whose reader says what is wrong with it."""
    with _explaining(path), path.open("rb") as file:
        start = file.read(4)
        file.seek(0)
        exif = Image.Exif()
        if start in _TIFF_STARTS:
            exif.load_from_fp(file)
            packet = exif.get(ExifTags.Base.XMLPacket, b"")
            tags = Tags.of(path.name, exif, _as_text(packet))
            if "drone-dji" not in _as_text(packet) or _GEO_KEYS in exif:
                return Picture(path, "mosaic", tags)
            if exif.get(ExifTags.Base.SamplesPerPixel, 1) > 2:
                return Picture(path, "photo", tags)
            is_float = _FLOATS in np.ravel(exif.get(ExifTags.Base.SampleFormat, 1))
            return Picture(path, "tiff" if is_float else "counts", tags)
        if not start.startswith(b"\xff\xd8"):
            return Picture(path, "mosaic", Tags(path.name, {}))
        jpeg = JpegImagePlugin.JpegImageFile(file)
        segments = [data for _, data in jpeg.applist]
        packet = b"".join(data for data in segments if data.startswith(b"http://ns.adobe.com/"))
        tags = Tags.of(path.name, jpeg.getexif(), _as_text(packet))
    if own := tuple(data for data in segments if data.startswith(flir.SEGMENT_START)):
        return Picture(path, "flir", tags, own)
    raw_bytes = sum(len(data) for name, data in jpeg.applist if name == "APP3")
    if tags.texts.get("imagesource") == "InfraredCamera" or (
        raw_bytes > _FEWEST_RAW_BYTES and "imagesource" not in tags.texts
    ):
        return Picture(path, "dji", tags)
    is_grey_map = jpeg.mode == "L" and not tags.texts.get("make")
    return Picture(path, "mosaic" if is_grey_map else "photo", tags)


def read_still(picture: Picture) -> Still:
    path = picture.path
    if picture.kind == "dji":
        raise IngestError(
            f"{path} is DJI's own R-JPEG, whose counts only DJI's calibration turns into "
            "temperatures. Convert it to a float TIFF in degrees Celsius that keeps its XMP tags, "
            "with the DJI Thermal SDK or a tool such as dji-thermal-cli, and report that."
        )
    if picture.kind == "photo":
        raise IngestError(
            f"{path} is a colour picture with no temperatures. Give a radiometric one, "
            "or report what it shows with --fire."
        )
    pose = picture.tags.pose()
    if picture.kind == "flir":
        with _explaining(path):
            values, unit = flir.flir_celsius(picture.flir_segments), "c"
    else:
        values, unit = _tiff_values(path)
    values[values < COLDEST] = np.nan
    return Still(values, unit, pose, picture.tags)


def _tiff_values(path: Path) -> tuple[Grid, str]:
    with open_raster(str(path), str(path)) as dataset:
        if dataset.width * dataset.height > _MOST_PIXELS or len(data_bands(dataset)) > 1:
            raise IngestError(
                f"{path} is no single thermal frame. Export one band of temperatures, at the "
                "sensor's own size."
            )
        stored = dataset.read(1, masked=True)
        stated = f"{dataset.units[0] or ''} {path.stem}"
    values = stored.astype(np.float32).filled(np.nan)
    values[values == np.inf] = HOTTEST_FLAME_K
    sample = values[::8, ::8]
    known = sample[sample > 0]
    coolest = np.percentile(known, 2) if known.size else 0
    is_a_scale = not ((values > 1) | (values < 0)).any()
    if stored.dtype.kind != "f" or coolest > HOTTEST_FLAME_K or is_a_scale:
        return values, ""
    values[values > 2 * HOTTEST_FLAME_K] = np.nan  # a fill, in any of the units
    if (sample == 0).mean() > _FILL_SHARE:
        values[values == 0] = np.nan
    for unit, words in _UNIT_WORDS.items():
        if says(stated, words):
            return values, unit
    if _GROUND_IN_KELVIN[0] < coolest < _GROUND_IN_KELVIN[1]:
        return np.where(values > 0, values, np.nan), "k"
    return values, "c"


def _as_text(packet: bytes | str | tuple[bytes | int, ...]) -> str:
    if isinstance(packet, tuple):
        packet = b"".join(bytes([part]) if isinstance(part, int) else part for part in packet)
    return packet if isinstance(packet, str) else packet.decode("utf-8", "replace")


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Pillow warns of each odd tag.
            yield
    except PermissionError as error:
        raise IngestError(f"{path} may not be read. Check its permissions.") from error
    except (OSError, ValueError, SyntaxError, TypeError, OverflowError, struct.error) as error:
        raise IngestError(
            f"{path} is damaged or cut off. Copy it from the drone again, or leave it out."
        ) from error
