"""The paper's belief: for each zone, the chance that it is alight and its expected fuel levels."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from geofire.belief.protocol import LIKELY, PastStep
from geofire.drones.sensor import Frame
from geofire.fire.behaviour.zone_fuel import FuelLevels, ZoneFuel
from geofire.fire.growth.landscape import Landscape
from geofire.fire.weather.wind import Wind
from geofire.grid import Floats, Mask, Zone, distance_in_zones
from geofire.orders import zones_crossed
from geofire.paper.belief.classification import Evidence, classify
from geofire.paper.belief.forecast import ignition_forecast
from geofire.paper.belief.laplace import Covariance
from geofire.settings.model import Theta
from geofire.suppression.drop_aircraft import DropAircraft
from geofire.units import ACRES_PER_ZONE

_SUREST_OF_A_REPORT = 0.95
_ENOUGH_COVER = 0.75  # Assumed: of a zone's width, for real drops to have put it out.


@dataclass(frozen=True, eq=False)
class ZoneBelief:
    """A belief never changes; each method returns a new one. This one draws no random numbers."""

    landscape: Landscape
    fuel: ZoneFuel
    theta: Theta
    drop_aircraft: Mapping[str, DropAircraft]
    drops_can_fail: bool
    can_burn: Mask  # burnable, and not under a drop
    alight: Floats
    levels: FuelLevels
    covariance: Covariance = Covariance()
    evidence: Evidence | None = None
    wet_until_min: Floats | float = math.inf  # when each zone under water dries
    cover: Floats | float = 0.0  # how much of each zone's width the drops have treated

    @classmethod
    def from_report(
        cls,
        landscape: Landscape,
        fuel: ZoneFuel,
        theta: Theta,
        drop_aircraft: Mapping[str, DropAircraft],
        smoke: Zone,
        *,
        drops_can_fail: bool,
        within_acres: float,
        expected_acres: float,
    ) -> "ZoneBelief":
        """A cone around the smoke, scaled so that it holds the expected size of the fire."""
        radius = math.sqrt(within_acres / ACRES_PER_ZONE / math.pi)
        cone = np.maximum(1 - distance_in_zones(landscape.shape, *smoke) / radius, 0)
        cone *= landscape.burnable
        alight = np.minimum(
            cone * expected_acres / ACRES_PER_ZONE / (cone.sum() or 1), _SUREST_OF_A_REPORT
        )
        levels = FuelLevels.untouched(landscape.shape).lit(fuel.first_lit_share * alight)
        return cls(
            landscape,
            fuel,
            theta,
            drop_aircraft,
            drops_can_fail,
            landscape.burnable,
            alight,
            levels,
        )

    @property
    def burned(self) -> Floats:
        """It forgets the zones that a drop has put out."""
        return self.alight

    @property
    def open_edge_zones(self) -> float:
        fuel = self.can_burn & (self.alight < LIKELY)
        return float(self.alight[ndimage.binary_dilation(fuel)].sum())

    @property
    def burning_deviation(self) -> Floats:
        """The standard deviation of each zone's burning share, under the paper's multinomial."""
        burning = self.levels.burning
        return np.sqrt(np.maximum(burning * (1 - burning), 0) / self.fuel.units)

    def after(self, step: PastStep, frame: Frame | None, rng: np.random.Generator) -> "ZoneBelief":
        belief = self
        shape = self.landscape.shape
        for drop in step.drops:
            aircraft = self.drop_aircraft[drop.aircraft]
            cover = np.asarray(belief.cover + aircraft.cover(drop, shape))
            is_out = cover >= _ENOUGH_COVER
            belief = belief.after_drop(is_out, drop.minute + aircraft.lasts_minutes)
            belief = replace(belief, cover=cover * ~is_out)
        if step.paths:
            belief = belief.after_drop(zones_crossed(step.paths, shape))
        if self.drops_can_fail:
            belief = belief._reopened(step.until, frame)
        return belief.step_seen(step.wind, frame) if frame else belief.step_unseen(step.wind)

    def after_drop(self, wetted: Mask, dries: float = math.inf) -> "ZoneBelief":
        """Zones that were probably burning are out for good; the rest until it `dries`."""
        wet_until_min = self.wet_until_min
        if dries < math.inf:
            wet_until_min = np.where(
                wetted & self.can_burn & (self.alight < LIKELY), dries, wet_until_min
            )
        return replace(
            self,
            can_burn=self.can_burn & ~wetted,
            alight=self.alight * ~wetted,
            levels=self.levels.put_out(wetted),
            wet_until_min=wet_until_min,
        )

    def _reopened(self, minute: float, frame: Frame | None) -> "ZoneBelief":
        """Water has dried, and fire that is seen under a drop shows that it failed."""
        dry = np.less_equal(self.wet_until_min, minute) | (
            frame.alight & self.landscape.burnable if frame else False
        )
        return replace(
            self,
            can_burn=self.can_burn | dry,
            wet_until_min=np.where(dry, np.inf, self.wet_until_min),
        )

    def forecast(self, wind: Wind) -> Floats:
        """The chance that each zone is alight after the next step."""
        from_grid_deg = wind.from_deg - self.landscape.grid_north_deg
        chance = ignition_forecast(self.alight, from_grid_deg, self.theta.theta0, self.theta.theta1)
        return chance * self.can_burn

    def step_unseen(self, wind: Wind) -> "ZoneBelief":
        """One step later, with nothing observed."""
        forecast = self.forecast(wind)
        return replace(
            self, alight=forecast, levels=self._next_levels(forecast, forecast), evidence=None
        )

    def step_seen(self, wind: Wind, frame: Frame) -> "ZoneBelief":
        """One step later, when the drone has taken `frame`."""
        forecast = self.forecast(wind)
        alight, covariance, evidence = classify(forecast, frame, self.can_burn, self.covariance)
        levels = self._next_levels(forecast, alight)
        later = replace(
            self, alight=alight, levels=levels, covariance=covariance, evidence=evidence
        )
        return later.with_readings(frame)

    def with_readings(self, frame: Frame, rng: np.random.Generator | None = None) -> "ZoneBelief":
        """Take the zones in view as read. To be safe, fuel that is not burning is healthy."""
        burning = frame.burning * self.can_burn
        levels = self.levels
        return replace(
            self,
            alight=np.where(frame.seen, frame.alight & self.can_burn, self.alight),
            levels=FuelLevels(
                np.where(frame.seen, 1 - burning, levels.healthy),
                np.where(frame.seen, burning, levels.burning),
                levels.dead * ~frame.seen,
            ),
        )

    def _next_levels(self, forecast: Floats, alight: Floats) -> FuelLevels:
        """The paper's fuel level update for zones that were not observed."""
        fuel = self.fuel
        levels = self.levels
        still_burning = alight * self.alight / np.where(forecast > 0, forecast, 1)
        kept = levels.burning * still_burning
        caught = fuel.growth * (1 - 1 / fuel.units) * kept * levels.healthy
        died = levels.burning - kept * (1 - fuel.burnout)
        grown = levels.lit(caught + fuel.first_lit_share * (alight - still_burning))
        return FuelLevels(grown.healthy, grown.burning - died, levels.dead + died)
