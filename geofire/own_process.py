"""What may be changed in a process that is geofire's own, and not in a user's program."""

import atexit
import gc
import os
import sys

_OBJECTS_PER_COLLECTION = 200_000


def tune_process() -> None:
    """Call it before NumPy is loaded."""
    # Collections would take a fifth of a short command, as the libraries load and at its end.
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)
    # Its threads would never be used, but they spin as they start, and rule out forked workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def hide_dask() -> None:
    """Wherever it is installed xarray loads it, which takes a fifth of a second."""
    if "xarray" not in sys.modules:  # or else it may already count on it
        sys.modules.setdefault("dask", None)  # type: ignore[arg-type]
