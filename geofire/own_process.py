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
    if sys.platform != "win32":
        import resource

        # Under `ulimit -f`, Python would cut its bytecode short, and fail on that ever after.
        if resource.getrlimit(resource.RLIMIT_FSIZE)[0] != resource.RLIM_INFINITY:
            sys.dont_write_bytecode = True
