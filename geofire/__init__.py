"""Plan drone flights and helicopter drops for the first two hours of a wildfire.

The names in `__all__` are the public interface. They load on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from geofire.errors import GeofireError, GeofireWarning
from geofire.shadowing import refuse_shadows
from geofire.version import VERSION

if TYPE_CHECKING:
    from geofire.api.demo import demo
    from geofire.api.evaluate import evaluate
    from geofire.api.export import export
    from geofire.api.ingest import ingest
    from geofire.api.mission_drill import mission_drill
    from geofire.api.mission_finish import mission_finish
    from geofire.api.mission_orders import mission_orders
    from geofire.api.mission_report import mission_report
    from geofire.api.mission_start import mission_start
    from geofire.api.plan import plan
    from geofire.api.serve import serve
    from geofire.api.spread import spread
    from geofire.api.surface_fire import surface_fire
    from geofire.api.survey import survey
    from geofire.api.terrain_wind import terrain_wind
    from geofire.api.tune import tune
    from geofire.api.wind import wind
    from geofire.paper.policies.pairs import Pair
    from geofire.paper.policies.state import DronePolicy, HelicopterPolicy, State

__version__ = VERSION
__all__ = [
    "DronePolicy",
    "GeofireError",
    "GeofireWarning",
    "HelicopterPolicy",
    "Pair",
    "State",
    "demo",
    "evaluate",
    "export",
    "ingest",
    "mission_drill",
    "mission_finish",
    "mission_orders",
    "mission_report",
    "mission_start",
    "plan",
    "serve",
    "spread",
    "surface_fire",
    "survey",
    "terrain_wind",
    "tune",
    "wind",
]

_TYPES = {
    "DronePolicy": "paper.policies.state",
    "HelicopterPolicy": "paper.policies.state",
    "State": "paper.policies.state",
    "Pair": "paper.policies.pairs",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'geofire' has no attribute {name!r}")
    if name == "surface_fire":  # It draws nothing.
        refuse_shadows("data_ingest")
    elif name not in _TYPES:
        refuse_shadows("data_ingest", "maps")
    module = _TYPES.get(name, f"api.{name}")
    globals()[name] = getattr(import_module(f"geofire.{module}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
