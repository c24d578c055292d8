"""A report of 50 thermal stills, as a whole command; and drills on stills and on points."""

import warnings
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import ExifTags, Image
from scipy.stats import gmean

import geofire
from harness import AREAS, DATA, DISPATCH, WEATHER, ingest_napa, report, run_command

STILLS = 50
REPEATS = 3
DRILL_SEEDS = range(24)

warnings.simplefilter("ignore", geofire.GeofireWarning)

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
            "UTCAtExposure": f"2026-08-01T22:{number:02}:18",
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

    for stills in (False, True):
        true, modelled, contained = [], [], 0
        for (name, place), seed in product(AREAS.items(), DRILL_SEEDS):
            folder = Path(scratch, f"{name}-{seed}-{stills}")
            geofire.mission_start(folder, at=place, region=region, fleet=DISPATCH, **weather)
            result = geofire.mission_drill(folder, seed=seed, auto=True, stills=stills)
            true.append(result["true_acres"])
            modelled.append(result["status"]["modelled_acres"])
            contained += result["status"]["state"] == "contained"
        print(f"{len(true)} drills on {'stills' if stills else 'points'}; contained: {contained}")
        report("  typical size", gmean(true), "acres")
        ratios = np.percentile(np.divide(modelled, true), (50, 5, 95))
        print("  modelled against true: {:.2f} ({:.2f} to {:.2f})".format(*ratios))
