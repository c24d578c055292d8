"""The fire of `spread`, attacked by a fleet."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import shapely

from geofire.dispatch.dispatch import Dispatch
from geofire.errors import GeofireError
from geofire.fire.edge import outlines
from geofire.fire.growth.fire import Fire
from geofire.grid import Window
from geofire.incident.air_operations import AirOperations, nearest_dip_site, worksite
from geofire.incident.dispatching import Dispatcher
from geofire.incident.free_fire import FreeFire
from geofire.incident.region_roads import are_inferred, footing_in
from geofire.settings.dispatch import AUTO
from geofire.settings.model import Settings
from geofire.simulation.fleet_setup import attack_force, grounding_notes
from geofire.simulation.what_if import WhatIf, best_attack
from geofire.suppression.attack.attacked_fire import AttackedFire
from geofire.suppression.attack.fire_edge import FireEdge
from geofire.suppression.dip_site import DipSite
from geofire.units import ZONE_M

_LONGEST_MINUTES = 24 * 60
_ATTACKED_ZONES = 150  # how far from the first fire drops and crews can work


@dataclass(frozen=True, eq=False)
class AttackedBurn:
    attack: WhatIf
    dip: DipSite
    dispatch: Dispatch
    notes: list[str]


@dataclass(frozen=True, eq=False)
class AttackedSpread:
    free_fire: FreeFire

    def __post_init__(self) -> None:
        if self.free_fire.fireground.settings.dispatch.level == AUTO:
            raise GeofireError(
                "--dispatch auto chooses units for a plan's uncertain fires. Use geofire plan, or "
                "give spread low, medium or high."
            )
        if self.free_fire.minutes > _LONGEST_MINUTES:
            raise GeofireError(
                f"--minutes is {self.free_fire.minutes:g}, but an attack lasts "
                f"{_LONGEST_MINUTES} at most. Shorten it, or leave out --fleet."
            )

    @cached_property
    def dip(self) -> DipSite:
        return nearest_dip_site(self.free_fire.fireground, AirOperations())

    @cached_property
    def _dispatched(self) -> tuple[Settings, Dispatch]:
        free_fire = self.free_fire
        return Dispatcher(
            free_fire.fireground, AirOperations(), self.dip, free_fire.first_fire
        ).dispatched()

    def fire(self, run: int) -> Fire:
        return self.burn(run).attack.fire

    def burn(self, run: int) -> AttackedBurn:
        """Run 0 has the recorded or expected wind, and the others drawn ones."""
        free_fire = self.free_fire
        fireground = free_fire.fireground
        settings, dispatch = self._dispatched
        window = free_fire.first_fire.window.widened(_ATTACKED_ZONES).clipped(
            fireground.region.shape
        )
        site = worksite(fireground, self.dip)
        cost = fireground.cost(window)
        footing, smoke = footing_in(fireground, window), window.local(fireground.smoke)
        force, notes = attack_force(
            settings, site, cost, np.zeros(window.shape, bool), footing, smoke
        )
        attack = best_attack(partial(self._lit, run, window), force)
        notes += grounding_notes(force, attack.fire.steps[0][1].speed_ms, free_fire.minutes)
        if force.crews and are_inferred(fireground.region):
            notes.append(
                "Crews' arrivals and hose rest on roads that are inferred from the fuel map."
            )
        return AttackedBurn(attack, self.dip, dispatch, [*dispatch.notes, *notes])

    def _lit(self, run: int, window: Window) -> AttackedFire:
        """A mapped perimeter keeps its own shape. Points, lines and slivers start from zones."""
        fire = self.free_fire.lit(run, window)
        edge = FireEdge.unlit(fire.lattice.landscape.part(window.within(fire.window)))
        first_fire = self.free_fire.first_fire
        zones = first_fire.zones_in(window)
        if first_fire.shape is not None:
            corner = self.free_fire.fireground.region.point(window.corner)
            shape = shapely.transform(
                first_fire.shape, lambda xy: (xy - corner) / (ZONE_M, -ZONE_M)
            )
            on_fuel = outlines.on_fuel(shape, edge.landscape.burnable)
            edge.add(outlines.as_nodes(outlines.rings_of(on_fuel)))
            rows, cols = np.nonzero(zones & ~edge.burned)
            zones[rows, cols] = ~shapely.dwithin(edge.shape, shapely.points(cols, rows), 1)
        edge.ignite(zones)
        return AttackedFire(fire, edge, window)
