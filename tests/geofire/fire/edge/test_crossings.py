from itertools import combinations

import numpy as np
import pytest
import shapely

from geofire.fire.edge import outlines
from geofire.fire.edge.crossings import CrossingSearch, find_crossings
from geofire.fire.edge.rings import Rings


@pytest.mark.parametrize("seed", range(12))
def test_the_crossings_are_those_of_every_pair_of_segments(seed):
    rng = np.random.default_rng(seed)
    rings = []
    for corners in rng.integers(3, 50, rng.integers(1, 4)):
        angles = np.linspace(0, 2 * np.pi, corners, endpoint=False)
        circle = 3 * np.column_stack([np.cos(angles), np.sin(angles)]) + rng.uniform(10, 14, 2)
        rings.append(circle + rng.normal(0, rng.choice([0.02, 0.4, 2]), circle.shape))
    nodes = outlines.as_nodes(rings)
    points = np.column_stack([nodes["x"], nodes["y"]])
    segments = shapely.linestrings(np.stack([points, points[nodes["next"]]], axis=1))
    expected = {
        (other, one): segments[one].intersection(segments[other]).coords[0]
        for one, other in combinations(range(len(nodes)), 2)
        if segments[one].crosses(segments[other])
    }
    search = CrossingSearch.for_nodes(2000)
    count = find_crossings(Rings(nodes, np.array([len(nodes)])), search)
    assert count == len(expected)
    for x, y, *pair in search.found[:count].tolist():
        assert (x, y) == pytest.approx(expected[tuple(pair)])
