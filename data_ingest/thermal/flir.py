"""The temperatures in a FLIR R-JPEG. The layout is that of ExifTool's FLIR tag tables."""

import io
import struct
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from data_ingest.landscape.source import Grid
from data_ingest.thermal.heat import HOTTEST_FLAME_K

SEGMENT_START = b"FLIR\0"

_SEGMENT_HEAD = 8
_RAW_IMAGE = 1
_CAMERA = 32
_ENTRY_BYTES = 32
_PIXELS_START = 32
_R1_B_F_AT = 0x58
_O_R2_AT = 0x308
_ZERO_C = 273.15


def flir_celsius(segments: Sequence[bytes]) -> Grid:
    """Of a black body, with no allowance for the air. Raises ValueError if they are damaged."""
    block = b"".join(segment[_SEGMENT_HEAD:] for segment in segments)
    try:
        records = _records(block)
        counts = _counts(records[_RAW_IMAGE])
        camera = records[_CAMERA]
        r1, b, f = struct.unpack_from(f"{_order(camera)}3f", camera, _R1_B_F_AT)
        o, r2 = struct.unpack_from(f"{_order(camera)}if", camera, _O_R2_AT)
    except (struct.error, KeyError) as error:
        raise ValueError("a record is missing") from error
    if not (r1 > 0 and r2 > 0 and b > 0 and np.isfinite(f)):
        raise ValueError("no calibration")
    signal = np.maximum(np.arange(2**16) + float(o), 1e-9)
    # Counts beyond the end of the curve are as hot as any flame.
    exponent = np.maximum(r1 / (r2 * signal) + f, np.exp(b / HOTTEST_FLAME_K))
    return np.asarray((b / np.log(exponent) - _ZERO_C).astype(np.float32)[counts])


def _records(block: bytes) -> dict[int, bytes]:
    # Drones write the header little-endian, and handheld cameras big-endian.
    order = "<" if 100 <= struct.unpack_from("<I", block, 20)[0] < 200 else ">"
    first, count = struct.unpack_from(f"{order}II", block, 24)
    entries = (
        struct.unpack_from(f"{order}H10xII", block, first + number * _ENTRY_BYTES)
        for number in range(count)
    )
    return {kind: block[start : start + size] for kind, start, size in entries}


def _order(record: bytes) -> str:
    """Each begins with the number 2."""
    return "<" if record[:1] == b"\2" else ">"


def _counts(record: bytes) -> NDArray[np.uint16]:
    width, height = struct.unpack_from(f"{_order(record)}HH", record, 2)
    pixels = record[_PIXELS_START:]
    if pixels.startswith(b"\x89PNG"):
        counts = np.asarray(Image.open(io.BytesIO(pixels))).astype(np.uint16)
        # Most cameras swap the bytes of each pixel. The right order is the smoother.
        return min(counts, counts.byteswap(), key=lambda each: abs(np.diff(each * 1.0)).mean())
    return np.frombuffer(pixels, f"{_order(record)}u2", width * height).reshape(height, width)
