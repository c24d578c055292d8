"""GeoJSON and zipped shapefiles, and the attributes that every GIS file gets."""

import json
import zipfile
from itertools import chain, count
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd

from maps.gdal_files import check_shapefile, vector_folder

Layers = dict[str, gpd.GeoDataFrame]

# NWCG's PMS 936. It has none for a water drop: its Drop Point is a place for supplies.
_CATEGORIES = {
    "ignition": "Fire Origin",
    "dip_site": "Dip Site",
    "base": "UAS Launch & Recovery",
    "drone_path": "Aviation Route",
    # Its names for these mean that someone mapped or saw them.
    "drone_views": None,
    "perimeters": None,
    "observed_fire": "IR Heat Perimeter",
    "observed_area": "Area Covered by IR Flight",
}
_REAL_PARTS = ("report", "observed", "mapped")
_SHORT_NAMES = {
    "FeatureCategory": "FeatureCat",
    "sight_radius_m": "sight_m",
    "heading_deg": "heading",
    "margin_minutes": "margin_min",
    "since_minute": "since_min",
    "p_reached_planned": "p_planned",
    "p_reached_no_action": "p_none",
    "earliest_minute_planned": "min_plan",
    "earliest_minute_no_action": "min_none",
}


def attributed(layers: Layers, crs: Any, is_drill: bool) -> Layers:
    """What a drill has observed was mapped by nobody, and so gets no category."""
    marked = {}
    for name, layer in layers.items():
        layer = layer.assign(modelled=~layer["part"].isin(_REAL_PARTS))
        if name in _CATEGORIES:
            category = None if is_drill and name.startswith("observed") else _CATEGORIES[name]
            layer = layer.assign(FeatureCategory=pd.Series(category, layer.index, object))
        marked[name] = layer if crs is None else layer.to_crs(crs)
    return marked


def write_geojson(layers: Layers, path: Path, is_drill: bool) -> None:
    """Always in WGS 84, as the format demands. The property `layer` tells the features apart."""
    features = [
        feature
        for name, layer in attributed(layers, 4326, is_drill).items()
        for feature in json.loads(_with_text_times(layer).assign(layer=name).to_json(drop_id=True))[
            "features"
        ]
    ]
    path.write_text(
        json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8"
    )


def write_shapefiles(layers: Layers, path: Path, crs: Any, is_drill: bool) -> None:
    with (
        vector_folder(path) as scratch,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for name, layer in attributed(layers, crs, is_drill).items():
            if len(layer):
                _with_short_titles(_with_text_times(layer)).to_file(
                    scratch / f"{name}.shp", encoding="utf-8"
                )
                check_shapefile(scratch / f"{name}.shp", len(layer))
        for file in sorted(scratch.iterdir()):
            archive.write(file, file.name)


def _with_short_titles(layer: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """A shapefile takes ten bytes. Those of the user's that then clash are numbered."""
    titles: dict[str, str] = {}
    wanted = {
        each: _SHORT_NAMES.get(each, each).replace(" ", "_").encode() for each in map(str, layer)
    }
    for title, whole in sorted(wanted.items(), key=lambda each: len(each[1]) > 10):
        tried = (
            whole[: 10 - len(end)].decode(errors="ignore") + end
            for end in chain([""], map("_{}".format, count(1)))
        )
        titles[title] = next(
            each for each in tried if each.lower() not in map(str.lower, titles.values())
        )
    return layer.rename(columns=titles)


def _with_text_times(layer: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    return (
        layer.assign(time=[f"{time:%Y-%m-%dT%H:%M:%SZ}" for time in layer["time"]])
        if "time" in layer
        else layer
    )
