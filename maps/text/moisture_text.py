"""Sentences on the air and the fuel moisture, and on how much of that is assumed."""

from collections.abc import Iterator, Mapping
from typing import Any

from maps.text.words import Units


def moisture_lines(moisture: Mapping[str, Any], *units: Units) -> Iterator[str]:
    """A plan of release 0.1.0 or 0.2.0 has only `percent` and `source`."""
    percent = ", ".join(f"{part:g}" for part in moisture["percent"])
    words = f"Fuel moisture {percent}% ({moisture['source']})"
    if "humidity_percent" in moisture:
        air = air_in_words(moisture["temperature_c"], moisture["humidity_percent"], *units)
        yield f"Air at the smoke: {air}"
        words += ". That is at the smoke; it changes with the hour, the ground and the shade"
    elif moisture.get("varies"):
        words += (
            ". With no humidity given, it follows a daily cycle that is driest in the afternoon"
        )
    yield words
    if "cured_percent" in moisture:
        basis = "as its moisture implies" if moisture["source"] == "given" else "assumed"
        yield f"Grass is {moisture['cured_percent']:.0f}% cured ({basis})"


def air_in_words(temperature_c: float | None, humidity_percent: float | None, *units: Units) -> str:
    parts = []
    if temperature_c is not None:
        parts.append(" or ".join(each.temperature(temperature_c) for each in units))
    return ", ".join(parts + ([] if humidity_percent is None else [f"RH {humidity_percent:.0f}%"]))
