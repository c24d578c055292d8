import numpy as np
import pytest

from builders import (
    DRY,
    GRASS,
    LITTER,
    SMOKE_ZONE,
    WATER,
    field,
    flown,
    landscape,
    level_footing,
    only,
)
from contain_cases import CHAIN_M, attacked, force_of, with_fire
from geofire.fire.behaviour.head_fire import head_fire
from geofire.fire.weather.wind import Wind
from geofire.grid import Zone
from geofire.suppression.attack.fire_edge import FireEdge
from geofire.suppression.attack.records import DROP

NO_DROPS = np.zeros(0, DROP)
CALM = Wind(0.0, 0.0)
ENGINE = {"profile": "engine", "arrives_minutes": 0}


def lit(fuel, multiplier=0.01, acres=1.0):
    fire = FireEdge.unlit(landscape(fuel), multiplier)
    fire.light_around(Zone(30, 30), acres)
    return fire


def test_beyond_its_hose_an_engine_works_at_the_rate_of_three_with_hand_tools():
    fire = lit(np.full((60, 60), GRASS), acres=5.0)
    footing = level_footing(fire.landscape)
    chains = []
    for is_reached in (True, False):
        footing["in_hose_reach"] = is_reached
        force = force_of(fire.landscape, footing, crews=[ENGINE])
        chains.append(attacked(fire, force, [(30, CALM)]).line_m / CHAIN_M)
    assert chains == pytest.approx([24 / 2, 17 * 3 / 20 / 2], rel=0.03)


@pytest.mark.parametrize(("river", "is_held"), [(GRASS, True), (WATER, False)])
def test_a_crew_takes_no_spot_fire_across_water(river, is_held):
    fuel = np.full((60, 60), GRASS)
    fuel[:, 33] = river
    fire = lit(fuel, acres=0.25)
    fire.ignite(only(fuel.shape, (30, 36)))
    attack = attacked(fire, force_of(fire.landscape, crews=[ENGINE]), [(120, CALM)])
    assert (attack.held_minute is not None) == is_held
    assert attack.line_m > 100


@pytest.mark.parametrize(("minutes_to_run_a_zone", "builds"), [(5.2, False), (5.8, True)])
def test_with_no_black_a_crew_needs_five_minutes_more_than_it_takes_to_fall_back(
    minutes_to_run_a_zone, builds
):
    """It walks a zone in 0.52 minutes. The fast end is exp(1.28 x 0.43) times as fast."""
    still_air = {"midflame_wind_ms": 0, "wind_toward_deg": 0, "slope": 0, "wind_limit": False}
    rate_ms = head_fire(LITTER, DRY, **still_air).head_rate_ms
    fire = lit(np.full((60, 60), LITTER), 30 / (60 * rate_ms * 1.735 * minutes_to_run_a_zone))
    crew = ENGINE | {"line_chains_per_hour": 200, "flame_limit_ft": 100}
    force = force_of(fire.landscape, crews=[crew])
    resources = force.resources(NO_DROPS, force.squads(Zone(30, 30), {"engine 1": (0, 10)}))
    pieces = with_fire(fire, [(10, CALM)]).advance(10, resources).pieces
    assert (len(pieces) > 0) == builds


@pytest.mark.parametrize(("zones_off", "builds"), [(3, True), (17, False)])
def test_a_crew_works_only_fire_that_it_sees_or_was_told_of(zones_off, builds):
    fleet = {"helicopters": [], "drones": [], "crews": [ENGINE]}
    place = field(
        fuel=np.full((60, 60), GRASS), wind=(0.0, 0.0), fleet=fleet, scenario={"steps": 2}
    )
    flight = flown(place, ignition=Zone(SMOKE_ZONE.row, SMOKE_ZONE.col + zones_off))
    assert any(line.paths for step in flight.steps for line in step.done.lines) == builds


def test_a_crew_that_makes_next_to_no_line_does_not_keep_a_helicopter_from_closing_the_fire():
    fire = lit(np.full((60, 60), GRASS))
    helicopter = {"cycle_minutes": 3, "dispatch_minutes": 5}
    alone, beside = (
        attacked(
            fire, force_of(fire.landscape, helicopters=[helicopter], crews=crews), [(90, CALM)]
        )
        for crews in ([], [ENGINE | {"line_chains_per_hour": 0.5}])
    )
    assert beside.held_minute == pytest.approx(alone.held_minute, abs=3)
