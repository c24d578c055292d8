"""Run cards, and how fast units travel. docs/settings.md gives each value's source."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from geofire.settings.constraints import NotNegative, Positive, Section

LEVELS = ("low", "medium", "high")
BY_DANGER = "by-danger"
AUTO = "auto"
# The profiles that fill each line of a card, and what one of them is called.
CARD_LINES = {
    "engines": (("engine",), "engine"),
    "hand_crews": (("hand-crew",), "hand crew"),
    "dozers": (("dozer",), "dozer"),
    "helitack_crews": (("helitack",), "helitack crew"),
    "helicopters": (("type-1", "type-2", "type-3"), "helicopter"),
    "tankers": (("large", "s-2t", "single-engine"), "tanker"),
}

Count = Annotated[int, Field(ge=0, le=100)]
Speed = Annotated[float, Field(ge=1, le=100)]


class RunCard(Section):
    engines: Count = 0
    hand_crews: Count = 0
    dozers: Count = 0
    helitack_crews: Count = 0
    helicopters: Count = 0
    tankers: Count = 0


class RoadSpeeds(Section):
    """By class of road."""

    freeway: Speed = 55.0
    main: Speed = 35.0
    local: Speed = 35.0
    service: Speed = 15.0
    track: Speed = 10.0


class HourlyCosts(Section):
    """By profile."""

    engine: Positive = 387.0
    hand_crew: Positive = 887.0
    dozer: Positive = 171.0
    helitack: Positive = 270.0
    type_1: Positive = 7725.0
    type_2: Positive = 2000.0
    type_3: Positive = 1000.0
    single_engine: Positive = 2500.0
    s_2t: Positive = 3000.0
    large: Positive = 7601.0

    def of(self, profile: str) -> float:
        return float(getattr(self, profile.replace("-", "_")))


class DispatchSettings(Section):
    """The cards are those of the planning unit that holds Napa, in WFIPS."""

    # None sends no card.
    level: Literal["low", "medium", "high", "by-danger", "auto"] | None = None
    low: RunCard = RunCard(engines=2)
    medium: RunCard = RunCard(
        engines=4, hand_crews=1, dozers=1, helitack_crews=1, helicopters=1, tankers=1
    )
    high: RunCard = RunCard(
        engines=7, hand_crews=3, dozers=2, helitack_crews=2, helicopters=2, tankers=2
    )
    medium_above_burning_index: NotNegative = 10.0
    high_above_burning_index: NotNegative = 40.0
    auto_hold_chance: Annotated[float, Field(gt=0, le=1)] = 0.95
    dollars_an_hour: HourlyCosts = HourlyCosts()
    assignments: dict[str, str] = Field(default_factory=dict)  # that are fixed, by unit
    night_flying: bool = False
    road_mph: RoadSpeeds = RoadSpeeds()
    gate_minutes: NotNegative = 2.0
    detour_factor: Annotated[float, Field(ge=1, le=5)] = 1.5  # from benchmarks/roads.py
    unmapped_walk_minutes: NotNegative = 20.0

    @model_validator(mode="before")
    @classmethod
    def _in_lower_case(cls, given: Any) -> Any:
        has_level = isinstance(given, dict) and isinstance(given.get("level"), str)
        return given | {"level": given["level"].strip().lower()} if has_level else given

    @model_validator(mode="after")
    def _levels_are_in_order(self) -> Self:
        if self.medium_above_burning_index > self.high_above_burning_index:
            raise ValueError("medium_above_burning_index must not exceed high_above_burning_index")
        return self
