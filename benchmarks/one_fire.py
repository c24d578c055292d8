"""Whether every part of geofire has the same fire. Name parts to run only those."""

import sys
import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import xarray as xr

import geofire
from geofire.belief.embers import burned_since, with_spot_fires
from geofire.fire.edge.outlines import area_of
from geofire.fire.growth.fire import Weathers, weathers
from geofire.fire.growth.landscape import Landscape, Layers
from geofire.fire.growth.spotting import Embers
from geofire.grid import Window, Zone
from geofire.incident.settings_file import load_settings
from geofire.mission.scenario import Scenario
from geofire.mission.true_fire import draw_true_fire
from geofire.paper.front.front import Front
from geofire.random_streams import Streams
from geofire.simulation.flight import left_alone, outcome_of
from geofire.simulation.policy_registry import policy_for
from geofire.suppression.attack.fire_edge import FireEdge
from geofire.suppression.attack.fire_edges import FireEdges
from harness import AREAS, DISPATCH, HOUSES, NAPA, WEATHER, scenario_at

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))

from builders import free_fire, only

CASES = (
    ("Grass, no canopy", AREAS["grass"], False, 6),
    ("Timber, no canopy", AREAS["timber"], False, 6),
    ("Timber with canopy", AREAS["timber"], True, 6),
    ("Timber with canopy", AREAS["timber"], True, 15),
    ("Houses with canopy", HOUSES[1], True, 15),
    ("Timber with canopy", AREAS["timber"], True, 35),
)
FIRES = 40
FINER = 9
IDLE = {"crews": [{"profile": "engine", "arrives_minutes": 999}]}
STEADY = {"wind": {"speed_sigma": 0, "direction_sigma_deg": 0}}


@cache
def napa(has_canopy: bool) -> xr.Dataset:
    if has_canopy:
        return geofire.ingest(NAPA)
    return geofire.ingest(fuel=NAPA / "fbfm40.tif", elevation=NAPA / "dem.tif")


def cases(settings: dict) -> Iterator[tuple[str, Scenario]]:
    for name, center, has_canopy, mph in CASES:
        chosen = load_settings(settings, fleet=DISPATCH)
        yield (
            f"{name}, {mph} mph",
            scenario_at(napa(has_canopy), center, f"{mph} mph from NW", chosen),
        )


def spread_of(ratios: list[float]) -> str:
    return "{:.2f} ({:.2f} to {:.2f})".format(*np.percentile(ratios, (50, 5, 95)))


def idle_fleet() -> None:
    """`spread` with terrain wind and embers, beside the same with an engine that never arrives."""
    for name, center, has_canopy, mph in CASES:
        options = WEATHER | {"wind": f"{mph} mph from NW", "minutes": 120}
        options |= {"region": napa(has_canopy), "terrain_wind": True, "spotting": True}
        places = np.array(center.split(","), float)
        differing = []
        for place in places + np.random.default_rng(0).uniform(-0.005, 0.005, (FIRES, 2)):
            free, idle = (
                geofire.spread(tuple(place), fleet=fleet, **options).arrival_minutes.notnull()
                for fleet in (None, IDLE)
            )
            differing.append(int((free != idle).sum()))
        print(f"{name}, {mph} mph: at most {max(differing)} cells differ", flush=True)


def finer_cells() -> None:
    """An hour from a point with no embers, beside the same fire on cells of 3.3 m."""
    for name, scenario in cases(STEADY):
        ratios = []
        for run in range(FIRES):
            truth = draw_true_fire(scenario, Streams(0, run))
            window = Window.around(truth.ignition, 121).overlap(scenario.surroundings.limits)
            ground = scenario.surroundings.landscape(window)
            zone, wind = window.local(truth.ignition), truth.winds[0]
            steps = weathers([wind] * 6, 10)
            edge = FireEdge.unlit(ground)
            edge.ignite(only(ground.shape, zone))
            front = Front.unlit(ground)
            front.ignite(only(ground.shape, zone))
            front.advance(60, wind)
            sizes = fire_size(ground, zone, steps, 1), coarse_size(edge, steps), front.burned.sum()
            ratios.append(np.divide(sizes, fire_size(ground, zone, steps, FINER)))
        print(f"| {name} | {' | '.join(map(spread_of, np.transpose(ratios)))} |", flush=True)


def fire_size(ground: Landscape, zone: Zone, steps: Weathers, finer: int) -> float:
    """In cells of 30 m."""
    layers = Layers(*(grid.repeat(finer, 0).repeat(finer, 1) for grid in ground.layers))
    centre = tuple(np.multiply(zone, finer) + finer // 2)
    fire = free_fire(Landscape(layers, ground.conditions), steps, centre, spread_multiplier=finer)
    return fire.burn_freely().lattice.burned.sum() / finer**2


def coarse_size(edge: FireEdge, steps: Weathers, embers: Embers | None = None) -> float:
    """In cells, as the estimate grows it."""
    edges = FireEdges.of(edge.landscape, edge.barriers, [edge.nodes], 0.0)
    multipliers = np.array([edge.spread_multiplier])
    for until, wind in steps:
        earlier, edges = edges, edges.advanced(until, [wind], multipliers).edges
        if embers:
            sources = burned_since(edges, earlier, [wind], multipliers)
            edges = with_spot_fires(edges, earlier, sources, embers)
    return area_of(edges.nodes_of(0))


def estimate() -> None:
    """The estimate's fire over the true one, an hour from a plan's first fire, on the same ground.

    The columns have no embers; the same draws for embers in both; and embers in the fire alone.
    """
    for name, scenario in cases(STEADY):
        ratios = []
        for run in range(FIRES):
            truth = draw_true_fire(scenario, Streams(0, run))
            lit = truth.lit(scenario)
            steps = lit.fire.steps[:6]
            sizes = []
            for embers in (None, truth.embers):
                fire = replace(truth.lit(scenario).fire, steps=steps, embers=embers).burn_freely()
                true = np.count_nonzero(fire.arrival_in(lit.window) < np.inf)
                sizes.append((coarse_size(lit.edge, steps, embers), true))
            (plain, true_plain), (spotted, true_spotted) = sizes
            ratios.append((plain / true_plain, spotted / true_spotted, plain / true_spotted))
        print(f"| {name} | {' | '.join(map(spread_of, np.transpose(ratios)))} |", flush=True)


def embers_of_the_estimate() -> None:
    """The embers to expect from the cells that both burn in an hour, over those of the fire."""
    for name, scenario in cases(STEADY):
        expected = np.zeros(2)
        for run in range(FIRES):
            truth = draw_true_fire(scenario, Streams(0, run))
            lit, multiplier = truth.lit(scenario), truth.spread_multiplier
            fire = replace(lit.fire, steps=lit.fire.steps[:6], embers=None).burn_freely()
            true_kw_m = fire.lattice.intensity[fire.window.place_of(lit.window)]
            edges = FireEdges.of(lit.edge.landscape, lit.edge.barriers, [lit.edge.nodes], 0.0)
            for until, wind in fire.steps:
                earlier, edges = edges, edges.advanced(until, [wind], np.array([multiplier])).edges
                passed = burned_since(edges, earlier, [wind], np.array([multiplier]))
                kw_m = np.array([passed.intensity, true_kw_m[passed.rows, passed.cols]])
                megawatts = kw_m[:, kw_m[1] > 0] / 1000
                expected -= np.expm1(-truth.embers.settings.embers_per_mw_m * megawatts).sum(axis=1)
        print(f"| {name} | {expected[0] / expected[1]:.2f} |", flush=True)


def inside_the_free_fire() -> None:
    """The planner's attack with the dispatch, in a steady wind."""
    for embers in (0, 0.015):
        print(f"embers_per_mw_m = {embers}")
        for name, scenario in cases(STEADY | {"fire": {"embers_per_mw_m": embers}}):
            policy = policy_for("ensemble", scenario.settings)
            outside, burned = [], []
            for run in range(FIRES):
                truth = draw_true_fire(scenario, Streams(0, run))
                attacked, free = outcome_of(scenario, truth, policy), left_alone(scenario, truth)
                is_burned = attacked.arrival < np.inf
                outside.append((is_burned & (free.arrival_in(attacked.window) == np.inf)).sum())
                burned.append(is_burned.sum())
            print(
                f"| {name} | {np.count_nonzero(outside)} | {sum(outside):,} of {sum(burned):,} |",
                flush=True,
            )


warnings.simplefilter("ignore", geofire.GeofireWarning)
for part in (idle_fleet, estimate, embers_of_the_estimate, finer_cells, inside_the_free_fire):
    if part.__name__ in sys.argv or len(sys.argv) == 1:
        part()
