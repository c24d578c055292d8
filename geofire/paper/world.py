"""The paper's simulated world: a fire of whole zones, and a drop that puts out a disc."""

from dataclasses import replace
from typing import cast

import numpy as np

from geofire.drones.sensor import Frame
from geofire.fire.edge.rings import Nodes
from geofire.grid import Mask, Window
from geofire.mission.loop import Information
from geofire.mission.outcome import Burn
from geofire.mission.scenario import Scenario
from geofire.mission.true_fire import TrueFire
from geofire.orders import Decision
from geofire.paper import helicopter as paper_helicopter
from geofire.paper.wildfire import Wildfire
from geofire.planning.state import MissionState
from geofire.random_streams import Stream
from geofire.units import ACRES_PER_ZONE


class PaperWorld:
    def __init__(self, scenario: Scenario, truth: TrueFire, sees_all: bool = False) -> None:
        self.fire = Wildfire.start(
            truth.landscape, scenario.fuel, truth.first_fire, truth.embers, truth.spread_multiplier
        )
        self.alight_by_step: list[Mask] = []
        self.edge_by_step: list[Nodes] = []  # It has none.
        self._constants = scenario.constants
        self._truth = truth
        self._sees_all = sees_all
        self._sensor_rng = truth.streams.generator(Stream.SENSOR)

    def respond(self, state: MissionState, decision: Decision) -> Information:
        wind = self._truth.true_winds[state.step]
        helicopter = self._constants.drop_aircraft[paper_helicopter.NAME]
        cast(paper_helicopter.PaperHelicopter, helicopter).release_in_turn(
            decision.drops, self.fire.front, wind
        )
        self.fire.advance(state.next_minute - state.minute, wind, began=state.minute)
        self.alight_by_step.append(self.fire.levels.burning > 0)
        frame = self.whole_view() if self._sees_all else self._frame(decision)
        return Information(decision, self._truth.winds[state.step], frame)

    def _frame(self, decision: Decision) -> Frame | None:
        """The drone looks once, as the step ends."""
        if not decision.looks:
            return None
        look = decision.looks[-1]
        drone = self._constants.drones[look.aircraft]
        seen = drone.sight.around(look.zone, self._constants.cost.shape)
        frame = drone.sensor.read(self.fire.levels.burning, seen, self._sensor_rng)
        return replace(frame, minutes=np.where(seen, look.minute, -1.0))

    def whole_view(self) -> Frame:
        burning = self.fire.levels.burning
        return Frame(np.ones(burning.shape, bool), burning > 0, burning)

    def step_cost(self) -> float:
        return float((self._constants.cost * self.fire.levels.burning).sum())

    def burn(self) -> Burn:
        front = self.fire.front
        left_map = self.fire.left_map
        acres = int(front.burned.sum()) * ACRES_PER_ZONE
        held = not (left_map or front.can_spread)
        return Burn(Window.whole(front.arrival.shape), front.arrival, acres, left_map, held)
