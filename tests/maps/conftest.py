import numpy as np
import pytest

import geofire
from builders import GRASS, ODD_NAME, PLACE, region


@pytest.fixture(scope="session")
def odd_plan(tmp_path_factory):
    """A plan beyond a ridge, whose asset and helicopter have hostile names, with every export."""
    folder = tmp_path_factory.mktemp("odd")
    (folder / "assets.csv").write_text(f"name,lat,lon\n{ODD_NAME},41.7302,-122.5295\n")
    rows, cols = np.mgrid[:201, :201]
    ridge = 800 + 170 * np.exp(-(((rows + cols - 174) / 11) ** 2))
    ground = region(
        folder,
        np.full((201, 201), GRASS),
        ridge,
        assets=folder / "assets.csv",
        out=folder / "region.nc",
    )
    fleet = {"helicopters": [{"name": ODD_NAME[:40]}], "drones": [{}]}
    geofire.plan(
        PLACE,
        region=ground,
        wind="8 mph from W",
        fleet=fleet,
        runs=2,
        settings={"scenario": {"steps": 5}},
        out=folder,
    )
    geofire.export(folder)
    return folder
