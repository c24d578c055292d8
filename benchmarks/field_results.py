"""Real aircraft and crews on both benchmark areas. It prints the tables of docs/results.md."""

from collections.abc import Sequence
from itertools import combinations, groupby, pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import shapely
import xarray as xr

from geofire.fire.edge.rings import OPEN
from geofire.incident.settings_file import load_settings
from geofire.live.replay.assessment import SURE_ENOUGH
from geofire.mission.outcome import Outcome
from geofire.orders import Waypoint
from geofire.simulation.policy_registry import Policy, policy_for
from geofire.study.intervals import paired_difference, summarise
from geofire.study.runs import Job, Study
from geofire.workers import start_workers
from harness import AREAS, DISPATCH, WEATHER, ingest_napa, scenario_at

RUNS = 300
RIVALS = ("anchor-and-flank", "ie-dla+cfa-dla", "helicopter-only")


class Conduct(NamedTuple):
    """Of one step under `ensemble`."""

    chance_contained: float
    is_held: bool
    crossings: int
    has_new_way: bool


def crossings(waypoints: Sequence[Waypoint]) -> int:
    count = 0
    for _, flight in groupby(waypoints, lambda each: each.battery):
        points = [point for point, _ in groupby(each.point for each in flight)]
        legs = [shapely.LineString(leg) for leg in pairwise(points)]
        count += sum(one.crosses(other) for one, other in combinations(legs, 2))
    return count


def flown(job: tuple[Study, list[Policy], int]) -> tuple[list[Outcome], list[Conduct]]:
    """The first policy is `ensemble`."""
    study, policies, run = job
    flight = study.fly(Job(policies[0], 0, run))
    conduct = []
    ways: dict[str, int] = {}
    for step, edge in zip(flight.steps, flight.edge_by_step[1:], strict=True):
        chosen = {each.name: each.way for each in step.decision.assignments if each.chosen}
        conduct.append(
            Conduct(
                step.state.belief.chance_contained,
                not ((edge["state"] == OPEN) & ~edge["is_island"]).any(),
                crossings(step.decision.waypoints),
                any(ways.get(name, way) != way for name, way in chosen.items()),
            )
        )
        ways = chosen
    others = (study.fly(Job(policy, 0, run)).outcome for policy in policies[1:])
    return [flight.outcome, *others], conduct


def print_table(outcomes: dict[str, Any]) -> None:
    for name, own in outcomes.items():
        figures = summarise(own)
        cells = [name, f"{figures.typical_acres:.1f}", f"{figures.mean_acres:.1f}"]
        cells += [f"{np.mean([each.held for each in own]):.0%}", f"left {figures.p_left_map:.0%}"]
        print(f"| {' | '.join(cells)} |")
    for rival in RIVALS:
        change = paired_difference(outcomes["ensemble"], outcomes[rival])
        low, high = (end - 1 for end in change.typical_ratio_ci95)
        print(f"against {rival}: {change.typical_ratio - 1:+.0%} ({low:+.0%} to {high:+.0%})")


def print_conduct(steps: list[Conduct]) -> None:
    chance, is_held, crossed, has_new_way = np.array(steps, float).T
    for low, high in pairwise((0, 0.1, 0.5, SURE_ENOUGH, 1)):
        own = (low <= chance) & (chance < high)
        print(
            f"said {chance[own].mean():.0%}, held {is_held[own].mean():.1%}, in {own.sum()} steps"
        )
    print(f"crossings in a step: mean {crossed.mean():.2f}, none in {(crossed == 0).mean():.0%}")
    print(f"the most: {crossed.max():.0f}; steps with a change of way: {has_new_way.mean():.1%}")


def main() -> None:
    with TemporaryDirectory() as scratch:
        region = xr.load_dataset(ingest_napa(Path(scratch)))
    with start_workers() as workers:
        for fleet_name, fleet in (("dispatch", DISPATCH), ("default", None)):
            settings = load_settings(None, fleet=fleet)
            names = ("ensemble", *RIVALS, "perfect-sight", "none")
            policies = [policy_for(name, settings) for name in names]
            for area, center in AREAS.items():
                study = Study((scenario_at(region, center, WEATHER["wind"], settings),))
                jobs = ((study, policies, run) for run in range(RUNS))
                results = [each for _, each in workers.results(flown, jobs)]
                print(f"\n{area}, {fleet_name} fleet")
                by_policy = zip(*(outcomes for outcomes, _ in results), strict=True)
                print_table({each.name: own for each, own in zip(policies, by_policy, strict=True)})
                print_conduct([step for _, conduct in results for step in conduct])


if __name__ == "__main__":
    main()
