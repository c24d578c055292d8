"""What geofire raises and warns with."""

import errno
import inspect
import traceback
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_collected: ContextVar[list[str] | None] = ContextVar("notes", default=None)


class GeofireError(ValueError):
    """Input that cannot be used. The message names the value, the cause and the remedy."""


class GeofireWarning(UserWarning):
    """Input that is doubtful but usable, or a result that needs care."""


def warn(notes: Iterable[str]) -> None:
    """Issue each note as a `GeofireWarning` that points at the line which called geofire."""
    if (collected := _collected.get()) is not None:
        collected += notes
        return
    frames = traceback.walk_stack(inspect.currentframe())
    modules = [str(frame.f_globals.get("__name__")) for frame, _ in frames]
    outermost = max(depth for depth, name in enumerate(modules) if name.startswith("geofire."))
    for note in notes:
        warnings.warn(note, GeofireWarning, stacklevel=outermost + 2)


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """What this thread would warn of. `warnings.catch_warnings` can lose them among threads."""
    notes: list[str] = []
    token = _collected.set(notes)
    try:
        yield notes
    finally:
        _collected.reset(token)


@contextmanager
def refusing_a_full_disk() -> Iterator[None]:
    """For what is written on the side, such as temporary files and compiled kernels."""
    try:
        yield
    except OSError as error:
        if error.errno not in _NO_ROOM and "usable temporary directory" not in str(error):
            raise
        where = f" {error.filename}" if error.filename else " a file"
        raise GeofireError(
            f"Cannot write{where}: {error.strerror}. Free some space, also in the folders for "
            "temporary files and caches, and try again."
        ) from error


class NeedsTheRegionError(Exception):
    """A worker's job wants ground that only the process that opened the region can read."""
