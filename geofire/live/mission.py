"""A live mission as rebuilt from its journal, and the results drawn from it."""

import math
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from geofire.api.mission_report import joiners, stored_ground
from geofire.fleet.orders import Decision
from geofire.grid import Window
from geofire.incident.air_operations import Dip
from geofire.incident.ignition import Footprint
from geofire.incident.setup import PlaceInputs, Site
from geofire.inputs.settings_file import load_settings
from geofire.inputs.values import Position
from geofire.inputs.weather import WeatherInputs
from geofire.live.cautions import report_notes
from geofire.live.report_parser import DRONE_PROFILE
from geofire.mission.assessment import assess, believed_burned
from geofire.mission.journal import Fact, Journal
from geofire.mission.loop import Step
from geofire.mission.reported_world import ReportedWorld
from geofire.mission.simulation import policy_of
from geofire.policies.registry import Team, team_for
from geofire.policies.state import State
from geofire.products.destination import Destination
from geofire.products.features import (
    as_layers,
    describe_orders,
    feature,
    fire_feature,
    order_features,
    outline,
    place_features,
)
from geofire.products.plan import site_grids, site_terrain
from geofire.units import ACRES_PER_ZONE
from geofire.version import VERSION
from geofire.workers import on_one_thread
from maps import plan_files
from maps.briefing_text import BriefingText
from maps.plan_folder import export_plan
from maps.stored_plan import StoredPlan

_STALE_MINUTES = 5.0
_STATUS = {
    "searching": "The fire has not been seen yet.",
    "active": "The fire is still spreading, and is within the fleet's reach.",
    "contained": "The fire looks contained. Keep watching for spot fires.",
    "outgrown": "The fire has outgrown the fleet. Order more resources now.",
}


def stored_site(start: dict[str, Any], region: bytes, facts: list[Fact]) -> Site:
    fleet = {kind: list(start["settings"]["fleet"][kind]) for kind in ("helicopters", "drones")}
    for name, profile in joiners(facts).items():
        fleet["drones" if profile == DRONE_PROFILE else "helicopters"].append(
            {"name": name, "profile": profile}
        )
    settings = load_settings(start["settings"] | {"fleet": start["settings"]["fleet"] | fleet})
    ground, dip, perimeter = stored_ground(start, region), start["dip"], None
    if start["perimeter"]:
        window = Window(*start["window"])
        perimeter = Footprint(
            window,
            np.isin(np.arange(np.prod(window.shape)), start["perimeter"]).reshape(window.shape),
            [],
        )
    place = PlaceInputs(
        start["base"],
        dip and Dip(dip[0] and Position(*dip[0]), *dip[1:]),
        list(shapely.from_wkt(start["no_fly"])),
        list(shapely.from_wkt(start["no_drop"])),
        start["wind_limit"],
    )
    weather = WeatherInputs(
        start["wind"],
        start["wind_height"],
        datetime.fromisoformat(start["time"]),
        start["moisture"],
    )
    return Site.around(
        ground,
        start["position"],
        place,
        weather,
        settings,
        perimeter=perimeter,
        window=Window(*start["window"]),
    )


@dataclass(frozen=True, eq=False)
class LiveMission:
    start: dict[str, Any]
    site: Site
    team: Team
    world: ReportedWorld
    first: State
    steps: list[Step]

    @classmethod
    def rebuilt(cls, journal: Journal, minute: float | None) -> "LiveMission":
        """Up to `minute` or the last report, whichever is later."""
        (start, region), facts, orders = journal.start(), journal.facts(), journal.orders()
        site = stored_site(start, region, facts)
        settings = site.scenario.settings
        team = team_for(settings.policy, settings)
        if minute is None:
            minute = max((each.minute for each in orders if each.time_was_given), default=0.0)
        now = float(max([minute, *(fact["minute"] for fact in facts)]))
        if not (
            team.uses_ensemble and site.scenario.known.is_field
        ):  # The paper's steps are whole.
            step = settings.scenario.step_minutes
            now = math.ceil(now / step - 1e-9) * step
        world = ReportedWorld(
            site.scenario, facts, [each for each in orders if each.minute <= now], now
        )
        first, later = site.scenario.first_state(site.centre, team), joiners(facts)
        first = replace(
            first,
            drones={name: each for name, each in first.drones.items() if name not in later},
            ready={name: each for name, each in first.ready.items() if name not in later},
        )
        first = world.begun(first)
        return cls(start, site, team, world, first, on_one_thread(world.replayed, first))

    @property
    def states(self) -> list[State]:
        return [self.first, *(step.state for step in self.steps)]

    @property
    def state(self) -> State:
        """At the start of the step that is to be decided."""
        return self.states[-1]

    def decide(self) -> Decision:
        if not self.state.steps_left:
            return Decision()
        # As in a plan, the first orders depend on the report alone.
        return on_one_thread(
            policy_of(self.team, self.start["seed"] if self.state.step else 0, 0), self.state
        )

    def summary(self, decision: Decision | None) -> dict[str, Any]:
        """With no decision, that of a finished mission."""
        state, facts = self.state, self.world.facts
        step_ago = state.minute - self.site.scenario.settings.scenario.step_minutes
        before = next((each for each in self.states[:0:-1] if each.minute <= step_ago), None)
        has_been_seen = bool(self.start["perimeter"]) or any(
            fact["kind"] == "fire" for fact in facts
        )
        status = assess(state, before, has_been_seen)
        inputs = self.site.describe() | {"units": self.start["units"]}
        if any(fact["kind"] == "wind" for fact in facts):
            inputs["wind"] = {
                "source": "reports",
                "kind": "reported",
                "speed_20ft_ms": state.wind.speed_ms,
                "from_deg": state.wind.from_deg,
            }
        is_over = decision is None or not state.steps_left
        summary = {
            "format_version": plan_files.FORMAT_VERSION,
            "geofire_version": VERSION,
            "inputs": inputs,
            "settings": self.site.scenario.settings.model_dump(mode="json", exclude_none=True),
            "seed": self.start["seed"],
            "minute": state.minute,
            "until_minute": state.minute if is_over else state.next_minute,
            "status": {
                "state": status,
                "words": _STATUS[status],
                "modelled_acres": int(believed_burned(state).sum()) * ACRES_PER_ZONE,
            },
            "orders": describe_orders(
                self.site, decision or Decision(), [] if is_over else [*state.drones, *state.ready]
            ),
            "is_over": is_over,
            "is_drill": any(fact["kind"] == "drill" for fact in facts),
        }
        notes = [*self.site.notes, *report_notes(self.world, self.states, BriefingText(summary))]
        return summary | {"notes": notes if decision is None else notes + self._clock_notes()}

    def stored(self, summary: dict[str, Any], decision: Decision) -> StoredPlan:
        """Observed and modelled features are in separate layers, or differ in `part`."""
        site, states = self.site, self.states
        made = Decision(tuple(drop for drop, _ in self.world.drops))
        decisions = [
            (made, "observed"),
            *((step.decision, "assumed") for step in self.steps),
            (decision, "orders"),
        ]
        features = order_features(site, decisions) | place_features(site)
        features["perimeters"] = [
            fire_feature(site, burned, "modelled", state.minute)
            for state in states
            if (burned := believed_burned(state)).any()
        ]
        for layer, kind in (("observed_fire", "fire"), ("observed_area", "looked")):
            seen = (fact for fact in self.world.facts if fact["kind"] == kind)
            features[layer] = [
                feature(site, outline(site, self.world.zones(fact)), "observed", fact["minute"])
                for fact in seen
            ]
        del features["drone_views"]  # What was really seen is in observed_area.
        beliefs = {
            "belief": (
                np.array([state.belief.alight for state in states]),
                "modelled: believed chance of fire",
                "1",
            )
        }
        return StoredPlan(
            summary,
            site_grids(site, beliefs, [state.minute for state in states]),
            site_terrain(site),
            as_layers(site, features),
        )

    def _clock_notes(self) -> list[str]:
        if not self.state.steps_left:
            return ["The mission's time is up. Finish it, and start another from the perimeter."]
        by_the_clock = (datetime.now(UTC) - self.site.weather.start).total_seconds() / 60
        if self.state.minute + _STALE_MINUTES < by_the_clock < self.start["last_minute"]:
            return ["These orders are for a time that has passed. Ask again with --time now."]
        return []


def write_outputs(plan: StoredPlan, folder: Path) -> list[str]:
    """The map and the flight files. Each set replaces the last."""
    formats = ("html", "plan", "waypoints", "gpx", "csv")
    names = [file for name in formats for file in plan_files.FORMATS[name]]
    with Destination.checked(folder, names, overwrite=True).staging() as scratch:
        return export_plan(plan, formats, scratch)
