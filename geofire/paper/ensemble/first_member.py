"""A member of the ensemble at minute 0."""

from typing import cast

import numpy as np

from geofire.belief.bias import Bias
from geofire.fire.growth.first_fire import draw_ignition
from geofire.grid import Floats
from geofire.mission.scenario import Scenario
from geofire.paper import helicopter as paper_helicopter
from geofire.paper.ensemble.zone_member import ZoneMember
from geofire.paper.front.front import Front


def first_member(
    scenario: Scenario, bias: Bias, odds: Floats, rng: np.random.Generator
) -> ZoneMember:
    landscape = scenario.landscape
    settings = scenario.settings.ensemble
    constants = scenario.constants
    ignition = draw_ignition(odds, rng)
    acres = scenario.draw_first_acres(rng)
    front = Front.unlit(landscape, bias.multiplier(settings))
    front.ignite(scenario.first_zones(ignition, acres))
    helicopter = cast(
        paper_helicopter.PaperHelicopter, constants.drop_aircraft[paper_helicopter.NAME]
    )
    return ZoneMember(front, bias, settings, helicopter)
