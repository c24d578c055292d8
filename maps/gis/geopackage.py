"""Vector layers as a GeoPackage, with their styles inside."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

import pandas as pd
import pyogrio

from maps.gdal_files import check_geopackage, vector_folder
from maps.gis.qgis_styles import vector_style
from maps.gis.vector_files import Layers, attributed

STYLE_TABLE = "layer_styles"

_OF_PLAN = "Of the geofire plan "
_POLYGONS = (
    "burn_chance",
    "perimeters",
    "likely_extent",
    "arrival_lines",
    "evacuation_zones",
    "no_fly",
    "no_drop",
    "observed_fire",
    "observed_area",
)
# An empty layer cannot show its type.
_GEOMETRY_TYPES = dict.fromkeys(_POLYGONS, "MultiPolygon") | {
    "drone_path": "LineString",
    "crew_line": "MultiLineString",
    "drop_line": "MultiLineString",
    "tactics": "MultiLineString",
    "roads": "MultiLineString",
    "roads_cut": "MultiLineString",
    "unit_routes": "LineString",
    "escape_routes": "LineString",
    "drop_areas": "Polygon",
    "drone_views": "Polygon",
}


def write_geopackage(
    layers: Layers,
    path: Path,
    crs: Any = None,
    is_drill: bool = False,
    fingerprint: str = "",
) -> None:
    styles = {name: style for name in layers if (style := vector_style(name))}
    options = {"DESCRIPTION": f"{_OF_PLAN}{fingerprint}"}
    write_styled(attributed(layers, crs, is_drill), styles, options, path)


def write_styled(layers: Layers, qml: dict[str, str], options: dict[str, str], path: Path) -> None:
    """`options` are GDAL's, for each layer."""
    with vector_folder(path) as folder:
        made = folder / path.name
        _write_layers(layers, made, options)
        styles = _styles(qml)
        pyogrio.write_dataframe(styles, made, layer=STYLE_TABLE, driver="GPKG")
        counts = {name: len(layer) for name, layer in layers.items()}
        check_geopackage(made, counts | {STYLE_TABLE: len(styles)}, indexed=list(layers))
        shutil.move(made, path)


def fingerprint_in(path: Path) -> str | None:
    """It is in each layer's description. With other metadata, GDAL leaves a file beside it."""
    with closing(sqlite3.connect(path)) as database:
        (said,) = database.execute(
            "SELECT description FROM gpkg_contents WHERE table_name = 'reported_smoke'"
        ).fetchone()
    return said.removeprefix(_OF_PLAN) if (said or "").startswith(_OF_PLAN) else None


def _write_layers(layers: Layers, path: Path, options: dict[str, str]) -> None:
    for name, layer in layers.items():
        layer.to_file(
            path,
            layer=name,
            driver="GPKG",
            geometry_type=_GEOMETRY_TYPES.get(name, "Point"),
            promote_to_multi=name in _POLYGONS,
            dataset_options={"VERSION": "1.2"},  # Older QGIS warns about later versions.
            layer_options=options,
        )


def _styles(qml: dict[str, str]) -> pd.DataFrame:
    blank = dict.fromkeys(
        (
            "f_table_catalog",
            "f_table_schema",
            "styleSLD",
            "description",
            "owner",
            "ui",
            "update_time",
        ),
        "",
    )
    styles = [
        blank
        | {
            "f_table_name": name,
            "f_geometry_column": "geom",
            "styleName": name,
            "styleQML": style,
            "useAsDefault": True,
        }
        for name, style in qml.items()
    ]
    return pd.DataFrame(styles)
