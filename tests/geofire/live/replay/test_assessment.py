from types import SimpleNamespace

import pytest

from geofire.live.replay.assessment import assess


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
