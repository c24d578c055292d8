"""What may be changed in a process that is geofire's own, and not in a user's program."""

import atexit
import gc
import os

_OBJECTS_PER_COLLECTION = 200_000


def tune_process() -> None:
    """Call it before NumPy is loaded."""
    # Collections would take a fifth of a short command, as the libraries load and at its end.
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)
    # Its threads would never be used, but they spin as they start, and rule out forked workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
