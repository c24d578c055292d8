"""The folder that holds a plan."""

import json
from pathlib import Path

from maps.geopackage import write_geopackage
from maps.geotiff import write_geotiff
from maps.stored_plan import StoredPlan
from maps.web_map import write_web_map

FORMAT_VERSION = 1

_RASTERS = ("burn_probability", "burn_probability_no_action", "arrival_minutes", "belief")
# plan.json comes last, so that a folder which has it has the rest.
FILES = (*(f"{name}.tif" for name in _RASTERS), "map.html", "mission.gpkg", "plan.nc", "plan.json")


def write_plan(plan: StoredPlan, folder: Path) -> None:
    for name in _RASTERS:
        write_geotiff(plan.grids[name], folder / f"{name}.tif")
    write_web_map(plan, folder / "map.html")
    write_geopackage(plan.layers, folder / "mission.gpkg")
    packed = {name: {"zlib": True} for name in plan.grids.data_vars}
    grids = plan.grids.assign_attrs(format_version=FORMAT_VERSION)
    grids.to_netcdf(folder / "plan.nc", engine="netcdf4", encoding=packed)
    (folder / "plan.json").write_text(json.dumps(plan.summary, indent=2) + "\n", encoding="utf-8")
