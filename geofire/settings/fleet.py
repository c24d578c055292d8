"""Real aircraft, for the `field` preset. docs/settings.md gives the source of each value."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from geofire.settings.constraints import NotNegative, Positive, Radius, Section, Share

HELICOPTER_PROFILES: dict[str, dict[str, float]] = {
    "type-1": {"load_gal": 1000.0, "speed_kt": 120.0, "strip_width_m": 18.0},
    "type-2": {"load_gal": 324.0, "speed_kt": 80.0, "strip_width_m": 12.0},
    "type-3": {"load_gal": 100.0, "speed_kt": 80.0, "strip_width_m": 8.0},
}
DRONE_PROFILE = "small-thermal"
LONGEST_NAME = 40
MOST_AIRCRAFT = 12

Name = Annotated[str, Field(max_length=LONGEST_NAME)]


class FieldHelicopter(Section):
    name: Name = ""
    profile: Literal["type-1", "type-2", "type-3"] = "type-2"
    load_gal: Annotated[float, Field(ge=0, le=5000)] = 324.0
    speed_kt: Positive = 80.0
    strip_width_m: Annotated[float, Field(ge=3, le=60)] = 12.0
    coverage_level: Annotated[float, Field(ge=1, le=12)] = 3.0
    agent: Literal["water", "retardant"] = "water"
    dispatch_minutes: NotNegative = 10.0
    fill_and_drop_minutes: Annotated[float, Field(ge=1)] = 2.0
    miss_chance: Share = 0.1

    @model_validator(mode="before")
    @classmethod
    def _start_from_profile(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return HELICOPTER_PROFILES.get(str(given.get("profile")), {}) | given


class FieldDroneSettings(Section):
    name: Name = ""
    profile: Literal["small-thermal"] = "small-thermal"
    speed_ms: Annotated[float, Field(ge=3, le=60)] = 12.0
    height_m: Annotated[float, Field(ge=20, le=1500)] = 120.0
    ceiling_m: Positive = 121.9
    endurance_minutes: NotNegative = 30.0
    reserve_share: Annotated[float, Field(ge=0.05, lt=1)] = 0.2
    swap_minutes: NotNegative = 3.0
    wind_limit_ms: NotNegative = 12.0
    look_seconds: Annotated[float, Field(ge=5, le=600)] = 30.0


class FleetSettings(Section):
    helicopters: Annotated[list[FieldHelicopter], Field(max_length=MOST_AIRCRAFT)] = Field(
        [FieldHelicopter()]
    )
    drones: Annotated[list[FieldDroneSettings], Field(max_length=MOST_AIRCRAFT)] = Field(
        [FieldDroneSettings()]
    )
    separation_m: Radius = 150.0
    water_lasts_minutes: Positive = 30.0
    water_limit_kw_m: Positive = 2000.0
    retardant_limit_kw_m: Positive = 3000.0
    assumed_dip_distance_m: NotNegative = 5000.0

    def with_one_more(self, kind: str) -> "FleetSettings":
        """With a copy of the first helicopter or drone, or else the default one."""
        fleet = self.model_dump()
        group = fleet[f"{kind}s"]
        group.append((group[0] if group else {}) | {"name": f"extra {kind}"})
        return FleetSettings.model_validate(fleet)

    @model_validator(mode="after")
    def _name_the_aircraft(self) -> "FleetSettings":
        groups: tuple[tuple[str, list[Any]], ...] = (
            ("helicopter", self.helicopters),
            ("drone", self.drones),
        )
        for kind, group in groups:
            for number, aircraft in enumerate(group, 1):
                group[number - 1] = aircraft.model_copy(
                    update={"name": aircraft.name.strip() or f"{kind} {number}"}
                )
        names = [aircraft.name.lower() for _, group in groups for aircraft in group]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"two aircraft are named {repeated[0]!r}; give each its own name")
        return self
