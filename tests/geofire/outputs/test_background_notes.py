import numpy as np
import pytest

import geofire
from builders import GRASS, LITTER, PLACE, region, write_raster

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

TOWN = 91


@pytest.mark.parametrize(
    ("fuel", "town", "expected"),
    [
        (GRASS, (41.748, -122.555), ["outside the region", "zones with assets", "no canopy"]),
        (LITTER, (41.7319, -122.53), ["outside the region"]),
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
    kinds = ["outside the region", "zones with assets", "no canopy", "taken as metres"]
    panel, _, _ = (tmp_path / "map.html").read_text("utf-8").partition("Assumptions and sources")
    panel = panel[panel.index('<aside id="panel">') :]
    assert [kind for kind in kinds if kind in " ".join(summary["notes"])] == kinds
    assert [kind for kind in kinds if kind in " ".join(summary["background_notes"])] == expected
    assert [kind for kind in kinds if kind not in panel] == expected
