"""Typed records as JSON. Their field names are the released keys, so they cannot be renamed."""

from dataclasses import fields, is_dataclass
from typing import Any

from geofire.settings.model import Settings

# As a field's metadata: the key is left out when the value is None.
OMITTED_IF_NONE = {"omitted_if_none": True}


def as_json(value: Any) -> Any:
    """Dataclasses and named tuples become dicts, all the way down."""
    if isinstance(value, Settings):
        return value.as_stored()
    if is_dataclass(value):
        return {
            field.name: as_json(getattr(value, field.name))
            for field in fields(value)
            if getattr(value, field.name) is not None or field.metadata != OMITTED_IF_NONE
        }
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: as_json(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(inner) for inner in value]
    return value
