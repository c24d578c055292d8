import pytest

from builders import PLACE


@pytest.fixture(scope="session")
def study_options(demo_folder):
    return {
        "region": demo_folder / "region.nc",
        "center": PLACE,
        "wind": "8 mph from W",
        "preset": "paper",
        "settings": {"scenario": {"steps": 5, "area_side_m": 900}},
        "workers": 1,
    }
