"""The figures of docs/validation.md on terrain wind, and how long a solve takes."""

import sys
import time
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

import numpy as np

import geofire
from geofire.fire.weather.terrain_wind import _solved
from harness import AREAS, DATA, NAPA, report

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
import measured_winds

warnings.simplefilter("ignore", geofire.GeofireWarning)
with TemporaryDirectory() as scratch:
    places = DATA / "terrain_wind", Path(scratch)
    for from_deg, (r, turn_deg) in measured_winds.dogrib(*places).items():
        report(f"Dogrib from {from_deg}, directions {turn_deg:.1f} apart: r", r, "", least=0.95)
    with mock.patch("geofire.fire.weather.terrain_wind._MOST_COLUMNS", 10**6):
        _solved.cache_clear()
        worst = min(r for r, _ in measured_winds.dogrib(*places).values())
    report("The worst of those, on the 60 m mesh of plans", worst, "", least=0.95)
    ours, plain = measured_winds.askervein(*places)
    report(f"Askervein, RMS error; one wind has {plain:.2f}", ours, "", most=0.30)
    ours, plain = measured_winds.big_southern_butte(*places)
    report("Big Southern Butte, RMSE", ours, "m/s", most=round(plain, 2))

napa = geofire.ingest(NAPA)
slowest = 0.0
for center in ("38.60, -122.56", "38.60, -122.44", "38.52, -122.56", "38.52, -122.44"):
    began = time.process_time()
    field = geofire.terrain_wind(napa, wind="10 m/s from NW", center=center, size="9km")
    slowest = max(slowest, time.process_time() - began)
    print(f"{center}: the mean is {field.attrs['mean_speed_ms'] / 10:.2f} of the given wind")
report(
    f"A 9 km square on a {field.attrs['mesh_m']:g} m mesh, slowest of four", slowest, "s", most=1
)
for area, center in AREAS.items():
    small, large = (
        geofire.terrain_wind(napa, wind="10 m/s from NW", center=center, size=size)["speed_ms"] / 10
        for size in ("1620m", "9km")
    )
    apart = float(np.sqrt(((small - large) ** 2).mean()))
    print(
        f"{area}: {float(small.min()):.2f} to {float(small.max()):.2f} of the given wind, mean "
        f"{float(small.mean()):.2f}; RMS {apart:.2f} from a solve over 9 km"
    )
