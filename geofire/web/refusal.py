"""Why a request was not taken, and notes, in the page's words and not the command line's."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from data_ingest.errors import IngestError
from geofire.errors import GeofireError, refusing_a_full_disk
from maps.errors import MapError

Form = TypeVar("Form", bound=BaseModel)

BAD_INPUT = (GeofireError, IngestError, MapError)

_OPTIONS = {
    "acres": "the size",
    "base": "the base",
    "battery": "the battery",
    "dip": "the dip site",
    "heading": "the heading",
    "hot-above": "the hot threshold",
    "humidity": "the humidity",
    "join": "the name",
    "launch": "the launch position",
    "minute": "the minute",
    "moisture": "the fuel moisture",
    "profile": "the kind",
    "spread-rate": "the head's rate",
    "temperature": "the temperature",
    "time": "the time",
    "wind-height": "the wind's height",
    "wind": "the wind",
}
_PHRASES = {
    r" Pass --wind .*": " Give the wind.",
    r", or get a new one with --wind now or --wind forecast": "",
    r"([Oo]r use|Use) --wind now, or type": "Or type",
    r"Pass another forecast's files to --wind, or type": "Type",
    r" Report any that were made with --drop\.": "",
    r" with --looked once it is": " once it is",
    r" with --looked": " as clear",
    r"use --fire and --looked": "draw what they show",
    r" with --fire( and --looked)?| with --(line|join|thermal|aircraft)": "",
    r"(?<=report is empty\.).*": " Say what was seen or done.",
    r"Pass --minute N, or .*": 'Give a minute, or a time like "15:42".',
    r"(start another from the|Start a new mission from its) perimeter": r"\g<0> with the command",
    r"--withdraw": "withdraw",
    r"Pass (today's fuel moisture in percent) with --moisture": r"Give \1",
    r"pass a --time": "give a start time",
    r"a nearer --base": "a nearer base",
    r"with --(launch|hot-above)": r"as --\1",
    r"; geofire ingest also takes --crs| docs/settings.md lists every setting\.": "",
    r" Renew its record with .*": " Its record now holds this report too.",
    rf"(?<![\w-])--({'|'.join(_OPTIONS)})\b(?!-)": lambda match: _OPTIONS[match[1]],
}


class Refusal(Exception):
    def __init__(self, message: str, status: int = 400, field: str | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.field = field  # of the page's form, or of a report

    @classmethod
    def of(cls, error: Exception, field: str | None = None) -> "Refusal":
        return cls(in_page_words(str(error)), field=field)

    def as_json(self) -> dict[str, Any]:
        return {"error": str(self), "field": self.field}


@contextmanager
def about(field: str | None) -> Iterator[None]:
    """Bad input inside it is refused as that field's."""
    try:
        with refusing_a_full_disk():
            yield
    except BAD_INPUT as error:
        raise Refusal.of(error, field) from error


def in_page_words(text: str) -> str:
    starts_with_an_option = text.startswith("--")
    for phrase, instead in _PHRASES.items():
        text = re.sub(phrase, instead, text)  # type: ignore[call-overload]
    return text[0].upper() + text[1:] if starts_with_an_option else text


def filled_in(kind: type[Form], given: Any) -> Form:
    """A field's description, if it has one, says what to give instead."""
    try:
        return kind.model_validate(given)
    except ValidationError as error:
        problem = error.errors()[0]
        if not problem["loc"]:
            raise Refusal("The request is not a JSON object. Send one.") from error
        field = str(problem["loc"][0])
        fault = f"cannot be used. {problem['msg']}"
        if problem["type"] == "extra_forbidden":
            fault = f"is not known here. Use: {', '.join(kind.model_fields)}"
        elif remedy := kind.model_fields[field].description:
            fault = f"cannot be used. Give {remedy}"
        raise Refusal(f"{field[:40]!r} {fault}.", field=field) from error
