"""Makes every public function raise one kind of error."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from data_ingest.errors import IngestError
from geofire.errors import GeofireError, refusing_a_full_disk
from maps.errors import MapError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def public(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    @wraps(function)
    def translating(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        try:
            with refusing_a_full_disk():
                return function(*args, **kwargs)
        except (IngestError, MapError) as error:
            raise GeofireError(str(error)) from error

    return translating
