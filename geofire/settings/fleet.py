"""Real aircraft and crews, for the `field` preset. docs/settings.md gives each value's source."""

import re
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from geofire.settings.constraints import NotNegative, Positive, Radius, Section, Share

HAND_TOOLS_FLAME_FT = 4.0
HELICOPTER_PROFILES: dict[str, dict[str, float]] = {
    "type-1": {
        "load_gal": 1000.0,
        "speed_kt": 120.0,
        "strip_width_m": 15.0,
        "endurance_minutes": 150.0,
    },
    "type-2": {"load_gal": 324.0, "speed_kt": 80.0, "strip_width_m": 12.0},
    "type-3": {"load_gal": 100.0, "speed_kt": 80.0, "strip_width_m": 8.0},
}
TANKER_PROFILES: dict[str, dict[str, float]] = {
    "single-engine": {},
    "s-2t": {"load_gal": 1200.0, "speed_kt": 235.0, "strip_width_m": 18.0},
    "large": {
        "load_gal": 3000.0,
        "speed_kt": 300.0,
        "strip_width_m": 25.0,
        "reload_minutes": 20.0,
        "getaway_minutes": 15.0,
    },
}
CREW_PROFILES: dict[str, dict[str, float]] = {
    "hand-crew": {"flame_limit_ft": HAND_TOOLS_FLAME_FT},
    "engine": {"getaway_minutes": 1.33},
    "dozer": {"getaway_minutes": 10.0, "unload_minutes": 10.0},
    "helitack": {"flame_limit_ft": HAND_TOOLS_FLAME_FT},
}
DRONE_PROFILE = "small-thermal"
CAMERA_DIAGONAL_DEG = 61.0  # of that profile
# The list of the fleet that holds each profile.
GROUP_OF_PROFILE = {
    **dict.fromkeys(HELICOPTER_PROFILES, "helicopters"),
    **dict.fromkeys(TANKER_PROFILES, "tankers"),
    **dict.fromkeys(CREW_PROFILES, "crews"),
    DRONE_PROFILE: "drones",
}
_DRONE_MODELS = {"m3t": "mavic-3t", "mavic3t": "mavic-3t", "m30t": "m30t", "matrice30t": "m30t"}
LONGEST_NAME = 40
MOST_OF_A_KIND = {"helicopters": 100, "tankers": 100, "crews": 100, "drones": 12}
USUAL_MISS_CHANCE = 0.1

Name = Annotated[str, Field(max_length=LONGEST_NAME)]
Tactic = Literal["auto", "head", "rear"]
Coverage = Annotated[float, Field(ge=1, le=12)]
StripWidth = Annotated[float, Field(ge=3, le=60)]


def usual_spelling(word: str) -> str:
    """Of a profile or another choice, so that "Type II" is type-2 and "Hand Crew" is hand-crew."""
    parts = re.findall(r"[a-z]+|\d+", word.lower().replace("helicopter", ""))
    spelled = "-".join({"i": "1", "ii": "2", "iii": "3"}.get(part, part) for part in parts)
    same = (each for each in GROUP_OF_PROFILE if each.replace("-", "") == spelled.replace("-", ""))
    return next(same, word.strip().lower())


class Resource(Section):
    """A profile sets the values that are not given."""

    PROFILES: ClassVar[dict[str, dict[str, float]]] = {}

    name: Name = ""
    profile: str

    @model_validator(mode="before")
    @classmethod
    def _start_from_profile(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        given = given | {
            key: usual_spelling(given[key])
            for key in ("profile", "tactic", "agent")
            if isinstance(given.get(key), str)
        }
        return cls.PROFILES.get(str(given.get("profile")), {}) | given


class StationedResource(Resource):
    """One with a `station` has the minute of its arrival worked out, unless that is typed too."""

    ARRIVAL: ClassVar[str]  # the key of that minute

    station: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    getaway_minutes: NotNegative = 5.0

    @model_validator(mode="before")
    @classmethod
    def _leave_the_minute_open(cls, given: Any) -> Any:
        has_station = isinstance(given, dict) and given.get("station") is not None
        return {cls.ARRIVAL: None} | given if has_station else given

    @model_validator(mode="after")
    def _is_told_when(self) -> Self:
        if self.due_minute is None and self.station is None:
            raise ValueError(f"{self.ARRIVAL} is missing, and must be given, or else a station")
        return self

    @property
    def due_minute(self) -> float | None:
        minute: float | None = getattr(self, self.ARRIVAL)
        return minute


class DropAircraftSettings(StationedResource):
    """What helicopters and tankers share."""

    ARRIVAL = "dispatch_minutes"

    night_flying: bool = False
    miss_chance: Share = USUAL_MISS_CHANCE
    cycle_minutes: Annotated[float, Field(ge=0.5)] | None = None
    wind_limit_ms: NotNegative = 13.4
    tactic: Tactic = "auto"


class FieldHelicopter(DropAircraftSettings):
    PROFILES = HELICOPTER_PROFILES

    profile: Literal["type-1", "type-2", "type-3"] = "type-2"
    load_gal: Annotated[float, Field(ge=0, le=5000)] = 324.0
    speed_kt: Positive = 80.0
    strip_width_m: StripWidth = 12.0
    coverage_level: Coverage = 3.0
    agent: Literal["water", "retardant"] = "water"
    dispatch_minutes: NotNegative | None = 10.0
    fill_and_drop_minutes: Annotated[float, Field(ge=1)] = 2.0
    endurance_minutes: Annotated[float, Field(ge=40)] = 120.0
    refuel_minutes: NotNegative = 30.0


class FieldTanker(DropAircraftSettings):
    PROFILES = TANKER_PROFILES

    profile: Literal["single-engine", "s-2t", "large"] = "single-engine"
    load_gal: Annotated[float, Field(ge=20, le=20_000)] = 800.0
    speed_kt: Annotated[float, Field(ge=50, le=600)] = 160.0
    strip_width_m: StripWidth = 15.0
    coverage_level: Coverage = 1.0
    agent: Literal["water", "retardant"] = "retardant"
    dispatch_minutes: NotNegative | None = 20.0
    reload_minutes: Annotated[float, Field(ge=1)] = 10.0
    base_distance_m: Annotated[float, Field(ge=0, le=1_000_000)] = 30_000.0


class FieldCrew(StationedResource):
    PROFILES = CREW_PROFILES
    ARRIVAL = "arrives_minutes"

    profile: Literal["hand-crew", "engine", "dozer", "helitack"]
    arrives_minutes: NotNegative | None = None
    unload_minutes: NotNegative = 2.0
    works_minutes: Positive = 480.0
    line_chains_per_hour: Annotated[float, Field(gt=0, le=2000)] | None = None
    flame_limit_ft: Positive = 8.0
    tactic: Tactic = "auto"


class FieldDroneSettings(Resource):
    profile: Literal["small-thermal"] = "small-thermal"
    model: Literal["mavic-3t", "m30t"] = "mavic-3t"
    speed_ms: Annotated[float, Field(ge=3, le=60)] = 12.0
    height_m: Annotated[float, Field(ge=20, le=1500)] = 120.0
    ceiling_m: Positive = 121.9
    endurance_minutes: NotNegative = 30.0
    reserve_share: Annotated[float, Field(ge=0.05, lt=1)] = 0.2
    swap_minutes: NotNegative = 3.0
    wind_limit_ms: NotNegative = 12.0
    look_seconds: Annotated[float, Field(ge=5, le=600)] = 30.0

    @field_validator("model", mode="before")
    @classmethod
    def _as_dji_spells_it(cls, given: Any) -> Any:
        letters = re.sub(r"[\W_]|dji", "", str(given).lower().replace("thermal", "t"))
        return _DRONE_MODELS.get(letters, given)


def _few(group: str) -> Any:
    return Field(max_length=MOST_OF_A_KIND[group])


class FleetSettings(Section):
    helicopters: Annotated[list[FieldHelicopter], _few("helicopters")] = Field([FieldHelicopter()])
    tankers: Annotated[list[FieldTanker], _few("tankers")] = Field([])
    crews: Annotated[list[FieldCrew], _few("crews")] = Field([])
    drones: Annotated[list[FieldDroneSettings], _few("drones")] = Field([FieldDroneSettings()])
    separation_m: Radius = 150.0
    rekindle_chance: Share = 0.22
    water_lasts_minutes: Positive = 30.0
    water_limit_kw_m: Positive = 2000.0
    retardant_limit_kw_m: Positive = 3000.0
    assumed_dip_distance_m: NotNegative = 5000.0
    hose_reach_m: Radius = 300.0
    crew_sight_m: Annotated[float, Field(ge=30)] = 250.0
    burnout_m: Annotated[float, Field(ge=0, le=30)] = 5.0
    escape_margin_minutes: Annotated[float, Field(ge=0, le=30)] = 5.0

    @property
    def profiles(self) -> dict[str, str]:
        """Of everything in it, by name."""
        everything = (*self.helicopters, *self.tankers, *self.crews, *self.drones)
        return {each.name: each.profile for each in everything}

    def with_more(self, extras: list[dict[str, Any]]) -> "FleetSettings":
        """Each has a `profile`, and is given a name that is free. A full list takes no more."""
        fleet = self.model_dump()
        taken = {name.lower() for name in self.profiles}
        for extra in extras:
            group = GROUP_OF_PROFILE[extra["profile"]]
            names = (f"extra {number}" for number in range(1, len(taken) + 2))
            name = next(name for name in names if name not in taken)
            taken.add(name)
            if len(fleet[group]) < MOST_OF_A_KIND[group]:
                fleet[group].append(extra | {"name": name})
        return FleetSettings.model_validate(fleet)

    @model_validator(mode="after")
    def _name_them(self) -> "FleetSettings":
        groups: tuple[tuple[str, list[Any]], ...] = (
            ("helicopter", self.helicopters),
            ("tanker", self.tankers),
            ("", self.crews),
            ("drone", self.drones),
        )
        for kind, group in groups:
            for number, each in enumerate(group, 1):
                usual = f"{kind or each.profile.replace('-', ' ')} {number}"
                group[number - 1] = each.model_copy(update={"name": each.name.strip() or usual})
        names = [each.name.lower() for _, group in groups for each in group]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(
                f"two aircraft or crews are named {repeated[0]!r}; give each its own name"
            )
        return self
