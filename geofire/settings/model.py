"""The sections and keys of the settings. The defaults here are the `paper` preset."""

import math
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from geofire.settings.constraints import NotNegative, OpenShare, Positive, Radius, Section, Share
from geofire.settings.dispatch import DispatchSettings
from geofire.settings.fleet import FleetSettings

_NINE_IN_TEN = 1.2816  # standard deviations
FASTEST_SEEN_MS = 9.0  # 20 mph
LARGEST_FIRST_ACRES = 200

# What the `field` preset changes.
FIELD: dict[str, Any] = {
    "policy": "ensemble",
    "scenario": {"first_fire_max_acres": 2.0},
    "fire": {"spotting": "albini", "terrain_wind": True},
    "drone": {
        "false_alarm_rate": 0.01,
        "smoke_miss_chance": 0.15,
        "canopy_miss_chance": 0.5,
        "position_error_m": 10.0,
    },
    "truth": {
        "spread_sigma": 0.43,
        "drop_sigma": 0.4,
        "wind_speed_sigma": 0.2,
        "wind_direction_sigma_deg": 15.0,
        "misclassified_share": 0.1,
    },
    "ensemble": {
        "members": 16,
        "spread_sigma": 0.43,
        "drop_sigma": 0.4,
        "candidates": 6,
        "rollouts": 6,
    },
}


_SPOTTING_CONSTANTS = {
    "albini": {"embers_per_mw_m"},
    "intensity": {"spot_chance_per_mw_m", "spot_distance_m"},
    "constant": {"spot_chance_per_10_minutes", "spot_distance_m"},
}


class ScenarioSettings(Section):
    steps: Annotated[int, Field(ge=1, le=144)] = 12
    step_minutes: Annotated[float, Field(ge=1, le=60)] = 10.0
    area_side_m: Annotated[float, Field(ge=300, le=12_000)] = 1620.0
    first_fire_min_acres: Positive = 0.25
    first_fire_max_acres: Positive = 5.0
    edge_margin_m: Radius = 270.0
    report_error_m: Radius = 60.0

    @property
    def last_minute(self) -> float:
        return self.steps * self.step_minutes

    @model_validator(mode="after")
    def _sizes_are_in_order(self) -> Self:
        if self.first_fire_min_acres > self.first_fire_max_acres:
            raise ValueError(
                f"first_fire_min_acres ({self.first_fire_min_acres:g}) must not exceed "
                f"first_fire_max_acres ({self.first_fire_max_acres:g})"
            )
        return self


class SizeUpSettings(Section):
    """The head's rate as somebody saw it at the start, and how far a size-up is believed."""

    spread_rate_ms: Annotated[float, Field(ge=0, le=FASTEST_SEEN_MS)] | None = None
    # From benchmarks/fit_size_up.py.
    faster_lasts: Share = 0.3
    slower_lasts: Share = 1.0
    lasting_sigma: Annotated[float, Field(ge=0, le=2)] = 0.55
    size_sigma: Annotated[float, Field(ge=0, le=2)] = 0.9


class WindSettings(Section):
    speed_sigma: Annotated[float, Field(ge=0, le=2)] = 0.3
    direction_sigma_deg: Annotated[float, Field(ge=0, le=180)] = 10.0
    season_days: Annotated[float, Field(gt=0, le=183)] = 45.0
    hours_around: Annotated[float, Field(gt=0, le=12)] = 1.5


class FireSettings(Section):
    fuel_unit_kg: Positive = 100.0
    first_lit_share: OpenShare = 0.25
    growth_per_10_minutes: NotNegative = 1.0
    fine_burnout_minutes: Positive = 30.0
    coarse_burnout_minutes: Positive = 90.0
    spent_share: OpenShare = 0.01
    crown_fire: bool = True
    foliar_moisture_percent: Annotated[float, Field(ge=30, le=300)] = 100.0
    terrain_wind: bool = False
    spotting: Literal["constant", "intensity", "albini"] = "constant"
    embers_per_mw_m: Share = 0.015  # from benchmarks/fit_embers.py
    spot_chance_per_mw_m: Share = 0.005
    spot_chance_per_10_minutes: Share = 0.005
    spot_distance_m: Positive = 90.0

    @property
    def notes(self) -> list[str]:
        """On constants that were changed, but that the rule for embers does not use."""
        unused = set().union(*_SPOTTING_CONSTANTS.values()) - _SPOTTING_CONSTANTS[self.spotting]
        return [
            f'The setting fire.{key} does nothing, since fire.spotting is "{self.spotting}". '
            f"That rule uses {' and '.join(sorted(_SPOTTING_CONSTANTS[self.spotting]))}."
            for key in sorted(unused)
            if getattr(self, key) != FireSettings.model_fields[key].default
        ]


class DroneSettings(Section):
    sight_radius_m: Radius = 180.0
    reach_m: Annotated[float, Field(ge=30, le=3000)] = 360.0
    sensor_noise: Positive = 0.002
    false_alarm_rate: OpenShare = 0.01
    smoke_miss_chance: Annotated[float, Field(ge=0, le=0.9)] = 0.0
    canopy_miss_chance: Annotated[float, Field(ge=0, le=0.9)] = 0.0
    position_error_m: Annotated[float, Field(ge=0, le=100)] = 0.0


class SightSettings(Section):
    """What pilots and crews can see of the edge. `fleet.crew_sight_m` is the crews' by day."""

    pilot_m: NotNegative = 2000.0
    dark_share: Share = 0.25
    smoke_m: NotNegative = 10_000.0
    plume_hides: Share = 0.5
    canopy_hides: Share = 0.5
    report_error_m: Annotated[float, Field(ge=0, le=100)] = 10.0


class HelicopterSettings(Section):
    drop_radius_m: Radius = 120.0
    hold_below_zones: NotNegative = 0.001


class BeliefSettings(Section):
    first_acres: Annotated[float, Field(ge=1)] = 25.0


class TruthSettings(Section):
    """How a simulated true fire differs from the model. The aircraft are not told."""

    spread_sigma: Annotated[float, Field(ge=0, le=1)] = 0.0
    drop_sigma: Annotated[float, Field(ge=0, le=1)] = 0.0
    wind_speed_sigma: Annotated[float, Field(ge=0, le=1)] = 0.0
    wind_direction_sigma_deg: Annotated[float, Field(ge=0, le=90)] = 0.0
    misclassified_share: Share = 0.0


class EnsembleSettings(Section):
    members: Annotated[int, Field(ge=2, le=1000)] = 96
    spread_sigma: Annotated[float, Field(ge=0, le=1)] = 0.25
    drop_sigma: Annotated[float, Field(ge=0, le=1)] = 0.0
    wind_speed_sigma: Annotated[float, Field(ge=0, le=1)] = 0.15
    wind_direction_sigma_deg: Annotated[float, Field(ge=0, le=90)] = 12.0
    lost_share: OpenShare = 0.02
    candidates: Annotated[int, Field(ge=1, le=100)] = 1
    rollouts: Annotated[int, Field(ge=1, le=1000)] = 6
    drops_ahead: Annotated[int, Field(ge=1, le=200)] = 12
    wet_worth: NotNegative = 0.22

    @property
    def fast_end(self) -> float:
        """One simulated fire in ten spreads more than so many times as fast as the model."""
        return math.exp(_NINE_IN_TEN * self.spread_sigma)


class LookaheadSettings(Section):
    horizon: Annotated[int, Field(ge=1, le=12)] = 3
    samples: Annotated[int, Field(ge=1, le=1000)] = 8
    solver: Literal["dynamic-programming", "pulp"] = "dynamic-programming"


class ServiceSettings(Section):
    email: str = ""
    landfire_url: str = "https://lfps.usgs.gov/api"
    landfire_layers: list[str] = Field(
        ["LF2020_Elev", "LF2024_FBFM40", "LF2024_CC", "LF2024_CH", "LF2024_CBH", "LF2024_CBD"],
        min_length=1,
    )
    ghcnh_url: str = "https://www.ncei.noaa.gov/oa/global-historical-climatology-network/hourly"
    weather_gov_url: str = "https://api.weather.gov"
    hrrr_url: str = "https://noaa-hrrr-bdp-pds.s3.amazonaws.com"
    overpass_url: str = "https://overpass-api.de/api/interpreter"
    cache_dir: str = ""
    timeout_s: Positive = 30.0
    retries: Annotated[int, Field(ge=0, le=10)] = 3
    backoff_s: NotNegative = 1.0
    poll_s: Positive = 2.0
    patience_s: Positive = 600.0


class ThetaChanges(Section):
    """Tunable values that replace those of the chosen tuning."""

    theta0: NotNegative | None = None
    theta1: Positive | None = None
    theta_ie: NotNegative | Annotated[list[NotNegative], Field(min_length=1)] | None = None
    theta_heli: NotNegative | None = None

    @model_validator(mode="after")
    def _decay_is_positive(self) -> Self:
        if self.theta0 is not None and self.theta1 is not None and self.theta0 >= self.theta1:
            raise ValueError(f"theta0 ({self.theta0:g}) must be below theta1 ({self.theta1:g})")
        return self


class Settings(Section):
    format_version: Literal[1] = 1
    preset: Literal["paper", "field"] = "paper"
    policy: str = "ie-dla+cfa-dla"
    tuning: Literal["tuned", "paper"] = "tuned"
    scenario: ScenarioSettings = ScenarioSettings()
    size_up: SizeUpSettings = SizeUpSettings()
    wind: WindSettings = WindSettings()
    fire: FireSettings = FireSettings()
    drone: DroneSettings = DroneSettings()
    helicopter: HelicopterSettings = HelicopterSettings()
    belief: BeliefSettings = BeliefSettings()
    fleet: FleetSettings = FleetSettings()
    sight: SightSettings = SightSettings()
    dispatch: DispatchSettings = DispatchSettings()
    truth: TruthSettings = TruthSettings()
    ensemble: EnsembleSettings = EnsembleSettings()
    lookahead: LookaheadSettings = LookaheadSettings()
    # Results store the other settings. These hold an address and a path that are the user's own.
    services: ServiceSettings = Field(ServiceSettings(), exclude=True, repr=False)
    theta: ThetaChanges = ThetaChanges()
    pairs: dict[str, ThetaChanges] = Field(default_factory=dict)

    def with_scenario(self, **changes: float) -> "Settings":
        return self.model_copy(update={"scenario": self.scenario.model_copy(update=changes)})

    def as_stored(self) -> dict[str, Any]:
        """The JSON that plans, studies and missions keep."""
        return self.model_dump(mode="json", exclude_none=True)


class Theta(NamedTuple):
    """The tunable values of a pair of policies. The defaults are the paper's for its best pair."""

    theta0: float = 0.1
    theta1: float = 2.5
    theta_ie: float | list[float] = 0.75  # one value, or one for each move ahead
    theta_heli: float = 5.0

    def ie_at(self, move: int) -> float:
        return self.theta_ie[move] if isinstance(self.theta_ie, list) else self.theta_ie
