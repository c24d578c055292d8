import numpy as np
import pytest
import shapely

from builders import GRASS, LITTER, WATER, region
from road_files import road, write_shapes, write_stations

CHAPARRAL = 145


@pytest.fixture(scope="session")
def county(tmp_path_factory):
    """Six kilometres of road, with litter to the west, then grass, and brush beyond a lake."""
    folder = tmp_path_factory.mktemp("county")
    fuel = np.full((101, 201), GRASS)
    fuel[:, :50], fuel[:, 170:], fuel[:30, 90:120] = LITTER, CHAPARRAL, WATER
    houses = [(shapely.Point(1500 + 40 * each, -200), {"name": f"H{each}"}) for each in range(4)]
    region(
        folder,
        fuel,
        roads=write_shapes(folder / "roads.geojson", road((-30_000, 0), (30_000, 0))),
        assets=write_shapes(folder / "houses.geojson", *houses),
        fire_stations=write_stations(
            folder / "stations.csv",
            ("West", (-2500, 0), "engine", 2),
            ("Far", (-25_000, 0), "engine", 2),
            ("Helibase", (0, 20_000), "type-2", 1),
        ),
        out=folder / "county.nc",
    )
    return folder / "county.nc"


@pytest.fixture(scope="session")
def options(county):
    weather = {"wind": "3 mph from NW", "moisture": "4,5,6,40,70", "time": "2025-08-15 15:00"}
    return {"region": county, "workers": 1, "dispatch": "low", **weather}


@pytest.fixture
def starts_at(tmp_path):
    def write(*places, **facts):
        points = [(shapely.Point(place), facts) for place in places]
        return write_shapes(tmp_path / "starts.geojson", *points)

    return write
