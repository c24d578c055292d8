"""The fire of `spread`, attacked by a fleet on a window of the region that is wide enough."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import shapely

from geofire.errors import GeofireError
from geofire.fire.edge import outlines
from geofire.fire.growth.front import Front
from geofire.grid import Window, Zone
from geofire.incident.air_operations import nearest_dip_site, worksite
from geofire.incident.free_fire import FreeFire
from geofire.incident.widening import with_room
from geofire.simulation.fleet_setup import attack_force, grounding_notes
from geofire.simulation.what_if import WhatIf, best_attack
from geofire.suppression.attack.fire_edge import FireEdge
from geofire.suppression.dip_site import DipSite
from geofire.units import ZONE_M

_LONGEST_MINUTES = 24 * 60


@dataclass(frozen=True, eq=False)
class AttackedBurn:
    """It has what a free burn has, and the attack."""

    window: Window
    attack: WhatIf
    dip: DipSite
    notes: list[str]

    @property
    def left_map(self) -> bool:
        return self.attack.left_map

    @property
    def ember_left_map(self) -> bool:
        return self.attack.ember_left_map

    @property
    def sides_reached(self) -> tuple[bool, bool, bool, bool]:
        if not self.left_map:
            return False, False, False, False
        left, top, right, bottom = self.attack.fire.shape.bounds
        rows, cols = self.window.shape
        return top < 0, bottom > rows - 1, left < 0, right > cols - 1

    @cached_property
    def front(self) -> Front:
        """On the 30 m grid. A zone that was alight from the start burned as a head fire."""
        fire = self.attack.fire
        front = replace(
            Front.unlit(fire.landscape),
            arrival=fire.arrival,
            intensity=fire.intensity * fire.burned,
            crowned=fire.crowned,
        )
        front.block(~fire.burned)
        front.advance(0, self.attack.winds[0][1])
        return front


@dataclass(frozen=True, eq=False)
class AttackedSpread:
    free_fire: FreeFire

    def __post_init__(self) -> None:
        if self.free_fire.minutes > _LONGEST_MINUTES:
            raise GeofireError(
                f"--minutes is {self.free_fire.minutes:g}, but an attack lasts "
                f"{_LONGEST_MINUTES} at most. Shorten it, or leave out --fleet."
            )

    @cached_property
    def dip(self) -> DipSite:
        return nearest_dip_site(self.free_fire.fireground)

    def burn(self, run: int) -> AttackedBurn:
        """Run 0 has the recorded or expected wind, and the others drawn ones."""
        free_fire = self.free_fire
        shape = free_fire.fireground.region.shape
        return with_room(partial(self._burn_on, run), free_fire.first_fire.window, shape)

    def _burn_on(self, run: int, window: Window) -> AttackedBurn:
        free_fire = self.free_fire
        fireground = free_fire.fireground
        settings = fireground.settings
        fire = self._lit(window)
        site = worksite(fireground, self.dip)
        cost = fireground.cost(window)
        force, notes = attack_force(settings.fleet, site, cost, np.zeros(window.shape, bool))
        winds, embers = free_fire.winds_and_embers(run)
        ends = settings.scenario.step_minutes * np.arange(1, len(winds) + 1)
        weathers = list(zip(np.minimum(ends, free_fire.minutes).tolist(), winds, strict=True))
        notes += grounding_notes(force, winds[0].speed_ms, free_fire.minutes)
        embers = embers and replace(embers, corner=window.outer(Zone(0, 0)))
        return AttackedBurn(window, best_attack(fire, force, weathers, embers), self.dip, notes)

    def _lit(self, window: Window) -> FireEdge:
        """A mapped perimeter keeps its own shape. Points, lines and slivers start from zones."""
        free_fire = self.free_fire
        first_fire = free_fire.first_fire
        fire = FireEdge.unlit(free_fire.landscape(window))
        zones = first_fire.zones_in(window)
        if first_fire.shape is not None:
            corner = free_fire.fireground.region.point(window.outer(Zone(0, 0)))
            shape = shapely.transform(
                first_fire.shape, lambda xy: (xy - corner) / (ZONE_M, -ZONE_M)
            )
            on_fuel = outlines.on_fuel(shape, fire.landscape.burnable)
            fire.add(outlines.as_nodes(outlines.rings_of(on_fuel)))
            rows, cols = np.nonzero(zones)
            zones[rows, cols] = ~shapely.dwithin(on_fuel, shapely.points(cols, rows), 1)
        fire.ignite(zones)
        if not len(fire.nodes):
            raise free_fire.nothing_inside()
        return fire
