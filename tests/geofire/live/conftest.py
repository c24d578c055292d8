import shutil

import numpy as np
import pytest

import geofire
from builders import GRASS, PLACE, region


@pytest.fixture(scope="module")
def options(tmp_path_factory):
    ground = region(tmp_path_factory.mktemp("plain"), np.full((241, 241), GRASS))
    settings = {
        "scenario": {"steps": 5},
        "ensemble": {"members": 12, "candidates": 2, "rollouts": 2},
    }
    return {
        "region": ground,
        "wind": "4 mph from W",
        "time": "2025-08-15 15:00",
        "dip": "41.74, -122.53",
        "settings": settings,
    }


@pytest.fixture(scope="module")
def started(options, tmp_path_factory):
    folder = tmp_path_factory.mktemp("mission")
    geofire.mission_start(folder, at=PLACE, **options)
    return folder


@pytest.fixture
def mission(started, tmp_path):
    return shutil.copytree(started, tmp_path / "mission")
