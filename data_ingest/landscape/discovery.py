"""Works out which band of which file is which layer."""

import operator
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations
from pathlib import Path, PurePath

from rasterio.crs import CRS

from data_ingest import limits
from data_ingest.archives import is_zip, zip_members
from data_ingest.errors import IngestError
from data_ingest.landscape.layer_names import (
    CANOPY_KINDS,
    FUEL_KINDS,
    LCP_ORDERS,
    kind_named,
    kinds_named,
)
from data_ingest.landscape.source import Source, data_bands, open_raster
from data_ingest.text.decoding import require_file

_MOST_LISTED = 8
_RASTER_SUFFIXES = (".tif", ".tiff", ".asc", ".lcp", ".img")
_KINDS = {"fuel_model": FUEL_KINDS, "elevation": ("elevation",)} | {
    kind: (kind,) for kind in CANOPY_KINDS
}
_MOST_TILE_OVERLAP = 0.6


@dataclass(frozen=True)
class Band:
    address: str
    label: str
    number: int
    kind: str | None
    alone: bool  # in its file


@dataclass(frozen=True)
class Discovery:
    sources: dict[str, list[Source]]  # by the region's variable
    unused: list[str]
    notes: list[str]


def discover(paths: Sequence[Path], named: Mapping[str, Path], crs: CRS | None) -> Discovery:
    """A layer in `named` comes from that file, and the others from `paths`."""
    found = _bands_in(*paths)
    chosen = {}
    notes: list[str] = []
    for layer in _KINDS:
        bands = _bands_in(named[layer]) if layer in named else found
        chosen[layer] = _of_layer(layer, bands)
        if layer in named and not chosen[layer]:
            chosen[layer] = _as_told(layer, named[layer], bands, notes)
    if not chosen["fuel_model"]:
        raise _no_fuel(found)
    sources = {layer: _tiles(layer, bands, crs) for layer, bands in chosen.items() if bands}
    used = {band for bands in chosen.values() for band in bands}
    return Discovery(sources, [band.label for band in found if band not in used], notes)


def option_for(layer: str) -> str:
    return "--" + layer.removesuffix("_model").replace("_", "-")


def _of_layer(layer: str, bands: list[Band]) -> list[Band]:
    by_kind = ([band for band in bands if band.kind == kind] for kind in _KINDS[layer])
    return next(filter(None, by_kind), [])


def _as_told(layer: str, path: Path, bands: list[Band], notes: list[str]) -> list[Band]:
    """The user's word stands for files of one band, whatever they are called."""
    option = option_for(layer)
    if layer == "fuel_model" and any(band.kind == "vegetation" for band in bands):
        raise _no_fuel(bands)
    if not all(band.alone for band in bands):
        raise IngestError(
            f"{path} has no band named as {option[2:]}; it has {_listing(bands)}. "
            f"Give {option} a file of one band."
        )
    notes += [
        f"{band.label} is taken for {option}, "
        f"though it is named like {band.kind.replace('_', ' ')}."
        for band in bands
        if band.kind
    ]
    return bands


def _no_fuel(bands: list[Band]) -> IngestError:
    remedy = "Download LANDFIRE's FBFM40 or FBFM13 layer, or name the file with --fuel."
    if vegetation := next((band for band in bands if band.kind == "vegetation"), None):
        return IngestError(
            f"No fuel layer was found. {vegetation.label} is LANDFIRE's existing vegetation, which "
            f"is not a fuel layer, though some of its codes look like fuel models. {remedy}"
        )
    return IngestError(
        f"No fuel layer was found{f' among {_listing(bands)}' if bands else ''}. {remedy}"
    )


def _listing(bands: list[Band]) -> str:
    labels = ", ".join(band.label for band in bands[:_MOST_LISTED])
    return f"{labels}, ..." if len(bands) > _MOST_LISTED else labels


def _tiles(layer: str, bands: list[Band], crs: CRS | None) -> list[Source]:
    sources = []
    for band in bands:
        with open_raster(band.address, band.label) as dataset:
            sources.append(Source.of(dataset, band.label, band.number, crs))
    for one, other in combinations(sources, 2):
        if one.shared_with(other) > _MOST_TILE_OVERLAP:
            raise IngestError(
                f"Both {one.label} and {other.label} give the {option_for(layer)[2:]} of the same "
                f"ground. Choose one file with {option_for(layer)}."
            )
    return sources


def _bands_in(*paths: Path) -> list[Band]:
    rasters: dict[str, PurePath] = {}
    for path in paths:
        if not (inside := dict(_rasters_in(path))):
            raise IngestError(
                f"{path} holds no raster (GeoTIFF, ASCII grid or .lcp), so no fuel or elevation. "
                "Wind records go to --wind, and vector files to --assets."
            )
        rasters |= inside
    kinds = [kinds_named(name.stem) for name in rasters.values()]
    in_every_name = reduce(operator.and_, kinds, next(iter(kinds), Counter()))
    return [band for each in rasters.items() for band in _bands_of(*each, in_every_name)]


def _rasters_in(path: Path) -> Iterator[tuple[str, PurePath]]:
    """Each raster's GDAL address and its path, as people know it."""
    if path.is_dir():
        for inside in sorted(path.rglob("*")):
            if (
                inside.is_file()
                and not inside.name.startswith(".")
                and inside.suffix.lower() in (*_RASTER_SUFFIXES, ".zip")
            ):
                yield from _rasters_in(inside)
        return
    require_file(path)
    limits.check_size(
        str(path), path.stat().st_size, limits.RASTER_BYTES, "Clip it to the ground that you need."
    )
    if is_zip(path):
        for name, address in zip_members(path, limits.UNPACKED_ZIP_BYTES).items():
            if name.lower().endswith(_RASTER_SUFFIXES):
                yield address, PurePath(path.stem, name)
    else:
        yield str(path.absolute()), path


def _bands_of(address: str, path: PurePath, in_every_name: Counter[str]) -> list[Band]:
    with open_raster(address, str(path)) as dataset:
        descriptions = [description or "" for description in dataset.descriptions]
        if len(data_bands(dataset)) == 1:
            descriptions = descriptions[:1]
    kinds = [kind_named(description) for description in descriptions]
    if len(kinds) == 1:
        # A tile may be named only by its folder.
        in_folder = kind_named(path.parent.name) if len(path.parent.name) <= 24 else None
        is_tile = any(character.isdigit() for character in path.stem) or "tile" in path.stem.lower()
        kind = kinds[0] or kind_named(path.stem, in_every_name) or (in_folder if is_tile else None)
        return [
            Band(
                address,
                f"{path.name} ({descriptions[0]})" if kinds[0] else path.name,
                1,
                kind,
                alone=True,
            )
        ]
    if len(kinds) in LCP_ORDERS and not any(kinds):
        kinds = list(LCP_ORDERS[len(kinds)])
        descriptions = ["by LCP order"] * len(kinds)
    return [
        Band(
            address,
            f"{path.name} band {number}" + (f" ({description})" if description else ""),
            number,
            kind,
            alone=False,
        )
        for number, (description, kind) in enumerate(zip(descriptions, kinds, strict=True), 1)
    ]
