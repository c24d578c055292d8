"""The files in a live mission's folder."""

from pathlib import Path

JOURNAL = "mission.sqlite"
TIMELINE = "timeline.csv"  # A folder that has it holds a finished mission.


def finished_notes(folder: Path) -> list[str]:
    if not (folder / TIMELINE).exists():
        return []
    return [
        "The mission had been finished. Renew its record with geofire mission finish --overwrite."
    ]
