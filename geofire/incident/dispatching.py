"""Sends an incident its units: those of the fleet from their stations, and then the run card's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import pairwise

import numpy as np

from geofire.dispatch.approach import Approach, CutOffError, NoWayError
from geofire.dispatch.arrivals import Arrivals, Unit
from geofire.dispatch.dispatch import Dispatch
from geofire.dispatch.run_card import (
    FilledCard,
    StationedUnits,
    burning_index,
    fill_card,
    level_for,
)
from geofire.dispatch.trip import Station, Trip
from geofire.errors import GeofireError
from geofire.fire.growth.fast_end import fast_end
from geofire.fire.growth.first_fire import nearest_burnable
from geofire.fire.growth.potential import potential
from geofire.fire.growth.seen_rate import as_modelled
from geofire.grid import Window
from geofire.incident import region_roads
from geofire.incident.air_operations import AirOperations, flight_between, worksite
from geofire.incident.chosen_units import pool_for
from geofire.incident.fireground import Fireground
from geofire.incident.ignition import FirstFire
from geofire.incident.region import RegionGrid
from geofire.settings.dispatch import AUTO, BY_DANGER, LEVELS, RunCard
from geofire.settings.fleet import GROUP_OF_PROFILE, FieldCrew, FieldHelicopter, FleetSettings
from geofire.settings.model import Settings
from geofire.suppression.dip_site import DipSite
from geofire.suppression.field_drop_aircraft import FieldDropAircraft
from geofire.suppression.footing import footing_of
from geofire.suppression.worksite import Worksite
from geofire.units import ZONE_M

# In zones. The ground that is searched for a walk in reaches beyond the nearest road.
_LEAST_WALKED, _MOST_WALKED, _BEYOND_THE_ROAD = 80, 400, 2.0
_WIND_STEPS = 4
_LONGEST_MINUTES = 180.0  # for which the fire's path is kept clear of
_MOST_NAMED = 6


def settled_on(region: RegionGrid, settings: Settings) -> Settings:
    """A card needs stations, and takes the place of the usual helicopter."""
    level = settings.dispatch.level
    if "station_x" not in region.dataset:
        if level not in (None, BY_DANGER):
            raise GeofireError(
                f"{'An' if level == AUTO else 'A'} {level} dispatch is filled from stations, and "
                f"{region.name} has none. "
                f"Add them with geofire ingest {region.name} --fire-stations FILE --out NEW.nc."
            )
        return _without_card(settings)
    if level is None or "helicopters" in settings.fleet.model_fields_set:
        return settings
    return settings.model_copy(
        update={"fleet": settings.fleet.model_copy(update={"helicopters": []})}
    )


def _without_card(settings: Settings) -> Settings:
    if settings.dispatch.level is None:
        return settings
    return settings.model_copy(
        update={"dispatch": settings.dispatch.model_copy(update={"level": None})}
    )


@dataclass(frozen=True, eq=False)
class Dispatcher:
    """For one fire. The ways to it are found once, whatever is sent."""

    fireground: Fireground
    air: AirOperations
    dip: DipSite
    first_fire: FirstFire | None = None

    @cached_property
    def arrivals(self) -> Arrivals:
        return _arrivals(self.fireground, self.air, self.dip, self._site, self.first_fire)

    @cached_property
    def _site(self) -> Worksite:
        return worksite(self.fireground, self.dip)

    def kept_down_by(self, unit: Unit) -> str | None:
        """If that is so from its arrival to the end."""
        if isinstance(unit, FieldCrew):
            return None
        ground = self.fireground
        aircraft = FieldDropAircraft(unit, ground.settings.fleet, self._site)
        return aircraft.kept_down_throughout(ground.weather.model.walk, ground.moisture.minutes)

    def dispatched(
        self,
        settings: Settings | None = None,
        stations: Sequence[StationedUnits] | None = None,
        by_minute: float | None = None,
    ) -> tuple[Settings, Dispatch]:
        """The settings then list every unit with its minute, and send no card.

        By default they and the stations are the fireground's own. See `fill_card` for `by_minute`.
        """
        fireground, region = self.fireground, self.fireground.region
        settings = settled_on(region, settings or fireground.settings)
        stations = region_roads.stationed_units(region) if stations is None else stations
        fleet = settings.fleet
        level: str | None = settings.dispatch.level
        units: list[Unit] = [*fleet.helicopters, *fleet.tankers, *fleet.crews]
        own = [(unit, region_roads.station_of(region, unit)) for unit in units]
        settings = _without_card(settings)
        if not (stations or any(station for _, station in own)):
            return settings, Dispatch()

        index = _burning_index(fireground) if level == BY_DANGER else None
        level = level if index is None else level_for(index, settings.dispatch)
        card = pool_for(settings.dispatch) if level == AUTO else RunCard()
        card = getattr(settings.dispatch, level) if level in LEVELS else card
        sent, trips, notes = _from_their_stations(own, self.arrivals)
        filled = fill_card(card, stations, own, self.arrivals, self.kept_down_by, by_minute)
        sent += [each.unit for each in filled.sent]
        trips |= {each.unit.name: each.trip for each in filled.sent}
        groups: dict[str, list[object]] = {"helicopters": [], "tankers": [], "crews": []}
        for unit in sent:
            groups[GROUP_OF_PROFILE[unit.profile]].append(unit.model_dump())
        fleet = _checked(fleet.model_dump() | groups)
        spare = [each.unit.model_dump() for each in filled.spare] if stations else None
        notes += _on_the_ways(filled, trips, fireground)
        dispatch = Dispatch(
            level, index, filled.short, filled.grounded, filled.staged, trips, tuple(notes), spare
        )
        return settings.model_copy(update={"fleet": fleet}), dispatch


def _checked(fleet: dict[str, object]) -> FleetSettings:
    try:
        return FleetSettings.model_validate(fleet)
    except ValueError as error:
        raise GeofireError(
            "The run card and the fleet make over 100 crews, or give two units one name. "
            "Send a smaller card, or rename your drones."
        ) from error


def _from_their_stations(
    own: list[tuple[Unit, Station | None]], arrivals: Arrivals
) -> tuple[list[Unit], dict[str, Trip], list[str]]:
    sent, trips, notes = [], {}, []
    for unit, station in own:
        try:
            if station:
                unit, trips[unit.name] = arrivals.of(unit, station)
        except NoWayError as error:
            assert station is not None
            is_typed = unit.due_minute is not None
            stages = " stages well short of the fire, and" * isinstance(error, CutOffError)
            notes.append(
                f"{unit.name} has no route from {station.name}: {error}. "
                + (
                    "Its typed minutes stand."
                    if is_typed
                    else f"It{stages} is left out of the plan, unless you give its {unit.ARRIVAL}."
                )
            )
            if not is_typed:
                continue
        sent.append(unit)
    return sent, trips, notes


def _on_the_ways(filled: FilledCard, trips: dict[str, Trip], fireground: Fireground) -> list[str]:
    notes = []
    for why in dict.fromkeys(filled.no_way.values()):
        names = [name for name, each in filled.no_way.items() if each == why]
        more = f" and {len(names) - _MOST_NAMED} more stations" * (len(names) > _MOST_NAMED)
        notes.append(f"No unit is sent from {', '.join(names[:_MOST_NAMED])}{more}: {why}.")
    settings = fireground.settings.dispatch
    if any(trip.parking is None and trip.length_m("guess") for trip in trips.values()):
        notes.append(
            "No road is known near the smoke, so crews are taken to drive "
            f"{settings.detour_factor:g} times the straight line, and to walk for "
            f"{settings.unmapped_walk_minutes:g} minutes. They may take far longer. "
            "Ingest --roads that cover it."
        )
    return notes


def _burning_index(fireground: Fireground) -> float:
    """That of the day, whatever this fire was seen to do."""
    landscape = fireground.landscape(fireground.area)
    landscape = replace(landscape, conditions=as_modelled(landscape.conditions))
    return burning_index(potential(landscape, fireground.weather.model.walk.expected(), 0.0).head)


def _arrivals(
    fireground: Fireground,
    air: AirOperations,
    dip: DipSite,
    site: Worksite,
    first_fire: FirstFire | None,
) -> Arrivals:
    region, settings, walk = fireground.region, fireground.settings, fireground.weather.model.walk
    smoke = region.point(fireground.smoke)
    network = (
        region_roads.road_network(region)
        if region_roads.are_known_at(region, fireground.smoke)
        else None
    )
    nearest_zones = network.distance_m(smoke) / ZONE_M if network else 0.0
    if network and network.is_inferred and nearest_zones > _MOST_WALKED / _BEYOND_THE_ROAD:
        network, nearest_zones = None, 0.0
    reach = round(np.clip(_BEYOND_THE_ROAD * nearest_zones, _LEAST_WALKED, _MOST_WALKED))
    window = Window.around(fireground.smoke, 2 * reach + 1).clipped(region.shape)
    landscape = fireground.landscape(window)
    lit = np.zeros(window.shape, bool)
    if first_fire:
        lit = first_fire.zones_in(window)
    elif landscape.burnable.any():
        lit[nearest_burnable(landscape.burnable, window.local(fireground.smoke))[0]] = True
    ends = np.linspace(
        0, min(fireground.moisture.minutes, _LONGEST_MINUTES), _WIND_STEPS + 1
    ).tolist()
    steps = [(until, walk.expected((began + until) / 2)) for began, until in pairwise(ends)]
    fly = partial(flight_between, region, air.airspace(region, Window.whole(region.shape)), smoke)
    approach = Approach(
        settings=settings.dispatch,
        margin_minutes=settings.fleet.escape_margin_minutes,
        corner=region.point(window.corner),
        footing=footing_of(
            landscape, region.values("elevation", window), region.values("road", window)
        ),
        smoke=window.local(fireground.smoke),
        first_fire=lit,
        fire=fast_end(landscape, steps, settings.ensemble.fast_end, lit),
        network=network and network.finer_in(region.bounds_of(window)),
        road_name=cache(lambda number: str(region.dataset["road_names"][number].item())),
        fly=fly,
    )
    helicopter = FieldDropAircraft(
        FieldHelicopter(night_flying=settings.dispatch.night_flying), settings.fleet, site
    )
    return Arrivals(
        approach,
        smoke,
        region.project(dip.position) if dip.position else None,
        dip.distance_m,
        fly,
        lambda minute: not helicopter.kept_down_by(minute, walk.expected(minute).speed_ms),
    )
