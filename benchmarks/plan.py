"""How long a plan takes on the grass area, as a whole command."""

from pathlib import Path
from tempfile import TemporaryDirectory

from harness import AREAS, ingest_napa, report, run_command

with TemporaryDirectory() as scratch:
    folder = Path(scratch)
    plan = ("plan", AREAS["grass"], "--region", ingest_napa(folder), "--out", folder, "--overwrite")
    run_command(*plan, "--preset", "paper", "--runs", 1)  # compiles the kernels
    seconds, megabytes = run_command(*plan, "--preset", "paper", "--runs", 100)
    report("paper plan, 100 runs", seconds, "s", most=20)
    report("paper plan, memory", megabytes, "MB", most=1000)
