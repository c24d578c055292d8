"""Results go to stdout; progress, notes and errors go to stderr."""

import io
import json
import logging
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import typer

from geofire.errors import GeofireError, GeofireWarning, refusing_a_full_disk
from maps.text.words import Units, printable

_BAD_INPUT = 2
_INTERRUPTED = 130


class _ToStderr(logging.Handler):
    """A record with `progress`, the parts done and their total, moves a bar."""

    def __init__(self) -> None:
        super().__init__()
        self.bars = ExitStack()

    def emit(self, record: logging.LogRecord) -> None:
        if not hasattr(record, "progress"):
            print(printable(record.getMessage()), file=sys.stderr)
            return
        done, total = record.progress
        if not done:
            self._report = self.bars.enter_context(progress_bar(record.getMessage()))
        self._report(done, total)
        if done == total:
            self.bars.close()


@contextmanager
def reporting(if_interrupted: str = "Nothing was changed.") -> Iterator[None]:
    """Show notes as they come, and turn bad input into one message and exit code 2."""
    log = logging.getLogger("geofire")
    handler = _ToStderr()
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        with warnings.catch_warnings(), handler.bars:
            warnings.simplefilter("always", GeofireWarning)
            warnings.showwarning = lambda message, *_, **__: log.warning("Warning: %s", message)
            yield
    except GeofireError as error:
        print(printable(f"Error: {error}"), file=sys.stderr)
        raise typer.Exit(_BAD_INPUT) from error
    except KeyboardInterrupt as error:
        print(f"Interrupted. {if_interrupted}", file=sys.stderr)
        raise typer.Exit(_INTERRUPTED) from error
    finally:
        log.removeHandler(handler)


@contextmanager
def progress_bar(task_name: str) -> Iterator[Callable[[int, int], None]]:
    """A bar that appears with the first report of progress."""
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        task_name,
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(elapsed_when_finished=True),
        console=Console(stderr=True),
        redirect_stdout=False,
    )

    def report(done: int, total: int) -> None:
        if not bar.tasks:
            bar.add_task(task_name, total=total, completed=done)
            bar.start()
        bar.update(bar.task_ids[0], completed=done, total=total)

    try:
        yield report
    finally:
        if bar.tasks:
            bar.stop()


def units_named(system: str) -> Units:
    from geofire.incident.values import as_units

    return Units(as_units(system))


def show(result: dict[str, Any], lines: Iterable[str], as_json: bool) -> None:
    text = json.dumps(result, indent=2) if as_json else printable("\n".join(lines))
    encoding = sys.stdout.encoding or "utf-8"
    with reporting(), refusing_a_full_disk():
        try:
            print(text.encode(encoding, "replace").decode(encoding), flush=True)
        except OSError:
            sys.stdout = io.StringIO()  # or Python would try again as it exits
            raise
