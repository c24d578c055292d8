"""Fire stations and air bases, with the units that each can send."""

import re
from collections import Counter
from pathlib import Path

import numpy as np
import shapely
import xarray as xr
from rasterio.crs import CRS

from data_ingest.errors import IngestError
from data_ingest.region_file import bounds_of, without_layer
from data_ingest.text.columns import Wanted, choose_for_each_layer
from data_ingest.text.titles import words_of
from data_ingest.vectors.features import Features, read_features

_FARTHEST_M = 250_000
_MOST_UNITS = 100
# By profile: the words for it, and the codes of the Forest Service's WFIPS. The first fit counts.
_PROFILES = {
    "helitack": "helitack( crew)?|heli",
    "type-1": "(helicopter )?type (1|i)( helicopter)?|hel 1",
    "type-2": "(helicopter )?type (2|ii)( helicopter)?|hel 2|helicopters?|helibase",
    "type-3": "(helicopter )?type (3|iii)( helicopter)?|hel 3",
    "single-engine": "single engine( air ?tanker| tanker)?|seat",
    "s-2t": "s 2 t?|s 2",
    "large": "large( air ?tanker| tanker)?|air ?tanker|lat|att",
    "dozer": "(type \\w+ )?(bull)?dozers?( type \\w+)?|dzr( \\d)?",
    "engine": "(type \\w+ )?((fire |brush )?engine|brush truck)s?( type \\w+)?"
    "|en \\d+|(fire )?station|",
    "hand-crew": "(type \\w+ )?(hand ?|hotshot |ia )?crews?|hotshots?|crw",
}
_BUILDS_NO_LINE = "wt|(water )?tenders?"
_NAME = Wanted(
    "name",
    ["name", "station|base|location", "[a-z]+name", "title|label"],
    never="id|no|number|type|address|count|lat[a-z]*|lon[a-z]*",
    lesser="unit|resource|agency|county|state|city|owner|chief|department|dept",
    rather=["station", "name"],
)
_TYPE = Wanted("type", ["type|profile|kind", "resource|unit|apparatus"], rather=["type|profile"])
_COUNT = Wanted("count", ["count|quantity|qty", "^(units|engines|number of [a-z]+)$"])


def with_stations(region: xr.Dataset, path: Path, crs: CRS | None) -> xr.Dataset:
    """They replace any that it has. A row of the file is one kind of unit at one station."""
    features = read_features(path, crs)
    if (shapely.get_dimensions(features.shapes.values) == 1).any():
        raise IngestError(f"{path} holds lines, and stations are points. Are these the --roads?")
    first = features.shapes.iloc[0].centroid
    features = features.to_crs(region["spatial_ref"].attrs["crs_wkt"])
    notes = list(features.notes)
    is_near = shapely.dwithin(features.shapes, shapely.box(*bounds_of(region)), _FARTHEST_M)
    if not is_near.any():
        raise IngestError(
            f"No station of {path} is within {_FARTHEST_M / 1000:.0f} km of the region; the first "
            f"is at {first.y:.4f}, {first.x:.4f}. Check the order and signs of its coordinates."
        )
    table = features.table
    rivals = [key for key in _NAME.among(table) if not _is_a_position(table.cells[key])]
    names = table.merged(choose_for_each_layer(table, _NAME, notes, rivals))
    names = [
        " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", name).split()) or f"Station {number}"
        for number, name in enumerate(names, 1)
    ]
    if far := sorted(set(np.array(names)[~is_near].tolist())):
        notes.append(
            f"Stations of {path.name} over {_FARTHEST_M / 1000:.0f} km from the region are left "
            f"out: {', '.join(far[:3])}" + f" and {len(far) - 3:,} more" * (len(far) > 3) + "."
        )
    features, names = features.where(np.asarray(is_near)), np.array(names, object)[is_near]
    profiles = np.array(_profiles(features, notes), object)
    counts = _counts(features, notes)
    is_kept = (profiles != "") & (counts > 0)
    if not is_kept.any():
        raise IngestError(f"{path} has no unit that can be sent. Check its types and counts.")
    places = shapely.get_coordinates(shapely.centroid(features.shapes))[is_kept]
    return (
        without_layer(region, "station")
        .assign(
            station_name=("station", names[is_kept]),
            station_x=("station", places[:, 0]),
            station_y=("station", places[:, 1]),
            station_type=("station", profiles[is_kept]),
            station_count=("station", counts[is_kept].astype(np.int16)),
        )
        .assign_attrs(stations_source=path.name, stations_notes="\n".join(notes))
    )


def _is_a_position(cells: list[str]) -> bool:
    return all(re.search(r"\d\.\d.*\d\.\d", cell) for cell in cells if cell)


def profile_of(cell: str) -> str:
    words = words_of(cell)
    return next((each for each, said in _PROFILES.items() if re.fullmatch(said, words)), "")


def _profiles(features: Features, notes: list[str]) -> list[str]:
    """Empty for a unit that is left out."""
    table = features.table
    rivals = _TYPE.among(table)
    # A column of nothing but "fire station" and the like describes the building.
    of_units = [
        key
        for key in rivals
        if any(
            cell and profile_of(cell) and "station" not in cell.lower() for cell in table.cells[key]
        )
        or any(re.fullmatch(_BUILDS_NO_LINE, words_of(cell)) for cell in table.cells[key])
    ]
    cells = table.merged(choose_for_each_layer(table, _TYPE, notes, of_units))
    if not of_units:
        notes.append(
            f"{features.file_name} has no column that names kinds of unit, so each of its "
            f"{len(table):,} rows is taken to send one engine. Add the columns type and count."
        )
    profiles = [profile_of(cell) for cell in cells]
    left_out = Counter(cell for cell, profile in zip(cells, profiles, strict=True) if not profile)
    if tenders := sum(
        left_out.pop(cell)
        for cell in list(left_out)
        if re.fullmatch(_BUILDS_NO_LINE, words_of(cell))
    ):
        notes.append(
            f"Water tenders build no line, so {tenders} rows of {features.file_name} are left out."
        )
    if left_out:
        notes.append(
            f"Units of unknown type in {features.file_name} are left out: "
            f"{', '.join(repr(each[:30]) for each in list(left_out)[:6])}. "
            f"The types are {', '.join(_PROFILES)}."
        )
    return profiles


def _counts(features: Features, notes: list[str]) -> np.ndarray:
    table = features.table
    counts = np.full(len(table), np.nan)
    for key in choose_for_each_layer(table, _COUNT, notes, _COUNT.among(table)):
        counts = np.where(np.isnan(counts), table.numbers(key), counts)
    counts[np.isnan(counts)] = 1
    if (is_wrong := ~np.isin(counts, range(_MOST_UNITS + 1))).any():
        raise table.error(
            int(is_wrong.argmax()), f"the count must be a whole number from 0 to {_MOST_UNITS}"
        )
    return counts
