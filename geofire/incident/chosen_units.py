"""`--dispatch auto`: the units of a pool that are worth their cost."""

from dataclasses import replace

from geofire.dispatch.dispatch import Dispatch
from geofire.grid import Zone
from geofire.mission.scenario import Scenario
from geofire.settings.dispatch import CARD_LINES, DispatchSettings, RunCard
from geofire.settings.fleet import FleetSettings
from geofire.simulation.auto_dispatch import choose_units

_GROUPS = ("helicopters", "tankers", "crews")


def pool_for(settings: DispatchSettings) -> RunCard:
    """The high card, and one more of each kind to show what that would buy."""
    return RunCard(**{line: min(count + 1, 100) for line, count in settings.high})


def chosen_from_pool(
    scenario: Scenario, smoke: Zone, dispatch: Dispatch, own: FleetSettings
) -> tuple[FleetSettings, Dispatch]:
    """The user's `own` units go, as do the low card and any that have a fixed assignment."""
    constants, fleet, cards = (
        scenario.constants,
        scenario.settings.fleet,
        scenario.settings.dispatch,
    )
    can_work = {*constants.drop_aircraft, *constants.crews}
    profiles = {name: profile for name, profile in fleet.profiles.items() if name in can_work}
    lines = {
        line: [name for name, profile in profiles.items() if profile in kinds]
        for line, (kinds, _) in CARD_LINES.items()
    }

    def on(card: RunCard) -> frozenset[str]:
        return frozenset(name for line, count in card for name in lines[line][:count])

    least = on(cards.low) | {*constants.duties} | (own.profiles.keys() & can_work)
    units, choice = choose_units(scenario, smoke, lines, on(cards.high), least)
    listed = fleet.model_dump()
    unsent = [
        each for group in _GROUPS for each in listed[group] if each["name"] in can_work - units
    ]
    sent = {group: [each for each in listed[group] if each not in unsent] for group in _GROUPS}
    return FleetSettings.model_validate(listed | sent), replace(
        dispatch,
        short={line: getattr(cards.high, line) for line in dispatch.grounded if not lines[line]},
        staged={},
        trips={name: trip for name, trip in dispatch.trips.items() if name not in can_work - units},
        spare=[*unsent, *(dispatch.spare or ())],
        choice=choice._asdict() | {"further": [each._asdict() for each in choice.further]},
    )
