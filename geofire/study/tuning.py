"""Searches a pair's tunable values for the lowest mean cost."""

import warnings
from dataclasses import dataclass, field, replace
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import norm, qmc
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

from geofire.grid import Floats
from geofire.paper.policies.pairs import DRONE_POLICIES, HELICOPTER_POLICIES
from geofire.settings.model import Theta
from geofire.simulation.policy_registry import Policy
from geofire.study.comparison import belief_score
from geofire.study.intervals import Figures, summarise
from geofire.study.runner import StudyRunner

_CANDIDATES = 2048
_DECIMALS = 3
_LEVEL_SET_POINTS = 25


class Axis(NamedTuple):
    name: str
    low: float
    high: float
    logarithmic: bool = False

    def value(self, unit: Any) -> Any:
        if self.logarithmic:
            return self.low * (self.high / self.low) ** unit
        return self.low + (self.high - self.low) * unit


# theta0 is searched as a share of theta1, so that it always stays below it.
_THETA0_SHARE = Axis("theta0 / theta1", 0.0, 0.6)
_THETA1 = Axis("theta1", 1.2, 4.0)
_THETA_IE = Axis("theta_ie", 0.05, 10.0, logarithmic=True)
_THETA_HELI = Axis("theta_heli", 0.05, 20.0, logarithmic=True)


def axes_of(policy: Policy) -> list[Axis]:
    """The values that can change what this policy does."""
    assert policy.pair is not None
    axes = [_THETA0_SHARE, _THETA1]
    if policy.pair.drone not in (DRONE_POLICIES["explore"], DRONE_POLICIES["ts-dla"]):
        axes.append(_THETA_IE)
    if policy.pair.helicopter is not HELICOPTER_POLICIES["dla-1"]:
        axes.append(_THETA_HELI)
    return axes


def grid_levels(policy: Policy, trials: int) -> int:
    """On each axis, for the largest even grid within `trials`; at least two."""
    return max(int(trials ** (1 / len(axes_of(policy))) + 1e-9), 2)


class Trial(NamedTuple):
    theta: Theta
    figures: Figures
    belief_skill: float | None


@dataclass
class Search:
    """Trials at points of the unit cube. All of them meet the same fires."""

    runner: StudyRunner
    policy: Policy
    seed: int
    runs: int
    measure: str = "mean_cost"  # the field of `Figures` that is to be least
    points: list[Floats] = field(default_factory=list)
    trials: list[Trial] = field(default_factory=list)

    @property
    def axes(self) -> list[Axis]:
        return axes_of(self.policy)

    def by_grid(self, levels: int) -> int:
        """Try every combination, and return the number of the best trial."""
        centres = (np.arange(levels) + 0.5) / levels
        self._try(np.array(list(product(centres, repeat=len(self.axes)))))
        return self._best(self._log_costs())

    def by_bayesian_optimisation(self, trials: int) -> int:
        """Spread a third of the trials evenly, then follow expected improvement.

        The best trial is that with the lowest smoothed cost, since the lowest cost is partly luck.
        """
        rng = np.random.default_rng(self.seed)
        self._try(qmc.LatinHypercube(len(self.axes), seed=rng).random(max(trials // 3, 2)))
        while len(self.points) < trials:
            surrogate = self._surrogate()
            candidates = rng.random((_CANDIDATES, len(self.axes)))
            mean, deviation = surrogate.predict(candidates, return_std=True)
            gain = surrogate.predict(np.array(self.points)).min() - mean
            improvement = gain * norm.cdf(gain / deviation) + deviation * norm.pdf(gain / deviation)
            self._try(candidates[[np.argmax(improvement)]])
        return self._best(self._surrogate().predict(np.array(self.points)))

    def policy_at(self, point: Floats) -> Policy:
        values = {
            axis.name: float(axis.value(unit)) for axis, unit in zip(self.axes, point, strict=True)
        }
        values["theta0"] = values.pop(_THETA0_SHARE.name) * values["theta1"]
        theta = self.policy.theta._replace(
            **{name: round(value, _DECIMALS) for name, value in values.items()}
        )
        return replace(self.policy, theta=theta)

    def tuned(self, theta: Theta) -> dict[str, Any]:
        """Those of the values that are searched."""
        return {
            name: getattr(theta, name)
            for name in ("theta0", *(axis.name for axis in self.axes[1:]))
        }

    def level_sets(self, best: int) -> list[dict[str, Any]]:
        """The surrogate's mean cost over each two axes, with the others at the best trial."""
        surrogate = self._surrogate()
        units = np.linspace(0, 1, _LEVEL_SET_POINTS)
        planes = []
        for across, up in combinations(range(len(self.axes)), 2):
            points = np.tile(self.points[best], (len(units), len(units), 1))
            points[..., across], points[..., up] = np.meshgrid(units, units)
            costs = np.exp(surrogate.predict(points.reshape(-1, len(self.axes))))
            plane: dict[str, Any] = {"mean_cost": costs.reshape(len(units), -1), "best": best}
            for key, number in (("x", across), ("y", up)):
                axis = self.axes[number]
                tried = axis.value(np.array(self.points)[:, number])
                plane[key] = axis._asdict() | {"values": axis.value(units), "tried": tried}
            planes.append(plane)
        return planes

    def _try(self, points: Floats) -> None:
        policies = [self.policy_at(point) for point in points]
        for policy, results in zip(
            policies, self.runner.results(policies, self.seed, self.runs), strict=True
        ):
            self.trials.append(Trial(policy.theta, summarise(results), belief_score(results).skill))
        self.points.extend(points)

    def _best(self, costs: Floats) -> int:
        """A belief that floods the map with fire can be cheap to fly, but misleads its reader."""
        misleads = [(trial.belief_skill or 0) <= 0 for trial in self.trials]
        return min(range(len(costs)), key=lambda trial: (misleads[trial], costs[trial]))

    def _log_costs(self) -> Floats:
        return np.log([getattr(trial.figures, self.measure) + 1e-9 for trial in self.trials])

    def _surrogate(self) -> GaussianProcessRegressor:
        scale = ConstantKernel(constant_value=1, constant_value_bounds=(0.1, 10))
        smooth = Matern(length_scale=[0.5] * len(self.axes), length_scale_bounds=(0.2, 5), nu=2.5)
        luck = WhiteKernel(noise_level=0.1, noise_level_bounds=(1e-3, 1))
        surrogate = GaussianProcessRegressor(scale * smooth + luck, normalize_y=True)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # An idle axis runs to its bound.
            return surrogate.fit(np.array(self.points), self._log_costs())
