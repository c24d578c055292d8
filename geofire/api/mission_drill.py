"""`geofire.mission_drill`"""

import math
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from geofire.api.boundary import public
from geofire.api.mission_orders import mission_orders
from geofire.api.mission_report import mission_report
from geofire.errors import GeofireError
from geofire.grid import best_zone, distance_in_zones
from geofire.incident.setup import Site
from geofire.inputs.values import FilePath, as_metres, as_path, as_seed
from geofire.live.mission import stored_site
from geofire.mission.journal import Fact, Journal, open_journal
from geofire.mission.loop import Information
from geofire.mission.reported_world import as_flown
from geofire.mission.scenario import TrueFire
from geofire.mission.simulation import SimulatedWorld
from geofire.policies.registry import NO_ACTION
from geofire.products.destination import Destination, write_csv
from geofire.products.features import as_layers, drop_middle, outline
from geofire.units import ACRES_PER_ZONE, ZONE_M


@public
def mission_drill(
    folder: FilePath,
    *,
    seed: int | str | None = None,
    offset: str | float | None = None,
    auto: bool = False,
) -> dict[str, Any]:
    """Play the latest orders against a hidden simulated fire, and write what the crews would send.

    Returns `reports`, the keywords for `mission_report`. With `auto` it sends them and asks for
    orders, step after step, to the end. `offset` puts the fire that far from the reported smoke.
    The first call fixes it and the `seed`.
    """
    path = as_path(folder)
    with open_journal(path) as journal:
        chosen = _chosen_fire(journal, seed, offset)
    while True:
        with open_journal(path) as journal:
            site, orders = stored_site(*journal.start(), journal.facts()), journal.orders()
        scenario = site.scenario
        world, state = (
            SimulatedWorld(scenario, hidden_fire(site, *chosen)),
            scenario.first_state(site.centre, NO_ACTION),
        )
        latest = max((each.minute for each in orders), default=0)
        for step, (begins, ends) in enumerate(pairwise(state.moments)):
            information = world.respond(replace(state, step=step), as_flown(orders, begins, ends))
            if ends > latest:
                break
        reports = _reports(site, information, ends, path)
        result = {
            "reports": reports,
            "true_acres": int(world.fire.front.burned.sum()) * ACRES_PER_ZONE,
        }
        if not auto:
            return result
        for report in reports:
            mission_report(path, **report)
        summary = mission_orders(path)
        if summary["minute"] >= scenario.known.last_minute:
            return result | {"reports": [], "status": summary["status"]}


def _chosen_fire(
    journal: Journal, seed: int | str | None, offset: str | float | None
) -> tuple[int, float | None]:
    """The seed and the offset in metres. They go into the journal, which marks it as a drill."""
    given: dict[str, Any] = {} if seed is None else {"seed": as_seed(seed)}
    given |= {} if offset is None else {"offset_m": as_metres("--offset", offset)}
    facts = journal.facts()
    earlier = [fact for fact in facts if fact["kind"] == "drill"]
    usual: Fact = {"kind": "drill", "minute": 0, "seed": 0, "offset_m": None}
    drill = earlier[0] if earlier else usual | given
    if not earlier:
        if any(fact["kind"] in ("fire", "looked", "drop") for fact in facts):
            raise GeofireError(
                "The mission holds real reports, which a drill would spoil. "
                "Start another to practise on."
            )
        journal.add_report([drill], "")
    if drill | given != drill:
        raise GeofireError(
            "This drill began with another --seed or --offset. Leave them out, "
            "or start another mission."
        )
    return drill["seed"], drill["offset_m"]


def hidden_fire(site: Site, seed: int, offset_m: float | None) -> TrueFire:
    ignition, landscape = None, site.scenario.landscape
    if offset_m is not None:
        angle = np.random.default_rng(seed).uniform(0, 2 * math.pi)
        place = site.centre + offset_m / ZONE_M * np.array([math.cos(angle), math.sin(angle)])
        ignition = best_zone(
            np.where(landscape.burnable, -distance_in_zones(landscape.shape, *place), -np.inf)
        )
    return site.scenario.incident(seed, 0, site.centre, ignition)


def _reports(
    site: Site, information: Information, minute: float, folder: Path
) -> list[dict[str, Any]]:
    def place(zone: tuple[float, float]) -> str:
        return "{latitude}, {longitude}".format(**site.position(zone))

    (drops, _), wind, frame, _ = information
    sightings: dict[str, Any] = {
        "minute": minute,
        "wind": f"{wind.speed_ms!r} m/s from {wind.from_deg!r}",
    }
    if frame and frame.minutes is not None and frame.seen.any():
        looked, fire = f"drill-{minute:g}-looked.geojson", f"drill-{minute:g}-fire.csv"
        # Minutes go as text, which keeps every digit.
        views = [
            {"minute": repr(each), "geometry": outline(site, frame.minutes == each)}
            for each in np.unique(frame.minutes[frame.seen]).tolist()
        ]
        points = [
            site.position((row, col)) | {"minute": float(frame.minutes[row, col])}
            for row, col in np.argwhere(frame.alight).tolist()
        ]
        with Destination.checked(
            folder / "drill", [looked, fire], overwrite=True
        ).staging() as scratch:
            as_layers(site, {"": views})[""].to_crs(4326).to_file(scratch / looked)
            if points:
                write_csv(points, scratch / fire)
        sightings |= {"looked": str(folder / "drill" / looked)} | (
            {"fire": str(folder / "drill" / fire)} if points else {}
        )
    return [
        *(
            {
                "minute": drop.minute,
                "drop": place(drop_middle(site, drop)),
                "aircraft": drop.aircraft,
            }
            for drop in drops
        ),
        sightings,
    ]
