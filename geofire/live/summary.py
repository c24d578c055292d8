"""How a live mission stands, and its orders."""

from dataclasses import dataclass, field, replace

from geofire.incident.validated_range import Excess, beyond_validation
from geofire.live.cautions import battery_cautions, report_cautions, spot_fire_words
from geofire.live.mission import LiveMission
from geofire.live.replay.assessment import (
    FireStatus,
    believed_burned,
    chance_contained,
    chance_of_unseen_spot_fires,
    far_larger_acres,
    may_outrun_its_line,
)
from geofire.live.replay.mission_replay import Replay
from geofire.live.reports import AirMeasured, DrillBegun, WindMeasured
from geofire.orders import Decision
from geofire.outputs.background_notes import background_notes
from geofire.outputs.fire_behavior import FireBehavior, fire_behavior
from geofire.outputs.input_summary import InputSummary, ReportedWeather, summarise_inputs
from geofire.outputs.json_edge import OMITTED_IF_NONE, as_json
from geofire.outputs.orders import Orders, orders_for
from geofire.outputs.threat.assessment import Threat
from geofire.outputs.threat.structures import AssetAtRisk
from geofire.settings.model import Settings
from geofire.units import ACRES_PER_ZONE
from geofire.version import VERSION
from maps.store.plan_files import FORMAT_VERSION
from maps.text.briefing_text import BriefingText
from maps.text.words import Units

_MAY_BE_CONTAINED = 0.25
_EITHER_SIDE = 0.5
_STATUS_WORDS = {
    "searching": "The fire's edge has not been seen yet.",
    "active": "The fire is still spreading. It has not escaped initial attack yet, but may.",
    "contained": "The fire looks contained. Keep watching for spot fires.",
    "outgrown": "The fire has escaped initial attack. Order more resources now.",
}


@dataclass(frozen=True)
class Status:
    state: FireStatus
    words: str
    modelled_acres: float
    p_contained: float | None = field(metadata=OMITTED_IF_NONE)  # The pairs' belief has none.


@dataclass(frozen=True, kw_only=True)
class MissionSummary:
    format_version: int = FORMAT_VERSION
    geofire_version: str = VERSION
    inputs: InputSummary
    settings: Settings
    seed: int
    minute: float
    until_minute: float
    status: Status
    threat: Threat
    assets_at_risk: list[AssetAtRisk]
    fire_behavior: FireBehavior
    beyond_validation: list[Excess]
    orders: Orders
    is_over: bool
    is_drill: bool
    notes: list[str]
    background_notes: list[str]  # those of them that do not bear on this fire

    @property
    def text(self) -> BriefingText:
        return BriefingText(as_json(self))

    def with_notes(self, notes: list[str]) -> "MissionSummary":
        return replace(self, notes=[*self.notes, *notes])


def summarise_mission(mission: LiveMission, decision: Decision | None) -> MissionSummary:
    """With no decision, that of a finished mission."""
    setup = mission.setup
    replay = mission.replay
    state = replay.state
    winds = replay.world.reported(WindMeasured)
    reported = ReportedWeather(
        wind=state.wind if winds else None,
        wind_has_changed=bool(winds) and state.wind != winds[-1].wind,
        air_minute=state.minute if replay.world.reported(AirMeasured) else 0.0,
        minute=state.minute,
    )
    inputs = summarise_inputs(setup, mission.start.units, reported)
    burned = believed_burned(state)
    is_mapped = replay.status() != "searching" and burned.any()
    is_over = decision is None or not state.steps_left
    on_spot_fires = [*spot_fire_words(setup, replay, decision or Decision())]
    summary = MissionSummary(
        inputs=inputs,
        settings=setup.scenario.settings,
        seed=mission.start.seed,
        minute=state.minute,
        until_minute=state.minute if is_over else state.next_minute,
        status=_status(replay, on_spot_fires, Units(mission.start.units)),
        threat=mission.threat.summary,
        assets_at_risk=mission.threat.assets,
        fire_behavior=fire_behavior(
            setup.scenario,
            setup.smoke,
            state.wind,
            state.minute,
            burned * 1.0 if is_mapped else None,
        ),
        beyond_validation=beyond_validation(inputs.exposure * inputs.wind.speed_20ft_ms),
        orders=Orders([], [], [], [])
        if is_over
        else orders_for(setup, decision or Decision(), state),
        is_over=is_over,
        is_drill=bool(replay.world.reported(DrillBegun)),
        notes=[*setup.notes, *mission.notes],
        background_notes=background_notes(
            setup, setup.scenario.landscape.burnable, setup.own_window
        ),
    )
    on_batteries = battery_cautions(replay, decision or Decision())
    return summary.with_notes([*on_batteries, *report_cautions(replay, summary.text.clock)])


def _status(replay: Replay, on_spot_fires: list[str], units: Units) -> Status:
    status = replay.status()
    words = _STATUS_WORDS[status]
    chance = chance_contained(replay.state)
    if status == "contained" and (doubt := _doubt(replay, bool(on_spot_fires))):
        status, words = "active", doubt
        chance = chance and min(chance, _EITHER_SIDE)
    elif status == "contained":
        if chance is not None:
            words = words.replace(".", f", with a chance of about {_in_fives(chance)}.", 1)
        if replay.is_held_by_water_alone():
            words += (
                " Some of its edge is held by water alone, which can rekindle: get a crew on it."
            )
    elif status != "searching" and (spotted := chance_of_unseen_spot_fires(replay.state)):
        doubt = _doubt(replay, bool(on_spot_fires))
        words = (
            f"{doubt or 'The known fire may have stopped.'} Embers may have lit spot fires that "
            f"nobody has seen, with a chance of about {_in_fives(spotted)}. Search downwind, and "
            "report that ground with --looked."
        )
        words += " If they have, it has escaped initial attack." * (status == "outgrown")
        chance = chance and min(chance, _EITHER_SIDE) if doubt else chance
    elif status == "active" and chance is not None and chance >= _MAY_BE_CONTAINED:
        words = (
            f"The fire may have stopped, but the chance is only about {_in_fives(chance)}. "
            "Treat it as spreading until more line or more looks, all round it, settle that."
        )
    burned = believed_burned(replay.state)
    if replay.world.scenario.landscape.reaches_rim(burned):
        if words == _STATUS_WORDS["active"]:  # Its open edge beyond the map is not counted.
            words = "The fire is still spreading, and may have escaped initial attack."
        words += " It has reached the edge of the map, so its size is a lower bound."
    acres = int(burned.sum()) * ACRES_PER_ZONE
    if status != "searching" and (expected := far_larger_acres(replay.state, acres)):
        words += (
            " It may be far larger than drawn: with unseen runs and spot fires, about "
            f"{units.area(expected)}. Look downwind."
        )
    return Status(status, " ".join([words, *on_spot_fires]), acres, chance and round(chance, 2))


def _doubt(replay: Replay, has_spot_fire: bool) -> str:
    """Why a fire that the belief has as contained is not to be called so."""
    if replay.has_fire_on_the_line():
        return (
            "Fire was last seen on the line, and may be across it. Check for a slop-over, and "
            "report that ground with --looked once it is clear."
        )
    if replay.world.lines() and may_outrun_its_line(replay.state):
        return (
            "The fire still spreads inside the line, with flames that hand line may not hold in "
            "this wind. Treat it as spreading, and look downwind for slop-overs and spot fires."
        )
    if has_spot_fire:
        return "The main fire may have stopped, but check the other before you count on that."
    if chance_contained(replay.state) is None and replay.has_too_few_looks():
        return (
            "The fire may have stopped, but a look can miss fire. "
            "Treat it as spreading until line or more looks, all round it, settle that."
        )
    return ""


def _in_fives(chance: float) -> str:
    return f"{min(5 * round(20 * chance), 95)}%"
