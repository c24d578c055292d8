import numpy as np
import pytest
from sklearn.metrics import brier_score_loss

from geofire.study.calibration import score_belief, tally


def test_the_brier_score_matches_scikit_learn():
    rng = np.random.default_rng(0)
    believed = rng.random(50_000)
    true = (rng.random(50_000) < believed) * 1.0
    score = score_belief(tally(believed, true))
    assert score.brier_score == pytest.approx(brier_score_loss(true, believed))
    for each in score.reliability:
        assert each.alight == pytest.approx(each.believed, abs=0.02)
