"""`geofire.ingest`"""

import xarray as xr

from data_ingest.landscape.region import build_region
from data_ingest.landscape.source import Source, open_raster
from data_ingest.landscape.working_grid import Square
from data_ingest.region_file import with_wind, write_region
from data_ingest.text.decoding import require_file
from data_ingest.wind.readings import WindOptions
from data_ingest.wind.record import read_wind
from geofire.api.boundary import public
from geofire.api.inputs import Coordinates, FilePath, as_metres, as_path, as_position
from geofire.api.outputs import Destination
from geofire.errors import GeofireError


@public
def ingest(
    *,
    fuel: FilePath | None = None,
    elevation: FilePath | None = None,
    canopy_cover: FilePath | None = None,
    canopy_height: FilePath | None = None,
    canopy_base_height: FilePath | None = None,
    canopy_bulk_density: FilePath | None = None,
    wind: FilePath | None = None,
    costs: FilePath | None = None,
    center: Coordinates | None = None,
    size: str | float | None = None,
    out: FilePath | None = None,
    overwrite: bool = False,
) -> xr.Dataset:
    """Make a region of 30 m zones from rasters, and write it to `out` if given."""
    destination = None if out is None else Destination.file(out, overwrite)
    if fuel is None or elevation is None:
        raise GeofireError("A region needs fuel and elevation. Pass --fuel and --elevation.")
    if size is not None and center is None:
        raise GeofireError("--size needs a middle. Pass --center COORDS too.")
    side_m = as_metres("--size", "5km" if size is None else size)
    square = None if center is None else Square(*as_position(center), side_m)
    named = {
        "fuel_model": fuel,
        "elevation": elevation,
        "canopy_cover": canopy_cover,
        "canopy_height": canopy_height,
        "canopy_base_height": canopy_base_height,
        "canopy_bulk_density": canopy_bulk_density,
    }
    sources = {}
    for layer, path in ((layer, as_path(path)) for layer, path in named.items() if path):
        require_file(path)
        with open_raster(str(path), str(path)) as dataset:
            sources[layer] = [Source.of(dataset, path.name)]
    record = None if wind is None else read_wind(as_path(wind), WindOptions())
    region = build_region(sources, square, None if costs is None else as_path(costs))
    if record is not None:
        region = with_wind(region, record)
    if destination:
        with destination.staging() as scratch:
            write_region(region, scratch / destination.names[0])
    return region
