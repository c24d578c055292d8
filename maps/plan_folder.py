"""The folder that holds a plan: writing it, reading it back, and exporting from it."""

import json
import warnings
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import Any

import geopandas as gpd
import xarray as xr

from maps.errors import MapError
from maps.store.fingerprint import KEY, fingerprint, stray_file
from maps.store.plan_files import FORMAT_VERSION, FORMATS, RASTERS, WITH_EVERY_PLAN
from maps.store.stored_plan import StoredPlan

_ESSENTIAL_LAYERS = {
    "perimeters",
    "reported_smoke",
    "base",
    "drone_path",
    "drone_waypoints",
    "drop_sites",
    "drop_areas",
}
_WITH_BLANKS = {"assets_at_risk", "evacuation_zones"}
# By name, since each loads libraries that the others do not need.
_WRITERS = {
    "geotiff": "gis.geotiff.write_geotiff",
    "gpkg": "gis.geopackage.write_geopackage",
    "shapefile": "gis.vector_files.write_shapefiles",
    "geojson": "gis.vector_files.write_geojson",
    "plan": "devices.flights.mavlink.write_qgc_plans",
    "waypoints": "devices.flights.mavlink.write_waypoint_lists",
    "dji": "devices.flights.dji.write_dji_routes",
    "html": "web.web_map.write_web_map",
    "kmz": "gis.kmz.write_kmz",
    "gpx": "devices.helicopter_files.write_gpx",
    "csv": "devices.helicopter_files.write_drop_list",
    "cockpit": "devices.cockpit.write_cockpit_files",
    "tak": "devices.tak.write_tak_package",
    "pdf": "print.briefing.write_briefing",
    "picture": "print.briefing.write_picture",
}


def write_plan(
    plan: StoredPlan, folder: Path, formats: Iterable[str] = WITH_EVERY_PLAN
) -> list[str]:
    notes = export_plan(plan, formats, folder)
    marks = {"format_version": FORMAT_VERSION, KEY: fingerprint(plan.summary)}
    for group, dataset in (
        (None, plan.grids.assign_attrs(marks)),
        ("terrain", plan.terrain),
    ):
        packed = {name: {"zlib": True} for name in dataset.data_vars}
        dataset.to_netcdf(
            folder / "plan.nc",
            "a" if group else "w",
            group=group,
            engine="netcdf4",
            encoding=packed,
        )
    (folder / "plan.json").write_text(json.dumps(plan.summary, indent=2) + "\n", encoding="utf-8")
    return notes


def read_plan(folder: Path) -> StoredPlan:
    if not (folder / "plan.json").is_file():
        raise MapError(
            f"{folder} holds no plan.json. "
            "Name a folder that geofire plan or geofire mission finish wrote. While a mission "
            "runs, geofire mission orders writes the files for its drones, cockpits and TAK."
        )
    name = "plan.json"
    try:
        summary = json.loads((folder / name).read_text(encoding="utf-8"))
        if summary["format_version"] != FORMAT_VERSION:
            raise MapError(
                f"{folder} has format version {summary['format_version']}, "
                f"and this geofire reads up to {FORMAT_VERSION}. Upgrade geofire."
            )
        name = "plan.nc"
        grids, terrain = (
            xr.load_dataset(folder / name, group=group, engine="netcdf4", decode_coords="all")
            for group in (None, "terrain")
        )
        name = "mission.gpkg"
        layers, of_layers = _read_layers(folder / name)
        plan = StoredPlan(summary, grids, terrain, layers)
        name = "plan.json"
        plan.words.everything()
        name = "mission.gpkg"
        stray = stray_file(plan, of_layers)
    except MapError:
        raise
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RuntimeError) as error:
        raise MapError(
            f"{folder / name} is missing or damaged. Restore it, or run geofire plan again."
        ) from error
    if stray:
        raise MapError(
            f"{folder / stray} is of another plan than plan.json, or one of them was edited. "
            "Restore the plan's own files, or run geofire plan again."
        )
    return plan


def _read_layers(path: Path) -> tuple[dict[str, gpd.GeoDataFrame], str | None]:
    """And their fingerprint."""
    import pyogrio

    from maps.gis.geopackage import STYLE_TABLE, fingerprint_in

    # pyogrio would take a path with ! in it for that of an archive.
    source = path.read_bytes() if "!" in str(path) else path
    with warnings.catch_warnings(action="ignore"):  # that a file in memory has no extension
        names = {layer for layer, _ in pyogrio.list_layers(source)} - {STYLE_TABLE}
        layers = {
            layer: pyogrio.read_dataframe(source, layer=layer)
            for layer in sorted(names | _ESSENTIAL_LAYERS)
        }
        for layer in names & _WITH_BLANKS:  # or else whole numbers would come back as reals
            info = pyogrio.read_info(source, layer=layer)
            types = zip(info["fields"], info["dtypes"], strict=True)
            whole = [title for title, kind in types if kind.startswith("int")]
            layers[layer] = layers[layer].astype(dict.fromkeys(whole, "Int64"))
    return layers, fingerprint_in(path)


def export_plan(
    plan: StoredPlan, formats: Iterable[str], folder: Path, crs: Any = None
) -> list[str]:
    """Write the formats, and return any warnings for the pilot. `crs` applies to GIS files."""
    notes: list[str] = []
    is_drill = plan.summary.get("is_drill", False)
    for name in formats:
        path = folder / FORMATS[name][0]
        module, function = _WRITERS[name].rsplit(".", 1)
        write = getattr(import_module(f"maps.{module}"), function)
        match name:
            case "geotiff":
                for raster in (raster for raster in RASTERS if raster in plan.grids):
                    write(plan.grids[raster], folder / f"{raster}.tif", crs)
            case "gpkg":
                write(plan.layers, path, crs, is_drill, fingerprint(plan.summary))
            case "shapefile":
                write(plan.layers, path, crs, is_drill)
            case "geojson":
                write(plan.layers, path, is_drill)
            case _:
                notes += write(plan, path) or []
    return list(dict.fromkeys(notes))
