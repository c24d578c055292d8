import subprocess
import sys

import pytest

SCRIPT = """
import geofire
try:
    geofire.plan("41.73, -122.53", region="region.nc")
except geofire.GeofireError as error:
    print(error)
"""


def python(folder, *words):
    return subprocess.run([sys.executable, *words], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("file", "named"),
    [("maps.py", "maps.py"), ("maps/__init__.py", "maps"), ("data_ingest.py", "data_ingest.py")],
)
def test_a_users_module_of_the_same_name_is_named_and_never_run(tmp_path, file, named):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text("raise SystemExit('it ran')")
    (tmp_path / "script.py").write_text(SCRIPT)
    done = python(tmp_path, "script.py")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith(f"{tmp_path / named} hides the package")
    assert f"Rename it, to my_{named}" in done.stdout
    refused = python(tmp_path, "-m", "geofire", "demo")
    assert (refused.returncode, refused.stderr) == (2, f"Error: {done.stdout}")


def test_a_module_that_the_user_has_already_imported_is_named_too(tmp_path):
    (tmp_path / "maps.py").touch()
    assert "maps.py hides the package" in python(tmp_path, "-c", f"import maps{SCRIPT}").stdout


def test_a_folder_of_maps_is_no_module(tmp_path):
    (tmp_path / "maps").mkdir()
    assert python(tmp_path, "-m", "geofire", "--version").stdout.startswith("geofire ")


def test_what_needs_no_maps_still_works_beside_one(tmp_path):
    (tmp_path / "maps.py").touch()
    code = "import geofire; print(geofire.surface_fire.__name__, geofire.Pair.__name__)"
    assert python(tmp_path, "-c", code).stdout == "surface_fire Pair\n"
