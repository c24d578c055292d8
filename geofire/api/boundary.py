"""Makes every public function raise and warn in one way."""

import warnings
from collections.abc import Callable, Iterable
from functools import wraps
from typing import ParamSpec, TypeVar

from data_ingest.errors import IngestError
from geofire.errors import GeofireError, GeofireWarning
from maps.errors import MapError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def public(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    @wraps(function)
    def translating(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        try:
            return function(*args, **kwargs)
        except (IngestError, MapError) as error:
            raise GeofireError(str(error)) from error

    return translating


def warn(notes: Iterable[str]) -> None:
    """Call it from the public function itself, so that the warning points at its caller."""
    for note in notes:
        warnings.warn(note, GeofireWarning, stacklevel=4)
