"""How the paper's mission begins: its two aircraft, and its first belief."""

import numpy as np

from geofire.fire.weather.wind import WindWalk
from geofire.grid import Floats, Zone
from geofire.mission.scenario import Scenario
from geofire.paper import drone as paper_drone
from geofire.paper.belief.zone_belief import ZoneBelief
from geofire.paper.helicopter import PaperHelicopter
from geofire.planning.state import MissionConstants
from geofire.settings.model import Settings, Theta

_LEAST_EXTENT_PER_FIRE = 3  # the paper's first belief, over the expected size of the fire


def paper_fleet(
    settings: Settings, cost: Floats, wind: WindWalk, drone: paper_drone.PaperDrone
) -> MissionConstants:
    helicopter = PaperHelicopter(settings.helicopter.drop_radius_m, settings.scenario.step_minutes)
    nowhere = np.zeros(cost.shape, bool)
    return MissionConstants(
        settings,
        cost,
        wind,
        drones={paper_drone.NAME: drone},
        drop_aircraft={helicopter.name: helicopter},
        no_fly=nowhere,
        no_drop=nowhere,
    )


def first_zone_belief(scenario: Scenario, smoke: Zone, theta: Theta) -> ZoneBelief:
    settings = scenario.settings
    sizes = settings.scenario
    expected_acres = (sizes.first_fire_min_acres + sizes.first_fire_max_acres) / 2
    return ZoneBelief.from_report(
        scenario.landscape,
        scenario.fuel,
        theta,
        scenario.constants.drop_aircraft,
        smoke,
        drops_can_fail=scenario.constants.force is not None,
        within_acres=max(settings.belief.first_acres, _LEAST_EXTENT_PER_FIRE * expected_acres),
        expected_acres=expected_acres,
    )
