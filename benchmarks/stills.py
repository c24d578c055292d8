"""A report of 50 thermal stills, as a whole command."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import ExifTags, Image

import geofire
from harness import AREAS, DATA, WEATHER, ingest_napa, report, run_command

STILLS = 50
REPEATS = 3

with TemporaryDirectory() as scratch:
    card = Path(scratch, "card")
    card.mkdir()
    # A real fire's temperatures, with made-up poses over hills, packed as converters pack them.
    celsius = np.asarray(Image.open(DATA / "imagery" / "flame3_sycan_00006.tiff"))
    rng = np.random.default_rng(0)
    place = AREAS["timber"]
    for number in range(STILLS):
        latitude, longitude = np.array(place.split(","), float) + rng.uniform(-0.001, 0.001, 2)
        tags = {
            "GpsLatitude": latitude,
            "GpsLongitude": longitude,
            "RelativeAltitude": 150,
            "GimbalYawDegree": rng.uniform(-180, 180),
            "GimbalPitchDegree": rng.uniform(-90, -25),
            "GimbalRollDegree": 0,
            "UTCAtExposure": f"2026-08-01T22:{number:02}:00",
        }
        packet = " ".join(f'drone-dji:{name}="{value}"' for name, value in tags.items()).encode()
        Image.fromarray(celsius).save(
            card / f"{number}.tif",
            compression="tiff_adobe_deflate",
            tiffinfo={ExifTags.Base.XMLPacket: packet},
        )
    folder = Path(scratch, "mission")
    region = ingest_napa(Path(scratch))
    weather = WEATHER | {"time": "2026-08-01 15:00"}
    geofire.mission_start(folder, at=place, base=place, region=region, **weather)
    waits = [run_command("mission", "report", folder, "--thermal", card)[0] for _ in range(REPEATS)]
    report(f"{STILLS} stills of 640 x 512, median of {REPEATS}", np.median(waits), "s", most=3)
