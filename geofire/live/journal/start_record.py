"""How a live mission was started: all that rebuilding it needs, with every choice made."""

from dataclasses import dataclass, field, fields
from datetime import datetime
from typing import Any

from geofire.dispatch.dispatch import Dispatch
from geofire.fire.weather.air import AirReading
from geofire.grid import Window
from geofire.incident.settings_file import read_settings
from geofire.position import Position
from geofire.settings.model import Settings
from geofire.suppression.dip_site import DipSite


@dataclass(frozen=True, kw_only=True)
class StartRecord:
    """The field names are the keys in the journal."""

    position: Position
    time: datetime
    region: str  # its name; the journal holds the part of it that is needed
    window: Window  # the planning area, in that part
    base: Position
    dip: DipSite | None
    no_fly: list[str]  # as WKT, in the region's coordinates
    no_drop: list[str]
    perimeter: list[int]  # flat indices into the window, as it was before any widening
    wind: str | None  # as typed; otherwise the stored region holds the record
    moisture: list[float] | None  # percent, if given
    wind_limit: bool
    settings: Settings
    last_minute: float
    sight_radius_m: float  # of a look that is reported as a point
    aircraft: dict[str, str]  # the profile of each that can fly, and of each crew, by name
    seed: int
    units: str
    wind_height: str | float | None
    # Up to release 0.2.0 a mission had one moisture, and no reading of the air.
    air: AirReading | None = None
    moisture_varies: bool = False
    dispatch: Dispatch = field(default_factory=Dispatch)  # Nor had it units from stations.

    def to_json(self) -> dict[str, Any]:
        dip = self.dip
        return {each.name: getattr(self, each.name) for each in fields(self)} | {
            "time": self.time.isoformat(),
            "dip": [dip.position, dip.distance_m, dip.source] if dip else None,
            "settings": self.settings.as_stored(),
            "dispatch": self.dispatch.to_json(),
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "StartRecord":
        settings = stored["settings"]
        # A mission that began before there was terrain wind goes on without it.
        settings = settings | {"fire": {"terrain_wind": False} | settings["fire"]}
        typed: dict[str, Any] = {
            "position": Position(*stored["position"]),
            "time": datetime.fromisoformat(stored["time"]),
            "window": Window(*stored["window"]),
            "base": Position(*stored["base"]),
            "dip": _dip_site(*stored["dip"]) if stored["dip"] else None,
            "settings": read_settings(settings),
            "air": AirReading(*stored["air"]) if stored.get("air") else None,
        }
        if "dispatch" in stored:
            typed["dispatch"] = Dispatch.from_json(stored["dispatch"])
        return cls(**stored | typed)


def _dip_site(position: list[float] | None, distance_m: float, source: str) -> DipSite:
    return DipSite(Position(*position) if position else None, distance_m, source)
