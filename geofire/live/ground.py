"""The ground of a live mission. More of the region is taken into its journal as the fire grows."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import shapely
import xarray as xr

from data_ingest.errors import IngestError
from data_ingest.region_file import VARIABLES, stored_wind, with_wind, write_region
from geofire.belief.edge_belief import EdgeBelief
from geofire.belief.protocol import Belief
from geofire.errors import GeofireError
from geofire.grid import Window, Zone
from geofire.incident.region import RegionGrid, open_region_grid
from geofire.incident.region_assets import values_at_risk_in
from geofire.incident.region_roads import roads_in
from geofire.live.journal.journal_file import Journal
from geofire.outputs.destination import Destination
from geofire.outputs.grids import TERRAIN_MARGIN_ZONES
from geofire.planning.state import MissionState
from geofire.units import ZONE_M

# From the first report. It bounds the memory of a mission that runs for days.
_FARTHEST_ZONES = 800
# Assumed. A report from farther beyond the map is a slip, or another fire.
FARTHEST_REPORT_ZONES = 167
_POSSIBLY_BURNED = 0.1
_LEAST_SPARE_ZONES = 8
_SPARE_ZONES = 30
_EMBER_ZONES = 50
_MOST_AHEAD = 2.5  # times as far as the fire has come
_FILE = "region.nc"


class RegionGoneError(GeofireError):
    """The map cannot be widened until the region's file is back."""


def within_reach(smoke: Zone) -> Window:
    return Window.around(smoke, 2 * _FARTHEST_ZONES + 1)


def as_netcdf(
    region: RegionGrid, window: Window, attrs: dict[str, object], wind: xr.Dataset | None
) -> bytes:
    """That part of it, with these attributes and this record of the wind."""
    own_attrs = {key: value for key, value in attrs.items() if not key.startswith("wind_")}
    part = region.layers(window, VARIABLES, own_attrs).assign(roads_in(region, window))
    at_risk = values_at_risk_in(region, window)
    part = part.assign(at_risk.data_vars).assign_attrs(at_risk.attrs)
    with TemporaryDirectory() as folder:
        with Destination.checked(Path(folder), [_FILE], overwrite=True).staging() as scratch:
            write_region(part if wind is None else with_wind(part, wind), scratch / _FILE)
        return Path(folder, _FILE).read_bytes()


def room_for_the_estimate(state: MissionState[Belief], smoke: Zone) -> Window | None:
    """The map that it will need, counted from the present one. None if that is wide enough."""
    belief = state.belief
    if not (burned := belief.burned >= _POSSIBLY_BURNED).any():
        return None
    fire = Window.bounding(burned)
    has_spotted_off = (
        isinstance(belief, EdgeBelief)
        and belief.members.edges.progress["left_map"].mean() >= _POSSIBLY_BURNED
    )
    needed = fire.widened(_EMBER_ZONES if has_spotted_off else _LEAST_SPARE_ZONES)
    if needed.clipped(burned.shape) == needed:
        return None
    # Each new map has the whole mission worked out again, so it goes to where the fire is heading.
    ahead = np.clip(state.known.last_minute / max(state.minute, 1), 1.5, _MOST_AHEAD)
    start = np.repeat(smoke, 2)
    far = Window(*np.rint(start + ahead * (fire - start)).astype(int).tolist())
    return far.joined(needed).widened(_SPARE_ZONES)


def room_for_reports(
    shapes: Sequence[shapely.Geometry], region: RegionGrid, window: Window
) -> Window | None:
    """The same for fire, drops and line that were reported at these places."""
    near = shapely.box(*region.bounds_of(window.widened(FARTHEST_REPORT_ZONES)))
    parts = shapely.get_parts(list(shapes))
    on_map = shapely.box(*region.bounds_of(window))
    parts = parts[shapely.intersects(parts, near) & ~shapely.contains_properly(on_map, parts)]
    if not len(parts):
        return None
    west, south, east, north = shapely.total_bounds(parts)
    left, top = region.point(window.corner)
    sides = np.rint(np.divide((top - north, top - south, west - left, east - left), ZONE_M))
    return Window(*sides.astype(int).tolist()).widened(_SPARE_ZONES)


def widen_map(journal: Journal, kept: RegionGrid, room: Window | None) -> bool:
    """To hold `room`, as far as the region goes. False if it stays as it is."""
    start = journal.start()
    if room is None or start.settings.preset == "paper":
        return False
    _, present, first = journal.extent
    smoke = kept.zone_at(start.position)
    room = room.shifted(present.corner)
    wanted = present.joined(room).overlap(within_reach(smoke).joined(present))
    if wanted.clipped(kept.shape) == present:  # Where the region goes on, some more was kept.
        return False
    with _origin(journal, kept) as (region, place):
        window = wanted.shifted(place.corner).clipped(region.shape)
        is_off_the_region = min(room.shifted(place.corner).clipped(region.shape).shape) <= 0
        if is_off_the_region or window == present.shifted(place.corner):
            return False
        part = window.widened(TERRAIN_MARGIN_ZONES).joined(place).clipped(region.shape)
        netcdf = as_netcdf(region, part, kept.dataset.attrs, stored_wind(kept.dataset))
    journal.add_map(window.within(part), first.shifted(place.corner).within(part), netcdf)
    return True


@contextmanager
def _origin(journal: Journal, kept: RegionGrid) -> Iterator[tuple[RegionGrid, Window]]:
    """The region that the mission began on, and where in it the kept part lies."""
    path, netcdf = journal.origin()
    if netcdf and (place := _place_of(kept, region := journal.region(netcdf))):
        yield region, place
        return
    beside = journal.path.absolute().parent.parent / Path(kept.name).name
    for file in [Path(path), beside] if path else [beside]:
        with ExitStack() as stack:
            place = None
            with suppress(GeofireError, IngestError, OSError):
                region = stack.enter_context(open_region_grid(file))
                place = _place_of(kept, region)
            if place:
                yield region, place
                return
    raise RegionGoneError(
        f"The map cannot follow the fire without the region that it began on ({kept.name}). Put "
        f"that file, unchanged, at {beside}; or start a new mission from the fire's perimeter."
    )


def _place_of(kept: RegionGrid, region: RegionGrid) -> Window | None:
    """None if the region is not the one that it was cut from."""
    corner = Zone(
        *(round(each / ZONE_M) for each in (region.y[0] - kept.y[0], kept.x[0] - region.x[0]))
    )
    whole = Window.whole(kept.shape)
    place = whole.shifted(corner)
    if region.crs_wkt != kept.crs_wkt or place.clipped(region.shape) != place:
        return None
    is_same = all(
        np.array_equal(kept.values(name, whole), region.values(name, place), equal_nan=True)
        for name in VARIABLES
        if not name.startswith("road")  # The region may have been given roads since.
    )
    return place if is_same else None
