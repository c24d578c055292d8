"""What the page is told of the server's region and fleet."""

from typing import Any

import numpy as np
import shapely
from rasterio.warp import transform_bounds

from geofire.fire.behaviour.fuel_models import FUEL_MODELS
from geofire.incident.region import RegionGrid
from geofire.incident.values import as_time
from geofire.position import Position
from geofire.web.downloads import TITLES
from geofire.web.fleet_form import first_rows, kinds_on_offer
from geofire.web.guard import MOST_UPLOAD_BYTES
from geofire.web.plan_form import is_light_throughout
from geofire.web.standing_choices import StandingChoices
from geofire.web.survey_view import survey_view
from geofire.web.uploads import GIS_SUFFIXES, MOST_FILES
from maps.web.map_parts import render

_MOST_ASSETS = 300
_SEARCHED_ACROSS = 50
_SAMPLE_WIND = {"us": "6 mph from NW", "metric": "10 km/h from NW"}


def region_view(region: RegionGrid, choices: StandingChoices) -> dict[str, Any]:
    west, south, east, north = transform_bounds(region.crs_wkt, "EPSG:4326", *region.bounds)
    is_synthetic = bool(region.dataset.attrs.get("synthetic", 0))
    form: dict[str, Any] = {"fleet": first_rows(choices.settings.fleet)}
    form["dispatch"] = choices.settings.dispatch.level or ""
    if is_synthetic:  # Made-up ground needs no real weather, and no aircraft drops at night.
        middle = region.position([side / 2 for side in region.shape])
        form["wind"] = _SAMPLE_WIND[choices.units]
        if not is_light_throughout(middle, as_time("now", middle), choices.settings):
            form["time"] = f"{as_time(None, middle):%Y-%m-%d %H:%M}"
    return {
        "name": region.name,
        "is_synthetic": is_synthetic,
        "has_wind": "wind_speed" in region.dataset,
        "has_stations": "station_x" in region.dataset,
        "bounds": [[south, west], [north, east if east > west else east + 360]],
        "assets": _assets(region),
        "survey": choices.survey and survey_view(choices.survey, region, choices.units),
        "legend": f'<div class="keys">{render("fuels.html")}</div>',
        "units": choices.units,
        "form": form,
        "kinds": kinds_on_offer(),
        "formats": TITLES,
        "most_upload_bytes": MOST_UPLOAD_BYTES,
        "gis_suffixes": GIS_SUFFIXES,
        "most_files": MOST_FILES,
    }


def somewhere_to_burn(region: RegionGrid) -> Position:
    """Near the middle."""
    every = max(max(region.shape) // _SEARCHED_ACROSS, 1)
    fuels = region.dataset["fuel_model"][::every, ::every].values
    zones = every * np.argwhere(np.isin(fuels, list(FUEL_MODELS)))
    if not len(zones):
        return region.position((0, 0))
    return region.position(zones[np.hypot(*(zones - np.divide(region.shape, 2)).T).argmin()])


def _assets(region: RegionGrid) -> list[Position]:
    """As landmarks; too many would hide the ground."""
    if "asset_wkt" not in region.dataset or region.dataset["asset_wkt"].size > _MOST_ASSETS:
        return []
    shapes = shapely.from_wkt(region.dataset["asset_wkt"].values.astype(object))
    return [region.position_of(point.x, point.y) for point in shapely.point_on_surface(shapes)]
