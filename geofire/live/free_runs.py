"""Where a live mission's estimated fire would go in two hours, if it is not stopped."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from geofire.belief.protocol import LIKELY
from geofire.belief.with_edges import edges_of
from geofire.fire.growth.fire import Fire
from geofire.fire.growth.landscape import Terrain
from geofire.fire.growth.seen_rate import as_it_lasts
from geofire.fire.growth.spotting import Embers
from geofire.fire.weather.wind import Wind
from geofire.grid import Window
from geofire.incident.setup import IncidentSetup
from geofire.live.replay.mission_replay import Replay
from geofire.live.reports import FireSeen
from geofire.mission.outcome import Burn
from geofire.outputs.threat.runs import Runs
from geofire.planning.tactics.ground_ahead import GroundAhead
from geofire.planning.tactics.rollouts import slow_to_fast, winds_ahead
from geofire.workers import side_by_side

_RUNS = 10  # so that the fastest is the fast end
_MINUTES = 120.0
_EMBERS_EVERY_MINUTES = 20.0
_WIND_WALKS_FOR_MINUTES = 60.0  # Each run keeps one turn of it, as large as it is by then.
_QUANTILES = ndtri((np.arange(_RUNS) + 0.5) / _RUNS)
_IN_ANOTHER_ORDER = np.arange(_RUNS) * 3 % _RUNS  # so that the fastest fires turn both ways


def free_runs(setup: IncidentSetup, replay: Replay) -> Runs:
    """Line that has been made holds. Wherever fire was reported counts as reached."""
    state, scenario = replay.state, replay.world.scenario
    settings, window = scenario.settings, Window.whole(scenario.landscape.shape)
    seen_at = np.full(window.shape, np.inf, np.float32)
    for sighting in replay.world.reported(FireSeen)[::-1]:
        seen_at.put(sighting.zones, sighting.minute)
    ends = np.arange(1, _MINUTES / _EMBERS_EVERY_MINUTES + 1) * _EMBERS_EVERY_MINUTES
    ahead = winds_ahead(state, state.minute + _MINUTES)
    winds = [
        next(wind for until, wind in ahead if until >= state.minute + end - 1e-6) for end in ends
    ]
    walk_deg = settings.wind.direction_sigma_deg * np.sqrt(_WIND_WALKS_FOR_MINUTES / 10)
    turns_deg = np.hypot(walk_deg, settings.ensemble.wind_direction_sigma_deg) * _QUANTILES
    edges = edges_of(state.belief)
    members = edges and slow_to_fast(edges.members, _RUNS)
    multipliers = (
        members.multipliers if members else np.exp(settings.ensemble.spread_sigma * _QUANTILES)
    )
    alight = state.belief.alight
    is_alight = (alight >= min(LIKELY, alight.max())) & (alight > 0)

    def run(number: int) -> Burn:
        landscape, lit, outline, burned = scenario.landscape, is_alight, None, is_alight
        if edges and members:
            nodes = members.edges.nodes_of(number)
            nodes["made_at"] = 0  # Spot fires that nobody has seen burn too.
            ground = GroundAhead(edges.landscape, nodes, window)
            landscape, lit, burned = ground.landscape, np.zeros_like(lit), ground.burned
            outline = ground.open_edge
        lasting = as_it_lasts(
            landscape.conditions.since(state.minute), _QUANTILES[number], settings.size_up
        )
        landscape = replace(landscape, conditions=lasting)
        turn_deg = float(turns_deg[_IN_ANOTHER_ORDER[number]])
        steps = [
            (float(end), Wind(speed, (deg + turn_deg) % 360))
            for end, (speed, deg) in zip(ends, winds, strict=True)
        ]
        embers = Embers(settings.fire, number, scenario.corner)
        multiplier = float(multipliers[number])
        fire = Fire.lit(
            Terrain.of(landscape), window, landscape, lit, steps, embers, multiplier, outline
        )
        arrival = np.where(burned, 0, fire.burn_freely().lattice.arrival) + np.float32(state.minute)
        return Burn(window, np.minimum(arrival, seen_at), fire.acres, fire.left_map, held=False)

    runs = side_by_side(run, range(_RUNS))
    return Runs(setup, window, [], runs, state.minute, state.minute + _MINUTES)
