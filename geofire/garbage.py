"""Python's garbage collector, in processes that are geofire's own."""

import atexit
import gc

_OBJECTS_PER_COLLECTION = 200_000


def collect_garbage_seldom() -> None:
    """Collections would take a fifth of a short command, as the libraries load and at its end."""
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)
