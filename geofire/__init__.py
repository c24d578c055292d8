"""Plan drone flights and helicopter drops for the first two hours of a wildfire.

The names in `__all__` are the public interface. They load on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from geofire.errors import GeofireError, GeofireWarning

if TYPE_CHECKING:
    from geofire.api.demo import demo
    from geofire.api.ingest import ingest
    from geofire.api.plan import plan
    from geofire.api.spread import spread
    from geofire.api.surface_fire import surface_fire
    from geofire.api.wind import wind

__version__ = "0.1.0"
__all__ = [
    "GeofireError",
    "GeofireWarning",
    "demo",
    "ingest",
    "plan",
    "spread",
    "surface_fire",
    "wind",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'geofire' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"geofire.api.{name}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
