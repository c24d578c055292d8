"""A live mission, as rebuilt from its journal."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from geofire.grid import Window
from geofire.incident.air_operations import AirOperations
from geofire.incident.assignments import duty_on
from geofire.incident.fireground import Fireground
from geofire.incident.fuel_moisture import AirKnown
from geofire.incident.ignition import FirstFire
from geofire.incident.options import WeatherOptions
from geofire.incident.settings_file import read_settings
from geofire.incident.setup import Extent, IncidentSetup, set_up_incident
from geofire.incident.size_up import NO_REPORTS, HeadSighting, RateReports
from geofire.live.free_runs import free_runs
from geofire.live.ground import RegionGoneError, room_for_the_estimate, widen_map
from geofire.live.journal.journal_file import Journal
from geofire.live.journal.start_record import StartRecord
from geofire.live.replay.belief_cache import BeliefCache
from geofire.live.replay.mission_replay import Replay
from geofire.live.reports import Assigned, Fact, FireSeen, RateSeen, WindMeasured, air_readings
from geofire.mission.fleet_changes import AircraftChange, DutyChange
from geofire.mission.scenario import Scenario
from geofire.outputs.threat.assessment import ThreatAssessment
from geofire.settings.fleet import GROUP_OF_PROFILE
from geofire.settings.model import Settings
from geofire.simulation.policy_registry import policy_for


@dataclass(frozen=True, eq=False)
class LiveMission:
    start: StartRecord
    setup: IncidentSetup
    replay: Replay
    notes: tuple[str, ...] = ()

    @cached_property
    def threat(self) -> ThreatAssessment:
        return ThreatAssessment(free_runs(self.setup, self.replay))

    @classmethod
    def followed(cls, journal: Journal, minute: float | None = None) -> "LiveMission":
        """As `from_journal`, once the journal's map has been widened to hold the estimated fire."""
        while True:
            mission = cls.from_journal(journal, minute)
            room = room_for_the_estimate(mission.replay.state, mission.setup.smoke)
            try:
                if not widen_map(journal, mission.setup.region, room):
                    return mission
            except RegionGoneError as error:
                return replace(mission, notes=(str(error),))

    @classmethod
    def from_journal(cls, journal: Journal, minute: float | None = None) -> "LiveMission":
        """Up to `minute` or the last report, whichever is later."""
        journal.take_latest_map()
        start = journal.start()
        facts = journal.facts()
        setup = stored_setup(journal)
        settings, ground = setup.scenario.settings, setup.fireground
        known = settings.model_dump_json(), repr(ground.moisture.known)
        scenario = _without_roads_crossed(setup, facts)
        roads = [] if (roads_left := scenario.landscape.roads) is None else [roads_left.tobytes()]
        sized_up = (
            ground.conditions.moisture.starts.tobytes(),
            ground.conditions.rate_factors.tobytes(),
        )
        cache = BeliefCache.of(*journal.outset(), *map(str.encode, known), *roads, *sized_up)
        replay = Replay.from_reports(
            scenario,
            setup.smoke,
            policy_for(settings.policy, settings),
            seed=start.seed,
            facts=facts,
            orders=journal.orders(),
            now=journal.present() if minute is None else minute,
            joiners=journal.joiners(),
            store=cache,
            duties=[
                DutyChange(
                    each.minute,
                    each.aircraft,
                    duty_on(each.aircraft, each.words, setup.region, setup.window),
                )
                for each in facts
                if isinstance(each, Assigned)
            ],
        )
        cache.keep_only(state.belief.digest for state in replay.states)
        return cls(start, setup, replay)


def stored_setup(
    journal: Journal, window: Window | None = None, *, is_of_a_drill: bool = False
) -> IncidentSetup:
    """With every aircraft and crew that has joined. By default it is on the present map.

    A drill's hidden fire goes on as it began, whatever rate is reported of it.
    """
    start = journal.start()
    first = journal.extent.first
    weather = WeatherOptions(
        wind=start.wind,
        wind_height=start.wind_height,
        time=start.time,
        moisture=start.moisture,
        wind_limit=start.wind_limit,
    )
    facts = journal.facts()
    settings = _with_joiners(start.settings, journal.joiners(), facts)
    readings = [*filter(None, [start.air]), *air_readings(facts)]
    known = AirKnown(readings, began_fixed=not start.moisture_varies)
    joins = [each for each in facts if isinstance(each, AircraftChange) and each.change == "join"]
    air = AirOperations(
        base=start.base,
        dip=start.dip,
        no_fly=tuple(shapely.from_wkt(start.no_fly)),
        no_drop=tuple(shapely.from_wkt(start.no_drop)),
        joined_at={
            name: tuple(each.minute for each in joins if each.aircraft == name)
            for name in {each.aircraft for each in joins}
        },
    )
    perimeter = None
    if start.perimeter:
        zones = np.zeros(first.shape, bool)
        zones.reshape(-1)[start.perimeter] = True
        perimeter = FirstFire(first, zones, notes=[])
    fireground = Fireground.at(start.position, journal.region(), weather, settings, air=known)
    extent = Extent(
        perimeter=perimeter,
        window=window or start.window,
        first_window=first,
        dispatch=start.dispatch,
        reports=NO_REPORTS if is_of_a_drill else _rate_reports(facts, start.window, perimeter),
    )
    return set_up_incident(fireground, air, extent)


def _rate_reports(facts: list[Fact], window: Window, perimeter: FirstFire | None) -> RateReports:
    def known_fire(minute: float) -> FirstFire | None:
        zones = perimeter.zones_in(window) if perimeter else np.zeros(window.shape, bool)
        for each in facts:
            if isinstance(each, FireSeen) and each.minute <= minute:
                zones.put(each.zones, True)
        return FirstFire(window, zones, notes=[]) if zones.any() else None

    rates = [each for each in facts if isinstance(each, RateSeen)]
    return RateReports(
        [HeadSighting(each.rate_ms, each.minute, known_fire(each.minute)) for each in rates],
        [(each.minute, each.wind) for each in facts if isinstance(each, WindMeasured)],
    )


def _without_roads_crossed(setup: IncidentSetup, facts: list[Fact]) -> Scenario:
    """The estimate counts on no road that fire was seen on, or could cross in a reported wind."""
    scenario, landscape = setup.scenario, setup.scenario.landscape
    if landscape.roads is None:
        return scenario
    is_left = np.ones(landscape.shape, bool)
    is_left.put(
        [zone for each in facts if isinstance(each, FireSeen) for zone in each.zones], False
    )
    last_minute = scenario.constants.last_minute
    for wind in {each.wind for each in facts if isinstance(each, WindMeasured)}:
        trial = scenario.cautious_trial(setup.smoke, [(last_minute, wind)])
        is_left &= trial.holding(landscape, setup.own_window)
    is_left &= scenario.cautious_trial(setup.smoke).holding(landscape, setup.own_window)
    return replace(scenario, landscape=replace(landscape, roads=landscape.roads * is_left))


def _with_joiners(settings: Settings, profiles: dict[str, str], facts: list[Fact]) -> Settings:
    stored = settings.as_stored()
    # One of the first fleet that could not fly may join later, and then counts as new.
    joined = {name.lower() for name in profiles}
    for group in set(GROUP_OF_PROFILE.values()):
        stored["fleet"][group] = [
            each for each in stored["fleet"][group] if each["name"].lower() not in joined
        ]
    for name, profile in profiles.items():
        joiner: dict[str, object] = {"name": name, "profile": profile}
        if GROUP_OF_PROFILE[profile] == "crews":
            joiner["arrives_minutes"] = min(
                fact.minute
                for fact in facts
                if isinstance(fact, AircraftChange) and fact.aircraft == name and fact.profile
            )
        stored["fleet"][GROUP_OF_PROFILE[profile]].append(joiner)
    return read_settings(stored)
