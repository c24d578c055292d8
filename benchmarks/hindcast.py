"""The chance that each of Alberta's fires is held at ten acres, from what was known at the attack.

    hindcast.py FIRES.csv OUT.csv

It writes a `p_ten_acres` for each row, in order, and reads no outcome. A plan draws its fires at
random. Here they lie on a grid of rates and sizes, and are weighted by the chance that a plan would
draw them, which gives small chances from few fires. docs/validation.md compares the two.
"""

import sys
import warnings
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

import alberta
from geofire.belief.bias import RATE
from geofire.belief.members import Members
from geofire.fire.growth.seen_rate import lasting_shares
from geofire.grid import Window
from geofire.incident.air_operations import AirOperations
from geofire.incident.fireground import Fireground
from geofire.incident.options import AirOptions
from geofire.incident.settings_file import load_settings
from geofire.incident.setup import Extent, set_up_incident
from geofire.random_streams import FIRST_ORDERS
from geofire.simulation.first_state import first_state
from geofire.simulation.policy_registry import policy_for
from geofire.units import CLASS_C_ACRES
from geofire.workers import start_workers
from trial_fires import held_at_ten_acres

RATES = 14
LOG_SIZES = np.linspace(-1.4, 2.1, 6)  # over the reported one
DEVIATIONS = ndtri((np.arange(41) + 0.5) / 41)
_BEYOND_SIGMAS = 2.5  # The rates reach so far past the model's and the seen one.


class Trials(NamedTuple):
    """They do not depend on how far a size-up is believed."""

    factor: float  # the seen rate over the model's
    log_rates: np.ndarray  # over the seen one
    held: np.ndarray  # at ten acres or less, by size and rate

    def chance(self, settings):
        size_up = settings.size_up
        sizes = size_up.size_sigma * DEVIATIONS
        by_rate = [np.interp(sizes, LOG_SIZES, each).mean() for each in self.held.T]
        lasting = lasting_shares(np.array(self.factor), DEVIATIONS, size_up)
        rates = (lasting[:, None] - 1) * np.log(self.factor)
        rates = rates + settings.truth.spread_sigma * DEVIATIONS
        return float(np.interp(rates, self.log_rates, by_rate).mean())


def set_up(fire, options):
    settings = load_settings(**options)
    region = alberta.region_of(fire)
    ground = Fireground.at(alberta.position_of(fire), region, alberta.weather_of(fire), settings)
    air = AirOperations.from_options(AirOptions(), ground)
    return set_up_incident(ground, air, Extent(window=Window.whole(region.shape)))


def trials_of(fire, **changes):
    setup = set_up(fire, alberta.options_of(fire) | changes)
    settings, correction = setup.scenario.settings, setup.fireground.correction
    factor = correction.fuels[0].factor if correction else 1.0
    sigma = settings.ensemble.spread_sigma
    slowest, fastest = sorted((0, -np.log(factor)))
    log_rates = np.linspace(
        slowest - _BEYOND_SIGMAS * sigma, fastest + _BEYOND_SIGMAS * sigma, RATES
    )
    held = np.zeros((len(LOG_SIZES), RATES))
    sizes = settings.scenario.first_fire_max_acres * np.exp(LOG_SIZES)
    if not len(sizes := sizes[sizes <= CLASS_C_ACRES]):
        return Trials(factor, log_rates, held)
    practice = policy_for("anchor-and-flank", settings)
    state = first_state(setup.scenario, setup.smoke, practice, FIRST_ORDERS)
    # By the fire itself, so that its place in the file changes nothing.
    rng = np.random.default_rng([ord(letter) for letter in f"{fire['attack_time']}"])
    first_fires, barriers = state.belief.first_fires, state.belief.members.edges.barriers

    def of_size(acres):
        one_size = settings.with_scenario(first_fire_min_acres=acres, first_fire_max_acres=acres)
        fires = replace(first_fires, settings=one_size)
        members = fires.drawn(RATES, first_fires.odds, barriers, 0.0, rng)
        members.biases[:, RATE] = log_rates / sigma
        return members

    members = reduce(Members.joined, map(of_size, sizes))
    held[: len(sizes)] = held_at_ten_acres(state, members, rng).reshape(-1, RATES)
    return Trials(factor, log_rates, held)


def _of_row(job):
    _, fire, changes = job
    return trials_of(fire, **changes)


def all_trials(fires, **changes):
    jobs = (
        (row, fire, changes) for row, fire in enumerate(fires[alberta.KNOWN].to_dict("records"))
    )
    with start_workers() as workers:
        by_row = {row: trials for (row, *_), trials in workers.results(_of_row, jobs)}
    return [by_row[row] for row in range(len(fires))]


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    warnings.simplefilter("ignore")
    shipped = load_settings(None)
    chances = [each.chance(shipped) for each in all_trials(alberta.read_fires(sys.argv[1]))]
    pd.DataFrame({"p_ten_acres": chances}).to_csv(sys.argv[2], index=False, float_format="%.5f")
