from types import SimpleNamespace

import numpy as np
import pytest

from builders import GRASS, SHARP_CAMERA, SMOKE_ZONE, field, flown
from geofire.live.replay.assessment import assess, chance_contained


def state(open_edge_zones):
    """The fleet can line 30 zones in half an hour."""
    return SimpleNamespace(
        belief=SimpleNamespace(open_edge_zones=open_edge_zones),
        known=SimpleNamespace(force=True),
        line_m_per_minute=lambda: 30.0,
    )


@pytest.mark.parametrize(
    ("before", "now", "status"),
    [(20, 29, "active"), (20, 31, "outgrown"), (50, 44, "active"), (200, 180, "outgrown")],
)
def test_a_runaway_stays_outgrown_though_its_edge_seems_to_shrink(before, now, status):
    assert assess(state(now), state(before), has_been_seen=True) == status


@pytest.mark.parametrize(
    ("wind_ms", "profiles", "is_held", "status"),
    [(0.5, ["type-1"] * 3, True, "contained"), (4.0, ["type-2"], False, "outgrown")],
)
def test_the_belief_of_edges_says_what_the_true_fire_did(wind_ms, profiles, is_held, status):
    fleet = {"helicopters": [{"profile": each, "agent": "retardant"} for each in profiles]}
    settings = {"fleet": fleet, "drone": SHARP_CAMERA, "scenario": {"steps": 6}}
    place = field(fuel=np.full((90, 90), GRASS), wind=(wind_ms, 315.0), **settings)
    flight = flown(place, ignition=SMOKE_ZONE)
    first, *_, before, now = (step.state for step in flight.steps)
    assert (flight.outcome.held, flight.outcome.left_map) == (is_held, False)
    assert assess(now, before, has_been_seen=True) == status
    assert (chance_contained(now) > 0.5) == is_held
    assert assess(first, None, has_been_seen=False) == "searching"
    assert assess(first, None, has_been_seen=True) != "contained"
