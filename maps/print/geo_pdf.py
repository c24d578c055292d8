"""Makes a PDF geospatial, by the viewport and measure dictionaries of ISO 32000-2."""

import io
from collections.abc import Iterable
from pathlib import Path

import pyproj
from pypdf import PdfWriter
from pypdf.generic import (
    ArrayObject,
    DictionaryObject,
    FloatObject,
    NameObject,
    NumberObject,
    PdfObject,
    TextStringObject,
)

Box = tuple[float, float, float, float]  # left, bottom, right and top

_CORNERS = ((0, 0), (0, 1), (1, 1), (1, 0))


def write_placed(pdf: bytes, frame: Box, ground: Box, crs: str, path: Path) -> None:
    """`frame`, in points on the first page, shows `ground`, in `crs`."""
    to_degrees = pyproj.Transformer.from_crs(crs, 4326).transform
    places = [to_degrees(ground[2 * across], ground[1 + 2 * up]) for across, up in _CORNERS]
    own = pyproj.CRS(crs)
    system = _entries("PROJCS", WKT=TextStringObject(own.to_wkt("WKT1_ESRI")))
    if code := own.to_epsg(min_confidence=100):
        system[NameObject("/EPSG")] = NumberObject(code)
    measure = _entries(
        "Measure",
        Subtype=NameObject("/GEO"),
        Bounds=_numbers(*_CORNERS),
        LPTS=_numbers(*_CORNERS),
        GPTS=_numbers(*places),
        GCS=system,
    )
    viewport = _entries(
        "Viewport", Name=TextStringObject("Map"), BBox=_numbers(frame), Measure=measure
    )
    writer = PdfWriter(clone_from=io.BytesIO(pdf))
    writer.pdf_header = "%PDF-1.7"
    writer.pages[0][NameObject("/VP")] = ArrayObject([viewport])
    writer.write(path)


def _entries(kind: str, **entries: PdfObject) -> DictionaryObject:
    typed = {"Type": NameObject(f"/{kind}"), **entries}
    return DictionaryObject({NameObject(f"/{key}"): value for key, value in typed.items()})


def _numbers(*groups: Iterable[float]) -> ArrayObject:
    return ArrayObject(FloatObject(number) for group in groups for number in group)
