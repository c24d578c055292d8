"""Catches a user's own module that hides one of the packages installed beside geofire."""

import sys
from importlib.util import find_spec
from pathlib import Path

from geofire.errors import GeofireError

# A file by which each package is known to be ours.
_MARKERS = {"data_ingest": "region_file.py", "maps": "plan_folder.py"}


def refuse_shadows(*packages: str) -> None:
    """It looks without importing, so that the user's module is not run."""
    for package in packages:
        if package in sys.modules:
            origin = getattr(sys.modules[package], "__file__", None)
        else:
            origin = getattr(find_spec(package), "origin", None)
        if origin and not _is_ours(package, Path(origin)):
            path = Path(origin).parent if Path(origin).stem == "__init__" else origin
            raise GeofireError(
                f"{path} hides the package {package}, which is part of geofire. "
                f"Rename it, to my_{Path(path).name} for example."
            )


def _is_ours(package: str, origin: Path) -> bool:
    return origin.stem == "__init__" and origin.with_name(_MARKERS[package]).exists()
