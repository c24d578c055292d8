import json
import shutil
from pathlib import Path

import pytest

from release import journey, second_journey


@pytest.fixture(scope="session")
def pins():
    """What each release offered, by its version."""
    files = Path(__file__).parent.glob("*/interface.json")
    return {file.parent.name: json.loads(file.read_text()) for file in files}


@pytest.fixture(params=["0.1.0", "0.2.0"])
def release(request):
    return request.param


@pytest.fixture
def pinned(pins, release):
    return pins[release]


@pytest.fixture
def stored(release, tmp_path, monkeypatch):
    """A copy of what a release stored, with the inputs behind it, as the working folder."""
    folder = shutil.copytree(Path(__file__).with_name(release), tmp_path / "stored")
    monkeypatch.chdir(folder)
    journey.write_inputs()
    second_journey.write_inputs()
    return folder
