"""The mission's vector layers as a GeoPackage, with their styles inside."""

from pathlib import Path
from typing import Any

import pandas as pd
import pyogrio

from maps.gis.qgis_styles import vector_style
from maps.gis.vector_files import Layers, attributed

STYLE_TABLE = "layer_styles"

_POLYGONS = (
    "burn_chance",
    "perimeters",
    "likely_extent",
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
    "drop_areas": "Polygon",
    "drone_views": "Polygon",
}


def write_geopackage(layers: Layers, path: Path, crs: Any = None, is_drill: bool = False) -> None:
    for name, layer in attributed(layers, crs, is_drill).items():
        layer.to_file(
            path,
            layer=name,
            driver="GPKG",
            geometry_type=_GEOMETRY_TYPES.get(name, "Point"),
            promote_to_multi=name in _POLYGONS,
            dataset_options={"VERSION": "1.2"},  # Older QGIS warns about later versions.
        )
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
        for name in layers
        if (style := vector_style(name))
    ]
    pyogrio.write_dataframe(pd.DataFrame(styles), path, layer=STYLE_TABLE, driver="GPKG")
