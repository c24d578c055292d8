"""The features of a file, with their attributes as text."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray
from rasterio.crs import CRS

from data_ingest import limits
from data_ingest.errors import IngestError
from data_ingest.text.amounts import VALUE_REMARK
from data_ingest.text.clock_columns import CLOCK_REMARK
from data_ingest.text.decoding import require_file
from data_ingest.text.sheets import is_workbook
from data_ingest.text.table import Table
from data_ingest.vectors.gis_files import LAYER, Layer, is_geodatabase, read_layers
from data_ingest.vectors.plain_copy import is_gzipped, suffix_by_content
from data_ingest.vectors.point_tables import read_point_tables

INCIDENT = "(incident|fire) ?name|^(poly )?incident( ?n[a-z]*)?$"  # A shapefile cuts titles short.
NWCG_CATEGORY = "feature ?cat[a-z]*"

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xls", ".ods")
_NAME = ("name", "title", "label", "[a-z]+name")
_NOT_A_NAME = "(file|layer|folder|user|owner|county|state|city|road|street|field) ?name"
_KIND = NWCG_CATEGORY, "^(feature |line |fire )?(category|type|kind)$"
_TELLING = f"{CLOCK_REMARK}|{VALUE_REMARK}"
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]+")
_MOST_LISTED = 4


@dataclass(frozen=True, eq=False)
class Features:
    shapes: gpd.GeoSeries  # valid, and in WGS 84 until they are projected
    table: Table  # with a row for each
    notes: list[str]

    def __len__(self) -> int:
        return len(self.shapes)

    @property
    def file_name(self) -> str:
        return Path(self.table.name).name

    @property
    def name_columns(self) -> list[str]:
        return self.table.titled(*_NAME, but_not=_NOT_A_NAME)

    @property
    def names(self) -> list[str]:
        """Empty for those that have none."""
        return [_CONTROLS.sub(" ", name).strip() for name in self.table.merged(self.name_columns)]

    @property
    def labels(self) -> list[list[str]]:
        """Of each, whatever says what it is: its category, its own name, and its layer."""
        table = self.table
        names = [key for key in self.name_columns if key not in table.titled(INCIDENT)]
        columns = (*table.titled(*_KIND), *names, *table.titled("^(layer|folder)$"))
        rows = zip(*(table.cells[key] for key in columns), table.text(LAYER).tolist(), strict=True)
        return [list(filter(None, row)) for row in rows]

    def to_crs(self, wkt: str) -> "Features":
        return replace(self, shapes=self.shapes.to_crs(wkt))

    def where(self, keep: NDArray[np.bool_]) -> "Features":
        return Features(
            self.shapes[keep].reset_index(drop=True), self.table.where(keep), self.notes
        )

    def listed(self, chosen: NDArray[np.bool_]) -> str:
        """The first few, by name and category or else by number."""
        table = self.table
        names = self.names
        kinds = table.merged(table.titled(*_KIND))
        rows = np.flatnonzero(chosen).tolist()
        said = []
        for row in rows[:_MOST_LISTED]:
            label = ": ".join(filter(None, (names[row][:40], kinds[row][:40])))
            label = label or table.cells[LAYER][row]
            said.append(repr(label) if label else f"{table.row_word} {table.line_numbers[row]}")
        return ", ".join(said) + f" and {len(rows) - len(said):,} more" * (len(rows) > len(said))

    def with_note(self, note: str) -> "Features":
        return replace(self, notes=[*self.notes, note])


def read_features(path: Path, crs: CRS | None = None, *, track_points: bool = False) -> Features:
    """Those of every layer or sheet. `crs` is for files that have none.

    A GPX track is a line; with `track_points` it is its points, which have their own times.
    """
    notes: list[str] = []
    layers = layers_in(path, crs, notes, track_points)
    shapes = np.array([shape for layer in layers for shape in layer.shapes], object)
    has_shape = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes))
    if not has_shape.any():
        raise IngestError(f"{path} holds no points, lines or polygons. Check it in your GIS.")
    table = joined_table(layers, str(path))
    # CalTopo lists its folders among the features.
    folders = dict(zip(table.text("id").tolist(), table.text("title").tolist(), strict=True))
    if "folderid" in table.cells:
        table = table.with_column(
            LAYER, [each and folders.get(each, "") for each in table.cells["folderid"]]
        )
    if (is_lost := ~has_shape & (table.text("class") != "Folder")).any():
        lost = Features(gpd.GeoSeries(shapes), table, []).listed(is_lost)
        notes.append(f"Features of {path.name} that have no position are left out: {lost}.")
    if len(remarks := {tuple(each.table.remarks_on(_TELLING)) for each in layers}) > 1:
        first = next(line for each in sorted(remarks) for line in each)
        notes.append(
            f"Remarks like {first.strip(',')!r} are not on every sheet of {path.name}, so times "
            "and values are taken without them. Put them in the columns' titles."
        )
    valid = made_valid(shapes[has_shape], path)
    return Features(gpd.GeoSeries(valid, crs=4326), table.where(has_shape), notes)


def made_valid(shapes: NDArray[np.object_], path: Path) -> NDArray[np.object_]:
    flat = shapely.force_2d(shapes)
    if not np.isfinite(shapely.get_coordinates(flat)).all():
        raise IngestError(
            f"{path} has a coordinate that is no number, or that its coordinate system cannot "
            "place. Correct it in your GIS."
        )
    # By the usual method, ground that an outline covers twice would become a hole.
    return np.asarray(shapely.make_valid(flat, method="structure"))


def layers_in(path: Path, crs: CRS | None, notes: list[str], track_points: bool) -> list[Layer]:
    """Of a GIS file, or the sheets of a table."""
    if not is_geodatabase(path):
        require_file(path)
    limits.check_size(str(path), path.stat().st_size, limits.VECTOR_BYTES, "Clip it to the region.")
    is_text = path.suffix.lower() in _TABLE_SUFFIXES or is_gzipped(path)
    if (is_text and not suffix_by_content(path)) or is_workbook(path):
        return read_point_tables(path, crs, notes, track_points)
    return read_layers(path, crs, notes, track_points)


def joined_table(layers: list[Layer], name: str) -> Table:
    tables = [layer.table for layer in layers]
    titles = {key: title for table in reversed(tables) for key, title in table.titles.items()}
    return replace(
        tables[0],
        name=name,
        cells={
            key: [cell for each in tables for cell in each.merged([key] * (key in each.cells))]
            for key in (*titles, LAYER)
        },
        line_numbers=[number for table in tables for number in table.line_numbers],
        titles=titles,
        text_columns=frozenset().union(*(table.text_columns for table in tables)),
        remarks=[
            line for line in tables[0].remarks if all(line in each.remarks for each in tables)
        ],
    )
