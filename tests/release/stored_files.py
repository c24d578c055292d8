"""Checks that the files of every release share."""

import json
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import rasterio
import xarray as xr
from geopandas.testing import assert_geoseries_equal

import geofire

POSITION = r"[NS] \d+° [\d.]+' [EW] \d+° [\d.]+'"


def read_json(path):
    return json.loads(Path(path).read_text("utf-8"))


def reports_in(timeline):
    """Releases up to 0.2.0 called a cell a zone."""
    reports = timeline.query("kind in ('observed', 'withdrawn')")
    return reports.replace({"event": r"(?<=\d )zone"}, "cell", regex=True).values.tolist()


def assert_exported_whole(plan, pinned):
    """In every format that its release wrote. It returns the names of the stored layers."""
    written = {path.name for path in geofire.export(plan, out="exported")}
    released = {Path(name).name for name in pinned["outputs"] if name.startswith(f"{plan}/")}
    assert released - written == {"plan.json", "plan.nc"}
    layers = {name for name, _ in pyogrio.list_layers(f"{plan}/mission.gpkg")} - {"layer_styles"}
    for layer in layers:
        then = gpd.read_file(f"{plan}/mission.gpkg", layer=layer)
        now = gpd.read_file("exported/mission.gpkg", layer=layer)
        assert_geoseries_equal(now.geometry, then.geometry)
        assert list(now.part) == list(then.part)
    for name, grid in xr.load_dataset(f"{plan}/plan.nc", decode_coords="all").data_vars.items():
        with rasterio.open(f"exported/{name}.tif") as file:
            assert np.array_equal(file.read(masked=True).filled(np.nan).squeeze(), grid, True)
    drops = pd.read_csv(f"{plan}/drops.csv")
    pd.testing.assert_frame_equal(pd.read_csv("exported/drops.csv")[drops.columns], drops)
    return layers
