"""Runs pyretechnics, which needs an environment of its own, on the same arrays as geofire.

The first use installs it into .venv-peer. Run under that environment, this file does the fires.
"""

import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
_CANOPY = {
    "canopy_cover": ("canopy_cover", 0.01),
    "canopy_height_m": ("canopy_height", 1),
    "canopy_base_height_m": ("canopy_base_height", 1),
    "canopy_bulk_density_kg_m3": ("canopy_bulk_density", 1),
}


def peer_spread(region: Any, fires: list[dict[str, Any]]) -> list[tuple[np.ndarray, float]]:
    """Arrival minutes and CPU seconds. Each fire holds the keywords of the shared `spread`."""
    python = ROOT / ".venv-peer" / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", python.parents[1]], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "pyretechnics"], check=True)
    layers = {
        "fuel_model": region["fuel_model"].fillna(99).values,
        "slope": np.tan(np.radians(region["slope"].fillna(0).values)),
        "aspect_deg": region["aspect"].fillna(0).values.clip(0),
    } | {
        theirs: region[ours].fillna(0).values * scale
        for theirs, (ours, scale) in _CANOPY.items()
        if ours in region
    }
    with TemporaryDirectory() as scratch:
        np.savez(Path(scratch, "layers.npz"), **layers)
        subprocess.run([python, __file__, scratch, json.dumps(fires)], check=True)
        with np.load(Path(scratch, "fires.npz")) as done:
            return list(zip(done["arrival"], done["seconds"].tolist(), strict=True))


if __name__ == "__main__":
    sys.path.insert(0, str(ROOT.parent / "shared" / "tools"))
    from pyretechnics_spread import spread

    given = dict(np.load(Path(sys.argv[1], "layers.npz")))
    arrival, seconds = zip(
        *(spread(**given, **fire) for fire in json.loads(sys.argv[2])), strict=True
    )
    np.savez(Path(sys.argv[1], "fires.npz"), arrival=arrival, seconds=seconds)
