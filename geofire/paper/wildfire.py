"""The paper's environment agent: a front, the fuel in each zone, and embers."""

from dataclasses import dataclass

from geofire.fire.behaviour.zone_fuel import FuelLevels, ZoneFuel
from geofire.fire.growth.landscape import Landscape
from geofire.fire.growth.spotting import Embers, catching
from geofire.fire.weather.wind import Wind
from geofire.grid import Mask
from geofire.paper.front.front import Front


@dataclass(eq=False)
class Wildfire:
    front: Front
    fuel: ZoneFuel
    levels: FuelLevels
    embers: Embers
    ember_left_map: bool = False

    @classmethod
    def start(
        cls,
        landscape: Landscape,
        fuel: ZoneFuel,
        zones: Mask,
        embers: Embers,
        spread_multiplier: float = 1.0,
    ) -> "Wildfire":
        front = Front.unlit(landscape, spread_multiplier)
        front.ignite(zones)
        levels = FuelLevels.untouched(landscape.shape).lit(fuel.first_lit_share * front.burned)
        return cls(front, fuel, levels, embers)

    @property
    def left_map(self) -> bool:
        return self.ember_left_map or self.front.landscape.reaches_rim(self.front.burned)

    @property
    def active(self) -> Mask:
        """Zones that have ignited and have not been put out."""
        return self.front.burned & self.front.passable

    def put_out(self, zones: Mask) -> None:
        self.front.block(zones)
        self.levels = self.levels.put_out(zones)

    def advance(self, minutes: float, wind: Wind, began: float | None = None) -> None:
        """Finish a step. If it `began` earlier, the front has been grown and blocked since."""
        front = self.front
        levels = self.levels.put_out(front.put_out_or_unburnable)
        front.advance((front.minute if began is None else began) + minutes, wind)
        sources = levels.burning > 0 if self.embers.settings.spotting == "constant" else self.active
        caught, has_left = catching(
            front.landscape, self.embers.throw(front, sources, minutes, wind)
        )
        front.ignite(caught)
        self.ember_left_map |= has_left
        newly_lit = self.active & (levels.healthy == 1)
        self.levels = self.fuel.burn(levels).lit(self.fuel.first_lit_share * newly_lit)
