"""One test for each of Numba's internals that we lean on, and the cache's digest.

Before the bound on Numba in pyproject.toml is raised, these must pass with the new version.
"""

import os
import runpy
import shutil
import subprocess
import sys

import grimp
import numba
import numpy as np
import pytest

from builders import ROOT
from geofire import compiled

KERNELS = """
def first_of(values, start):
    return values[start:][0]

first_of = decorate(first_of)

@decorate
def sum_of_two(values):
    return first_of(values, 1) + first_of(values, 2)

@decorate
def allocate(count):
    return np.zeros(count).size
"""


@pytest.fixture
def kernels(tmp_path, monkeypatch):
    """Compile the same functions with a given decorator."""
    monkeypatch.setattr(compiled, "_cache_folder", lambda: str(tmp_path / "cache"))
    (tmp_path / "kernels.py").write_text(KERNELS)

    def compile_with(decorate):
        made = runpy.run_path(tmp_path / "kernels.py", {"decorate": decorate, "np": np}, __name__)
        assert made["sum_of_two"](np.array([1.0, 2.0, 4.0])) == 6
        return made

    return compile_with


def test_kernels_count_no_references_and_so_cannot_allocate(kernels):
    assert kernels(numba.njit)["allocate"](3) == 3
    with pytest.raises(numba.TypingError, match="zeros"):
        kernels(compiled.kernel_apart)["allocate"](3)


def test_a_kernel_is_compiled_once_whatever_constants_it_is_passed(kernels):
    assert len(kernels(numba.njit)["first_of"].signatures) == 2
    assert len(kernels(compiled.kernel_apart)["first_of"].signatures) == 1


def test_kernels_go_to_our_cache_and_a_users_own_stay_in_theirs(kernels, tmp_path):
    theirs = numba.config.CACHE_DIR
    made = kernels(compiled.kernel_apart)
    assert made["sum_of_two"].stats.cache_path.startswith(str(tmp_path / "cache"))
    assert len(list((tmp_path / "cache").rglob("*.nbi"))) == 2
    assert theirs == numba.config.CACHE_DIR


def test_the_digest_covers_all_that_a_file_with_kernels_imports():
    graph = grimp.build_graph("geofire", cache_dir=None)

    def file_of(module):
        place = ROOT.joinpath(*module.split("."))
        return place / "__init__.py" if place.is_dir() else place.with_suffix(".py")

    with_kernels = {
        module
        for module in graph.modules
        if graph.direct_import_exists(importer=module, imported="geofire.compiled")
    }
    used = with_kernels.union(*map(graph.find_upstream_modules, with_kernels))
    assert "geofire.fire.behaviour.fuel_models" in used - with_kernels
    sources = {path for path in compiled._kernel_sources() if path.name != "__init__.py"}
    assert sources == set(map(file_of, used))


@pytest.mark.parametrize(
    ("file", "is_compiled_in"), [("fire/behaviour/fuel_models.py", True), ("cli/plan.py", False)]
)
def test_a_changed_constant_gives_a_new_cache(tmp_path, monkeypatch, file, is_compiled_in):
    package = tmp_path / "geofire"
    shutil.copytree(ROOT / "geofire", package, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(compiled, "_PACKAGE", package)
    before = compiled._cache_folder.__wrapped__()
    with (package / file).open("a") as source:
        source.write("UNKNOWN_GROUND = 7\n")
    assert (compiled._cache_folder.__wrapped__() != before) == is_compiled_in


def test_kernels_are_cached_outside_the_package_and_compiling_is_announced(tmp_path):
    code = (
        "import logging, geofire; logging.basicConfig(level='INFO'); "
        "geofire.surface_fire(fuel_model=1, moisture='4,5,6,40,70')"
    )
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path), "NUMBA_CACHE_DIR": ""}
    said = [
        subprocess.run(
            [sys.executable, "-c", code],
            env=environment,
            capture_output=True,
            text=True,
            check=True,
        ).stderr
        for _ in range(2)
    ]
    assert ["Compiling" in text for text in said] == [True, False]
    assert list(tmp_path.rglob("*.nbi"))
