"""One simulated mission: the loop, flown against a simulated fire."""

from dataclasses import dataclass, replace

import numpy as np

from geofire.fire.wildfire import Wildfire
from geofire.fleet.sensor import Frame
from geofire.grid import Floats, Mask
from geofire.mission.loop import Information, Step, fly
from geofire.mission.scenario import Incident, Scenario, Stream, generator
from geofire.policies.state import Decision, State
from geofire.policies.team import Team
from geofire.units import ACRES_PER_ZONE, CLASS_C_ACRES


class SimulatedWorld:
    def __init__(self, scenario: Scenario, incident: Incident, team: Team) -> None:
        self.fire = Wildfire.start(
            scenario.landscape, scenario.fuel, incident.first_fire, incident.embers
        )
        self.alight_by_step: list[Mask] = []
        self._known, self._winds, self._team = scenario.known, incident.winds, team
        self._sensor_rng = generator(incident.seed, incident.run, Stream.SENSOR)

    def respond(self, state: State, decision: Decision) -> Information:
        wind, drone = self._winds[state.step], self._known.drone
        self.fire.put_out(state.footprint(decision.drop))
        self.fire.advance(self._known.settings.scenario.step_minutes, wind)
        burning = self.fire.levels.burning
        self.alight_by_step.append(burning > 0)
        if self._team.drone is None:
            return Information(wind, self.whole_view() if self._team.sees_all else None)
        seen = drone.sight.around(decision.waypoint, burning.shape)
        return Information(wind, drone.sensor.read(burning, seen, self._sensor_rng))

    def whole_view(self) -> Frame:
        burning = self.fire.levels.burning
        return Frame(np.ones(burning.shape, bool), burning > 0, burning)

    def step_cost(self) -> float:
        return float((self._known.cost * self.fire.levels.burning).sum())


@dataclass(frozen=True, eq=False)
class Outcome:
    arrival: Floats  # minutes; inf where unburned
    step_costs: list[float]
    left_map: bool

    @property
    def cost(self) -> float:
        return sum(self.step_costs)

    @property
    def acres(self) -> float:
        return int(np.isfinite(self.arrival).sum()) * ACRES_PER_ZONE

    @property
    def class_c(self) -> bool:
        return self.acres >= CLASS_C_ACRES


@dataclass(frozen=True, eq=False)
class Flight:
    incident: Incident
    steps: list[Step]
    alight_by_step: list[Mask]  # the truth
    outcome: Outcome


def simulate(
    scenario: Scenario, incident: Incident, team: Team, first_orders: Decision | None = None
) -> Flight:
    world = SimulatedWorld(scenario, incident, team)
    state = scenario.first_state(incident.smoke, team.theta)
    if team.sees_all:
        state = replace(state, belief=state.belief.with_readings(world.whole_view()))
        first_orders = None
    rng = generator(incident.seed, incident.run, Stream.POLICY)
    steps = list(fly(state, team, world, rng, first_orders))
    outcome = Outcome(world.fire.front.arrival, [step.cost for step in steps], world.fire.left_map)
    return Flight(incident, steps, world.alight_by_step, outcome)
