import numpy as np
import pytest

from builders import GRASS, paper_state, scenario
from geofire.drones.disc import Disc
from geofire.drones.sensor import Frame
from geofire.fire.weather.wind import Wind
from geofire.grid import Zone
from geofire.paper.belief.classification import squared_distances
from geofire.paper.belief.sampling import _standard_latent_draws, sample_fires


@pytest.fixture(scope="module")
def belief():
    seen, fire = (
        Disc.with_radius(90).around(Zone(6, 3), (12, 12)),
        Disc.with_radius(60).around(Zone(6, 6), (12, 12)),
    )
    first = paper_state(scenario(np.full((12, 12), GRASS)), (6, 6)).belief
    return first.step_seen(Wind(2.0, 270), Frame(seen, seen & fire, 0.3 * (seen & fire)))


def test_samples_keep_each_zones_chance_and_conserve_fuel(belief):
    fires = list(sample_fires(belief, 3000, np.random.default_rng(0)))
    assert np.mean([alight for alight, _ in fires], axis=0) == pytest.approx(
        belief.alight, abs=0.035
    )
    assert np.mean([levels.burning for _, levels in fires], axis=0) == pytest.approx(
        belief.levels.burning, abs=0.03
    )
    for alight, levels in fires[:50]:
        assert np.allclose(levels.healthy + levels.burning + levels.dead, 1)
        assert (levels.healthy[~alight] == 1).all()


def test_draws_correlate_as_the_dense_posterior_does(belief):
    hidden = np.zeros((12, 12), bool)
    hidden[4:9, 7:10] = True
    zones, covariance, evidence = np.argwhere(hidden), belief.covariance, belief.evidence
    cross = covariance.between(squared_distances(evidence.zones, zones))
    noisy = evidence.fit.prior + np.diag(evidence.fit.root_curvature**-2)
    dense = covariance.between(squared_distances(zones, zones)) + covariance.nugget * np.eye(15)
    dense -= cross.T @ np.linalg.solve(noisy, cross)
    draws = _standard_latent_draws(belief, hidden, 20_000, np.random.default_rng(0))
    assert np.cov(draws.T) == pytest.approx(
        dense / np.sqrt(np.outer(dense.diagonal(), dense.diagonal())), abs=0.04
    )
