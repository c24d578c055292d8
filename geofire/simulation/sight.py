"""What pilots and crews see of a simulated fire, and what they report. It is so for any policy."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from geofire.drones.sensor import Look
from geofire.fire.edge.rings import OPEN, Nodes
from geofire.fire.weather.terrain_wind import heading
from geofire.grid import Floats, Mask, Window
from geofire.mission.true_fire import TrueFire
from geofire.orders import Decision, Drop, Path, Point, Waypoint
from geofire.planning.state import MissionState
from geofire.random_streams import Stream
from geofire.settings.model import SightSettings
from geofire.suppression.attack.pilot import PILOT_REACH_M, TIE_IN_M
from geofire.suppression.attack.records import Resources
from geofire.suppression.attack_force import AttackForce
from geofire.suppression.line_paths import rounded_path
from geofire.units import ZONE_M

_AT_ONCE_MINUTES = 0.01  # A look must lie within its step.


@dataclass(frozen=True, eq=False)
class Sight:
    """In one step."""

    state: MissionState
    force: AttackForce
    truth: TrueFire
    edge: Nodes  # as the step begins

    @property
    def _settings(self) -> SightSettings:
        return self.state.known.settings.sight

    @cached_property
    def _rng(self) -> np.random.Generator:
        return self.truth.streams.generator(Stream.EYES, self.state.step + 1)

    def _zones(self, by_day_m: float, minute: float) -> float:
        share = 1.0 if self.force.daylight.at(minute) else self._settings.dark_share
        return min(by_day_m * share, self._settings.smoke_m) / ZONE_M

    def crews_zones(self, near: Point) -> float:
        """However thick the smoke, a crew finds fire in the next zone."""
        by_day_m = self.state.known.settings.fleet.crew_sight_m
        zone = np.clip(np.rint(near).astype(int), 0, np.subtract(self._under_canopy.shape, 1))
        zones = self._zones(by_day_m, self.state.minute) * (1 - self._under_canopy[*zone])
        return max(float(zones), 1.0)

    @cached_property
    def _under_canopy(self) -> Floats:
        cover = np.nan_to_num(self.truth.landscape.layers.canopy_cover).clip(0, 100)
        return np.asarray(self._settings.canopy_hides * cover / 100)

    @cached_property
    def hidden(self) -> Mask:
        """From the air. The plume lies over all that is downwind of the fire's middle."""
        landscape, edge = self.truth.landscape, self.edge
        downwind = heading(self.truth.true_winds[self.state.step], landscape.grid_north_deg)
        row, col = (edge["y"].mean(), edge["x"].mean()) if len(edge) else self.truth.ignition
        rows, cols = np.ogrid[: landscape.shape[0], : landscape.shape[1]]
        is_downwind = (cols - col) * downwind.real + (row - rows) * downwind.imag > 0
        shows = (1 - self._under_canopy) * (1 - self._settings.plume_hides * is_downwind)
        return np.asarray(self._rng.random(landscape.shape) >= shows)

    def for_pilots(
        self, resources: Resources, drops: Sequence[Drop], decision: Decision
    ) -> Resources:
        """Each looks round its ordered point. Beyond the leeway of that, it avoids the drones."""
        if not drops:
            return resources
        records = resources.drops
        records["is_by_eye"] = True
        records["eye_y"], records["eye_x"] = np.transpose([drop.centre for drop in drops])
        records["sight"] = [self._zones(self._settings.pilot_m, drop.minute) for drop in drops]
        records["sure_sight"] = [
            PILOT_REACH_M / ZONE_M * (each in decision.drops) for each in drops
        ]
        clear_m = self.state.known.settings.fleet.separation_m + TIE_IN_M
        drones = [
            (
                drop.minute,
                *point,
                (clear_m + self.force.drop_aircraft[drop.aircraft].length_m) / ZONE_M,
            )
            for drop in drops
            for point in self._drones_aloft(decision.waypoints, drop.minute)
        ]
        return resources._replace(hidden=self.hidden, drones=np.reshape(drones, (-1, 4)))

    def _drones_aloft(self, waypoints: Sequence[Waypoint], minute: float) -> Iterator[Point]:
        for name, last in self.state.drones.items():
            route = [last, *(each for each in waypoints if each.aircraft == name)]
            route.append(route[-1]._replace(minute=math.inf))
            for start, end in pairwise(route):
                if start.minute <= minute < end.minute and start.action != "land":
                    yield start.on_the_way(end, minute).point

    def size_up(
        self, edge: Nodes, drops: NDArray[np.void], squads: NDArray[np.void], reported: Mask
    ) -> Look | None:
        """What those at work can see of each fire that has not been `reported` yet.

        It is the `edge` as the step ends; or as it began, if they have stopped all of it since.
        """
        at_first = self.state.minute + _AT_ONCE_MINUTES
        return self._look(self.state.next_minute, edge, drops, squads, reported) or (
            None
            if (edge["state"] == OPEN).any()
            else self._look(at_first, self.edge, drops, squads, reported)
        )

    def _look(
        self,
        minute: float,
        edge: Nodes,
        drops: NDArray[np.void],
        squads: NDArray[np.void],
        reported: Mask,
    ) -> Look | None:
        for ring in np.unique(edge["ring"]):
            rows, cols = (np.rint(edge[axis][edge["ring"] == ring]).astype(int) for axis in "yx")
            bounds = Window(rows.min(), rows.max() + 1, cols.min(), cols.max() + 1).widened(1)
            if reported[bounds.clipped(reported.shape).slices].any():
                edge = edge[edge["ring"] != ring]
        if not len(edge := edge[(edge["state"] == OPEN) & ~edge["is_island"]]):
            return None
        shape = self._under_canopy.shape
        zones = np.ravel_multi_index(np.rint([edge["y"], edge["x"]]).astype(int), shape, "clip")
        is_seen = np.zeros(len(edge), bool)
        for drop in drops:
            is_near = (
                np.hypot(edge["y"] - drop["eye_y"], edge["x"] - drop["eye_x"]) <= drop["sight"]
            )
            is_seen |= is_near & ~self.hidden.take(zones)
        squads = squads[squads["has_arrived"] & (squads["end"] > squads["start"])]
        apart = np.hypot(edge["y"][:, None] - squads["y"], edge["x"][:, None] - squads["x"])
        is_seen |= (apart <= squads["sight"]).any(axis=1)
        if not len(places := np.unique(zones[is_seen])):
            return None
        return Look(minute, places, np.ones(len(places), bool))

    def misplaced(self, done: Decision, line_deviations: Floats) -> Decision:
        """Each drop has an error of its own. All line shares one, so that it still joins up."""
        zones = self._settings.report_error_m / ZONE_M
        off = zones * line_deviations

        def moved(points: Iterable[Point], by: Floats) -> Path:
            return rounded_path(np.add(list(points), by).tolist())

        return done._replace(
            drops=tuple(
                drop._replace(centre=moved([drop.centre], self._rng.normal(0, zones, 2))[0])
                for drop in done.drops
            ),
            lines=tuple(
                line._replace(paths=tuple(moved(path, off) for path in line.paths))
                for line in done.lines
            ),
        )
