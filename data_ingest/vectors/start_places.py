"""The user's places where a fire might start, with their weights and their own columns."""

import json
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from data_ingest.errors import IngestError
from data_ingest.text.columns import Wanted, choose_for_each_layer
from data_ingest.text.table import Table
from data_ingest.vectors.features import Features, joined_table, layers_in, made_valid
from data_ingest.vectors.gis_files import Layer
from data_ingest.vectors.own_columns import typed_cells

_WEIGHT = Wanted("weight", ["^((start|ignition) )?weight(s|ing)?$"])
_HEAVIEST = 1e12


@dataclass(frozen=True, eq=False)
class StartPlaces:
    """A row for each of the file's, even one that has no position."""

    shapes: gpd.GeoSeries  # in WGS 84
    names: list[str]
    weights: NDArray[np.float64] | None
    columns: pd.DataFrame  # with their types
    as_written: pd.DataFrame  # the same, but a table's numbers keep their own digits
    notes: list[str]


def read_start_places(path: Path) -> StartPlaces:
    notes: list[str] = []
    layers = layers_in(path, None, notes, track_points=False)
    shapes = np.array([shape for layer in layers for shape in layer.shapes], object)
    shapes[shapely.is_empty(shapes)] = None
    if shapely.is_missing(shapes).all():
        raise IngestError(f"{path} holds no points, lines or polygons. Check it in your GIS.")
    table = joined_table(layers, str(path))
    features = Features(gpd.GeoSeries(made_valid(shapes, path), crs=4326), table, notes)
    typed, written = (
        pd.concat(frames, ignore_index=True) for frames in zip(*map(_columns, layers), strict=True)
    )
    weights = _weights(table, notes)
    return StartPlaces(features.shapes, features.names, weights, typed, written, notes)


def _weights(table: Table, notes: list[str]) -> NDArray[np.float64] | None:
    if not (keys := choose_for_each_layer(table, _WEIGHT, notes, _WEIGHT.among(table))):
        return None
    weights = table.with_column(keys[0], table.merged(keys)).numbers(keys[0])
    if (is_wrong := (weights < 0) | (weights > _HEAVIEST)).any():
        raise table.error(
            int(is_wrong.argmax()), f"the weight must be a number from 0 to {_HEAVIEST:g}"
        )
    if blank := int(np.isnan(weights).sum()):
        notes.append(
            f"In {Path(table.name).name}, a missing weight is taken as 1 ({blank:,} of the rows)."
        )
    return np.nan_to_num(weights, nan=1.0)


def _columns(layer: Layer) -> tuple[pd.DataFrame, pd.DataFrame]:
    rows = pd.RangeIndex(len(layer.shapes))
    if (frame := layer.attributes) is not None:
        typed = pd.DataFrame({title: _storable(frame[title]) for title in frame}, rows)
        return typed, typed
    written: dict[str, list[str]] = {}
    for key, title in layer.table.titles.items():
        titles = (f"{title} ({number})" if number > 1 else title for number in count(1))
        written[next(each for each in titles if each not in written)] = layer.table.cells[key]
    columns = {title: pd.array(typed_cells(cells)) for title, cells in written.items()}
    return pd.DataFrame(columns, rows), pd.DataFrame(written, rows)


def _storable(column: pd.Series) -> Any:
    """Whole numbers are read as reals if some are missing, and a GeoPackage holds no lists."""
    if column.dtype.kind == "f" and column.isna().any():
        column = column.convert_dtypes()
    elif column.dtype == object:
        column = column.map(_as_json_if_nested)
    return column.array


def _as_json_if_nested(cell: Any) -> Any:
    cell = cell.tolist() if isinstance(cell, np.ndarray) else cell
    is_nested = isinstance(cell, list | dict)
    return json.dumps(cell, ensure_ascii=False, default=str) if is_nested else cell
