"""Made-up thermal stills with DJI's tags."""

import numpy as np
from PIL import ExifTags, Image

from builders import PLACE

SHAPE = (512, 640)
LENS = {ExifTags.Base.FocalLengthIn35mmFilm: 40}
POSE = {
    "GpsLatitude": PLACE[0],
    "GpsLongitude": PLACE[1],
    "RelativeAltitude": "+120.000",
    "GimbalYawDegree": "+30.00",
    "GimbalPitchDegree": "-60.00",
    "GimbalRollDegree": "+0.00",
}


def packet(**tags):
    own = "\n".join(f'drone-dji:{key}="{text}"' for key, text in tags.items() if text is not None)
    return f'<x:xmpmeta><rdf:Description xmlns:drone-dji="dji" {own}/></x:xmpmeta>'.encode()


def ground(*hot):
    """In degrees Celsius, with a patch of fire at each row and column."""
    values = np.random.default_rng(0).normal(25, 3, SHAPE).astype(np.float32)
    for row, col in hot:
        values[max(row - 2, 0) : row + 2, max(col - 2, 0) : col + 2] = 480
    return values


def write_still(path, values=None, time="15:05:00", exif=LENS, xmp=None, **tags):
    """A tag of None is left out."""
    path.parent.mkdir(exist_ok=True)
    own = exif | {ExifTags.Base.XMLPacket: xmp or packet(**POSE | tags)}
    if time:
        own[ExifTags.Base.DateTimeOriginal] = f"2025:08:15 {time}"
    Image.fromarray(ground() if values is None else values).save(path, tiffinfo=own)
    return path
