"""Sets up a row of Behave's containment table for the code that plans use."""

import math

import numpy as np
from scipy.optimize import brentq

from builders import DRY, GRASS, landscape, level_footing, worksite
from geofire.fire.behaviour.head_fire import head_fire
from geofire.fire.behaviour.surface import length_to_width, wind_adjustment_factor
from geofire.fire.edge.outlines import as_nodes
from geofire.fire.growth.fire import Fire
from geofire.fire.growth.landscape import Terrain
from geofire.fire.weather.wind import Wind
from geofire.incident.settings_file import read_settings
from geofire.simulation.fleet_setup import attack_force
from geofire.simulation.what_if import best_attack
from geofire.suppression.attack.attacked_fire import AttackedFire
from geofire.suppression.attack.fire_edge import FireEdge

CHAIN_M = 20.1168
ACRE_M2 = 4046.856
_GRASS = landscape(np.full((260, 260), GRASS))


def force_of(place, footing=None, **fleet):
    settings = read_settings({"fleet": {"helicopters": [], "drones": []} | fleet})
    footing = level_footing(place) if footing is None else footing
    nowhere = np.zeros(place.shape, bool)
    return attack_force(settings, worksite(), np.ones(place.shape), nowhere, footing, (0, 0))[0]


def with_fire(edge, steps, embers=None):
    """The fire whose first edge this is, on the same ground."""
    terrain = Terrain.of(edge.landscape)
    first = terrain, terrain.limits, edge.landscape, edge.burned
    fire = Fire.lit(*first, steps, embers, edge.spread_multiplier, edge.outline)
    return AttackedFire(fire, edge.copy(), terrain.limits)


def attacked(edge, force, steps, embers=None, effect=1.0):
    return best_attack(lambda: with_fire(edge, steps, embers), force, effect)


def ellipse_fire(acres, head_ch_h, ratio, from_deg, place=_GRASS):
    """A free-burning ellipse in short grass, and the wind that gives it this shape."""
    midflame_ms = brentq(lambda ms: length_to_width(ms) - ratio, 0, 9) if ratio > 1 else 0.0
    head = head_fire(
        GRASS, DRY, midflame_wind_ms=midflame_ms, wind_toward_deg=0, slope=0, wind_limit=False
    )
    fire = FireEdge.unlit(place, head_ch_h * CHAIN_M / 3600 / head.head_rate_ms)
    half_width = math.sqrt(acres * ACRE_M2 / math.pi / ratio) / 30
    angles = np.linspace(0, 2 * math.pi, 96, endpoint=False)
    toward = np.exp(1j * math.radians(from_deg + 90))
    points = half_width * (ratio * np.cos(angles) + 1j * np.sin(angles)) * toward
    fire.add(as_nodes([np.column_stack([points.real, points.imag]) + place.shape[0] / 2]))
    return fire, Wind(midflame_ms / wind_adjustment_factor(0.3048, 0.0, 0.0), from_deg)


def attack_as_in_contain(case, from_deg):
    """Until the last crew leaves if Behave held the fire, and else until Behave gave up."""
    crews = [
        {
            "profile": "engine",
            "arrives_minutes": float(getattr(case, f"r{number}_arrival_min")),
            "works_minutes": float(getattr(case, f"r{number}_duration_min")),
            "line_chains_per_hour": float(getattr(case, f"r{number}_production_ch_per_h")),
            "flame_limit_ft": 100.0,
            "tactic": case.tactic,
        }
        for number in range(1, case.resources + 1)
    ]
    fire, wind = ellipse_fire(
        case.report_size_acres, case.head_ros_ch_per_h, case.length_to_width, from_deg
    )
    last_leaves = max(crew["arrives_minutes"] + crew["works_minutes"] for crew in crews)
    until = last_leaves if case.status == "contained" else case.time_min
    return attacked(fire, force_of(_GRASS, crews=crews), [(until, wind)])
