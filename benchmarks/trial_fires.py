"""Whether the ensemble's fires are held at ten acres, by the rollouts that the planner uses."""

from dataclasses import replace

import numpy as np

from geofire.fire.edge.outlines import area_of
from geofire.fire.growth.spotting import Embers
from geofire.grid import raw
from geofire.planning.tactics.assigning import with_crews_staged
from geofire.planning.tactics.crew_safety import crews_would_stage
from geofire.planning.tactics.fire_to_fight import fire_to_fight
from geofire.planning.tactics.rollouts import resources_for, winds_ahead
from geofire.planning.tactics.standard_practice import AnchorAndFlank
from geofire.units import ACRES_PER_ZONE, CLASS_C_ACRES

STEP_MINUTES = 10


def held_at_ten_acres(state, members, rng):
    """Under standard practice. A fire is dropped once it is larger, which saves time."""
    fire = fire_to_fight(state)[1]
    tactic = AnchorAndFlank()(state, fire)
    tactic = with_crews_staged(state, tactic) if crews_would_stage(state) else tactic
    last_minute = state.known.last_minute
    resources = resources_for(state, fire, members, [tactic], winds_ahead(state, last_minute), rng)
    embers = Embers.drawn(state.known.settings.fire, rng)
    members = members.for_trial_of_attack(3.0)
    is_held, going = np.zeros(len(members), bool), np.arange(len(members))
    for until in np.arange(STEP_MINUTES, last_minute + 1, STEP_MINUTES).tolist():
        wind = state.wind_at(until)
        edges, resources, _ = members.attacked(until, wind, resources)
        embers = replace(embers, key=embers.key + len(is_held))
        members = replace(members, edges=edges).with_embers(wind, embers, spared=-1)
        edges = members.edges
        is_small = np.array([*map(area_of, edges)]) * ACRES_PER_ZONE <= CLASS_C_ACRES
        is_held[going] = is_small & (edges.open_zones == 0)
        may_rekindle = np.array([(nodes["opens_at"] < last_minute).any() for nodes in edges])
        (kept,) = np.nonzero(is_small & (~is_held[going] | may_rekindle))
        if not len(kept):
            break
        going, members = going[kept], members.picked(kept)
        drops, squads, breaks = (raw(each)[kept].view(each.dtype) for each in resources[:3])
        resources = resources._replace(drops=drops, squads=squads, breaks=breaks)
    return is_held
