import numpy as np
import pytest
from scipy.optimize import approx_fprime
from sklearn.gaussian_process import GaussianProcessClassifier
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, WhiteKernel

from geofire.paper.belief.classification import squared_distances
from geofire.paper.belief.laplace import Covariance, Laplace, evidence_gradient, fit_covariance

ZONES = np.argwhere(np.ones((7, 7)))
APART = squared_distances(ZONES, ZONES)
LABELS = (np.hypot(*(ZONES - (2, 3)).T) < 2.1).astype(float)


def test_it_matches_scikit_learn_at_zero_mean():
    covariance = Covariance(2.0, 0.125, 0.3)
    kernel = ConstantKernel(2.0) * RBF(2.0) + WhiteKernel(0.3)
    theirs = GaussianProcessClassifier(kernel, optimizer=None).fit(ZONES, LABELS)
    ours = Laplace.fit(APART, np.zeros(49), LABELS, covariance)
    elsewhere = np.array([[-1, 3], [8, 8], [3, 7]])
    shift, explained = ours.predict(covariance.between(squared_distances(ZONES, elsewhere)))
    mean, variance = theirs.latent_mean_and_variance(elsewhere)
    assert ours.log_evidence == pytest.approx(theirs.log_marginal_likelihood_value_, abs=1e-4)
    assert shift == pytest.approx(mean, abs=1e-4)
    assert covariance.variance - explained == pytest.approx(variance, abs=1e-4)


def test_the_gradient_matches_finite_differences_with_a_prior_mean():
    mean, covariance = np.random.default_rng(0).normal(-2, 2, 49), Covariance(2.0, 0.2, 0.3)
    numeric = approx_fprime(
        np.log(covariance),
        lambda logs: Laplace.fit(APART, mean, LABELS, Covariance(*np.exp(logs))).log_evidence,
        1e-4,
    )
    fit = Laplace.fit(APART, mean, LABELS, covariance)
    assert evidence_gradient(fit, APART, covariance) == pytest.approx(numeric, abs=5e-3)


def test_fitting_raises_the_evidence_and_one_class_keeps_the_last_values():
    last, mean = Covariance(), np.zeros(49)
    fitted = fit_covariance(APART, mean, LABELS, last)
    before, after = (Laplace.fit(APART, mean, LABELS, each).log_evidence for each in (last, fitted))
    assert after > before + 3
    assert fit_covariance(APART, mean, np.zeros(49), fitted) == fitted


def test_it_converges_when_the_prior_is_sure_and_wrong():
    fit = Laplace.fit(APART, np.full(49, -40.0), LABELS, Covariance(25.0, 0.02, 0.01))
    assert fit.weights == pytest.approx(LABELS - fit.chance, abs=1e-4)
