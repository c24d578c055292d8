import numpy as np
import pytest

import geofire
from builders import GRASS, LITTER, PLACE, region, write_raster

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

TOWN = 91


@pytest.mark.parametrize(
    ("fuel", "town", "expected"),
    [
        (GRASS, (41.748, -122.555), ["no canopy"]),
        (LITTER, (41.7319, -122.53), []),
    ],
)
def test_the_maps_panel_has_only_the_ingest_warnings_that_bear_on_the_fire(
    tmp_path, fuel, town, expected
):
    fuels = np.full((201, 201), fuel)
    fuels[:60, :60] = fuels[88:98, 94:107] = TOWN
    (tmp_path / "homes.csv").write_text("name,lat,lon\nA,{},{}\nB,40,-122\n".format(*town))
    cover = write_raster(tmp_path / "cover.tif", np.zeros((201, 201), int))
    ground = region(tmp_path, fuels, assets=tmp_path / "homes.csv", canopy_cover=cover)
    ground.attrs["notes"] += "\nThe elevation was taken as metres."
    summary = geofire.plan(
        PLACE,
        region=ground,
        wind="3 mph from W",
        runs=2,
        settings={"scenario": {"steps": 2}},
        out=tmp_path,
    )
    for of_the_whole_region in ("outside the region", "cells with assets"):
        assert of_the_whole_region in ground.attrs["notes"]
        assert of_the_whole_region not in " ".join(summary["notes"])
    assert summary["threat"]["structures_beyond_fuel"] == (fuel == LITTER)  # if the town is near
    kinds = ["no canopy", "taken as metres"]
    panel, _, _ = (tmp_path / "map.html").read_text("utf-8").partition("Assumptions and sources")
    panel = panel[panel.index('<aside id="panel">') :]
    assert [kind for kind in kinds if kind in " ".join(summary["notes"])] == kinds
    assert [kind for kind in kinds if kind in " ".join(summary["background_notes"])] == expected
    assert [kind for kind in kinds if kind not in panel] == expected


def test_the_warning_on_assets_in_a_region_of_an_earlier_release_is_known_too(tmp_path):
    (tmp_path / "homes.csv").write_text("name,lat,lon\nA,41.748,-122.555\n")
    ground = region(tmp_path, np.full((201, 201), GRASS), assets=tmp_path / "homes.csv")
    note = "3 zones with assets have no burnable fuel within 60 m."
    ground.attrs["notes"] += f"\n{note}"
    short = {"scenario": {"steps": 2}}
    summary = geofire.plan(PLACE, region=ground, wind="3 mph from W", runs=1, settings=short)
    assert note not in summary["notes"]
