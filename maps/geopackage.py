"""The mission's vector layers as a GeoPackage."""

from pathlib import Path

import geopandas as gpd

# An empty layer cannot show its type.
_GEOMETRY_TYPES = {
    "perimeters": "MultiPolygon",
    "drone_path": "LineString",
    "drop_areas": "Polygon",
    "drone_views": "Polygon",
    "no_drop": "MultiPolygon",
    "no_fly": "Unknown",
    "assets_at_risk": "Unknown",
}


def write_geopackage(layers: dict[str, gpd.GeoDataFrame], path: Path) -> None:
    for name, layer in layers.items():
        layer.to_file(
            path,
            layer=name,
            driver="GPKG",
            geometry_type=_GEOMETRY_TYPES.get(name, "Point"),
            dataset_options={"VERSION": "1.2"},  # Older QGIS warns about later versions.
        )
