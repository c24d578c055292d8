"""GeoParquet whose shapes are WKB, which is its usual encoding."""

import json
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyproj
import shapely

from data_ingest.errors import IngestError
from data_ingest.vectors.plain_copy import start_of


def is_parquet(path: Path) -> bool:
    return start_of(path).startswith(b"PAR1")


def read_geoparquet(path: Path) -> gpd.GeoDataFrame:
    # pandas would load pyarrow in every command if that were installed, and with it a thread.
    from arro3.io import read_parquet

    try:
        with path.open("rb") as file:
            table = read_parquet(file).read_all()
        metadata = table.schema.metadata_str
        about = json.loads(metadata["geo"])
        name = about["primary_column"]
        column = about["columns"][name]
        if column["encoding"] != "WKB":
            raise ValueError(column["encoding"])
        shapes = shapely.from_wkb(table[name].to_pylist(), on_invalid="fix")
        crs = column.get("crs", "OGC:CRS84")  # An explicit null means that it is unknown.
        cells = {
            title: pd.Series(table[title].to_pylist(), dtype=object)
            for title in table.column_names
            if title not in about["columns"] and title != "geometry"
        }
        return gpd.GeoDataFrame(cells, geometry=shapes, crs=crs and pyproj.CRS(crs))
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # arro3 raises plain exceptions, and Rust's panics.
        raise IngestError(
            f"{path} is damaged, or is Parquet with no shapes in WKB. Save it again from your GIS, "
            "as GeoParquet with the WKB encoding or as a GeoPackage."
        ) from error
