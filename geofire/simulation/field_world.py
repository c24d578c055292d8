"""The simulated world of real aircraft and crews: a fire whose edge they line."""

from typing import NamedTuple

import numpy as np

from geofire.drones.camera import Camera, as_one_report
from geofire.drones.sensor import Frame, hidden_by_canopy
from geofire.fire.behaviour.zone_fuel import FuelLevels
from geofire.fire.edge.rings import Nodes, raw
from geofire.fire.growth.spotting import land_embers
from geofire.grid import Floats, Integers, Mask
from geofire.mission.loop import Information
from geofire.mission.outcome import Burn
from geofire.mission.scenario import Scenario
from geofire.mission.true_fire import TrueFire
from geofire.orders import Decision, Waypoint
from geofire.planning.state import MissionState
from geofire.random_streams import Stream
from geofire.suppression.attack.fire_edge import FireEdge
from geofire.suppression.attack.records import PIECE, Resources
from geofire.suppression.attack_force import DRAWS_PER_DROP


class Scene(NamedTuple):
    """The true fire at a look."""

    look: Waypoint
    edge: Nodes
    burning: Mask


class FieldWorld:
    def __init__(self, scenario: Scenario, truth: TrueFire, sees_all: bool = False) -> None:
        assert scenario.constants.force is not None
        self.fire = FireEdge.unlit(truth.landscape, truth.spread_multiplier)
        scenario.light(self.fire, truth.ignition, truth.first_acres)
        if sees_all:
            self.fire.progress["notes_behaviour"] = True
            self.fire.advance(0.0, truth.true_winds[0])
        self.alight_by_step: list[Mask] = []
        self.edge_by_step = [self.fire.nodes]  # from minute 0
        self.scenes: list[Scene] | None = None  # They are kept only once this is a list.
        self._scenario = scenario
        self._force = scenario.constants.force
        self._truth = truth
        self._sees_all = sees_all
        self._levels = FuelLevels.untouched(truth.landscape.shape)
        self._burn_fuel()
        self._squads = self._force.squads(truth.smoke, {})
        self._ember_left_map = False
        sensing = scenario.settings.drone
        hidden = hidden_by_canopy(sensing, truth.landscape.layers.canopy_cover)
        self._camera = Camera(sensing, hidden, truth.streams.generator(Stream.SENSOR))
        self._drop_rng = truth.streams.generator(Stream.DROPS)

    def respond(self, state: MissionState, decision: Decision) -> Information:
        measured = self._truth.winds[state.step]
        wind = self._truth.true_winds[state.step]
        drop_aircraft = self._force.drop_aircraft
        drops = sorted(
            (
                drop
                for drop in decision.drops
                if not drop_aircraft[drop.aircraft].grounded_by(drop.minute, measured.speed_ms)
            ),
            key=lambda drop: drop.minute,
        )
        turns = [(drop.minute, drop.aircraft) for drop in drops]
        luck = self._drop_rng.random((1, len(drops), DRAWS_PER_DROP))
        (records,) = self._force.as_ordered(drops, [self._truth.drop_effect], luck)
        assignments = {each.name: each for each in decision.assignments}
        if decision.is_by_sight:
            self._force.assign_drops(records, turns, assignments, state.next_minute)
        else:
            self._force.brief_pilots(records, turns, assignments, state.next_minute)
        self._force.assign_squads(self._squads, assignments)
        resources = self._with_crews(self._force.resources(records), decision)

        looks = []
        pieces = []
        for look in sorted(decision.looks, key=lambda look: look.minute):
            # A look that runs over into the next step shows the fire as this one leaves it.
            minute = min(max(look.minute, self.fire.minute), state.next_minute)
            pieces.append(self.fire.advance(minute, wind, resources))
            drone = state.known.drones[look.aircraft]
            looks.append(self._camera.look(drone, look, self._burning_in))
            if self.scenes is not None:
                self.scenes.append(Scene(look, self.fire.nodes, self._burning() > 0))
        pieces.append(self.fire.advance(state.next_minute, wind, resources))
        self._finish_step(state)

        frame = self.whole_view() if self._sees_all else None
        if looks:
            frame = Frame.of_looks(as_one_report(looks), self.fire.landscape.shape)
        made = np.concatenate([raw(each) for each in pieces]).view(PIECE)
        done = Decision(
            tuple(self._force.drops_made(turns, records, made)),
            decision.waypoints,
            tuple(self._force.lines_built(made, state.next_minute)),
            decision.assignments,
        )
        return Information(done, measured, frame)

    def whole_view(self) -> Frame:
        burning = self._burning()
        edge = self.fire.nodes.copy()
        edge["opens_at"] = np.inf  # Nobody can see what will rekindle.
        return Frame(np.ones(burning.shape, bool), burning > 0, burning, edge=edge)

    def step_cost(self) -> float:
        return float((self._scenario.constants.cost * self._levels.burning).sum())

    def burn(self) -> Burn:
        fire = self.fire
        left_map = fire.left_map or self._ember_left_map
        held = not (left_map or fire.open_edge_m)
        return Burn(fire.arrival, fire.acres, left_map, held, held and fire.has_water_line)

    def _with_crews(self, resources: Resources, decision: Decision) -> Resources:
        """A crew works only while it has orders. It stays where it is from step to step."""
        for name, pair in self._force.by_crew(self._squads).items():
            orders = [line for line in decision.lines if line.crew == name]
            pair["start"] = min((line.minute for line in orders), default=0)
            pair["end"] = max((line.until for line in orders), default=0)
            if orders and not pair["has_arrived"].any():
                pair["y"], pair["x"] = orders[0].anchor
        return resources._replace(squads=self._squads)

    def _finish_step(self, state: MissionState) -> None:
        embers = self._truth.embers
        is_constant = embers.settings.spotting == "constant"
        sources = self._burning() > 0 if is_constant else self.fire.burned
        minutes = state.next_minute - state.minute
        landings = embers.throw(self.fire, sources, minutes, self._truth.true_winds[state.step])
        self._ember_left_map |= land_embers(self.fire, landings)
        self._burn_fuel()
        self.alight_by_step.append(self._burning() > 0)
        self.edge_by_step.append(self.fire.nodes)

    def _burn_fuel(self) -> None:
        """For a step, in the zones that have burned; then those that are lined go out."""
        zones = np.flatnonzero(self.fire.burned)
        grids = [grid.reshape(-1) for grid in vars(self._levels).values()]
        fuel = self._scenario.fuel.of_zones(zones)
        levels = fuel.burn(FuelLevels(*(grid[zones] for grid in grids)))
        levels = levels.lit(fuel.first_lit_share * (levels.healthy == 1))
        levels = levels.put_out(self.fire.edge_zones()[1].take(zones))
        for grid, values in zip(grids, vars(levels).values(), strict=True):
            grid[zones] = values

    def _burning(self) -> Floats:
        return self._burning_in(slice(None)).reshape(self.fire.landscape.shape)

    def _burning_in(self, zones: Integers | slice) -> Floats:
        """What a camera reads now. Open edge always shows, and a zone that is lined never does."""
        flaming, lined = (each.ravel()[zones] for each in self.fire.edge_zones())
        levels = self._levels
        is_new = (self.fire.arrival.ravel()[zones] < np.inf) & (levels.healthy.ravel()[zones] == 1)
        least = self._scenario.fuel.first_lit_share * (flaming | is_new)
        return np.asarray(np.maximum(levels.burning.ravel()[zones], least) * ~lined)
