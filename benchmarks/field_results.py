"""Real aircraft on both benchmark areas. It prints the tables of docs/results.md."""

from pathlib import Path
from tempfile import TemporaryDirectory

import geofire
from geofire.cli.evaluate import with_interval
from harness import AREAS, WEATHER, ingest_napa, table_row

with TemporaryDirectory() as scratch:
    region = ingest_napa(Path(scratch))
    for area, center in AREAS.items():
        results = geofire.evaluate(region=region, center=center, runs=300, **WEATHER)
        print(f"\n{area}: {results['inputs']['dip']}, {results['inputs']['helicopters']}")
        for name, figures in results["policies"].items():
            typical = f"typical {figures['typical_acres']:.1f}"
            table_row(name, figures, typical, f"{figures['p_left_map']:.0%}")
        (change,) = (
            each
            for each in results["differences"]
            if (each["policy"], each["baseline"]) == ("ensemble", "ie-dla+cfa-dla")
        )
        acres = with_interval(change, "mean_acres", "+.1f")
        class_c = with_interval(change, "p_class_c", "+.1%")
        print(f"ensemble less the pair: acres {acres}; class C {class_c}", flush=True)
