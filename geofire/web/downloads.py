"""A plan's or a mission's exports, each as one file."""

import io
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from geofire.live.folder import TIMELINE
from geofire.outputs.destination import write_csv
from geofire.web.refusal import Refusal
from maps.plan_folder import export_plan, write_plan
from maps.store.plan_files import FORMATS
from maps.store.stored_plan import StoredPlan

# The formats of `geofire export`.
TITLES = {
    "pdf": "Briefing PDF",
    "html": "Map",
    "dji": "DJI flights",
    "plan": "QGroundControl",
    "waypoints": "MAVLink waypoints",
    "cockpit": "Garmin, ForeFlight",
    "tak": "TAK",
    "gpx": "GPX",
    "csv": "Drops CSV",
    "gpkg": "GeoPackage",
    "geotiff": "GeoTIFFs",
    "geojson": "GeoJSON",
    "shapefile": "Shapefiles",
    "kmz": "Google Earth",
    "picture": "Map picture",
    "all": "Everything",
}


class Download(NamedTuple):
    name: str
    content: bytes
    notes: list[str]  # for the pilot


def download_of(stored: StoredPlan, format: str, timeline: list[dict[str, Any]]) -> Download:
    """Several files come as a zip. A finished mission's timeline goes with "all"."""
    if format not in TITLES:
        raise Refusal(f"There is no format {format[:40]!r}. Use one of: {', '.join(TITLES)}.", 404)
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if format == "all":
            notes = write_plan(stored, folder, FORMATS)
            if timeline:
                write_csv(timeline, folder / TIMELINE)
        else:
            notes = export_plan(stored, [format], folder)
        files = sorted(folder.iterdir())
        if not files:
            raise Refusal(" ".join(notes) or "Nobody has orders that go in this file.", 409)
        if len(files) == 1:
            return Download(files[0].name, files[0].read_bytes(), notes)
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            for file in files:
                archive.write(file, file.name)
        return Download(f"geofire-{format}.zip", packed.getvalue(), notes)
