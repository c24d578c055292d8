"""The folder that holds a plan."""

import json
from pathlib import Path

from maps.geopackage import write_geopackage
from maps.geotiff import write_geotiff
from maps.plan_files import FORMAT_VERSION, RASTERS
from maps.stored_plan import StoredPlan
from maps.web_map import write_web_map


def write_plan(plan: StoredPlan, folder: Path) -> None:
    for name in RASTERS:
        write_geotiff(plan.grids[name], folder / f"{name}.tif")
    write_web_map(plan, folder / "map.html")
    write_geopackage(plan.layers, folder / "mission.gpkg")
    packed = {name: {"zlib": True} for name in plan.grids.data_vars}
    grids = plan.grids.assign_attrs(format_version=FORMAT_VERSION)
    grids.to_netcdf(folder / "plan.nc", engine="netcdf4", encoding=packed)
    plan.terrain.to_netcdf(
        folder / "plan.nc",
        "a",
        group="terrain",
        encoding={name: {"zlib": True} for name in plan.terrain.data_vars},
    )
    (folder / "plan.json").write_text(json.dumps(plan.summary, indent=2) + "\n", encoding="utf-8")
