import json
import shutil

import pytest

from release import journey


@pytest.fixture(scope="session")
def pinned():
    return json.loads((journey.STORED / "interface.json").read_text())


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """A copy of what release 0.1.0 stored, with the inputs behind it, as the working folder."""
    folder = shutil.copytree(journey.STORED, tmp_path / "stored")
    monkeypatch.chdir(folder)
    journey.write_inputs()
    return folder
