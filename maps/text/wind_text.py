"""Sentences about what the terrain does to the wind, and about the limits of validation."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from maps.text.words import Units, bearing

_NOTED_GAIN = 1.25  # of the wind at the smoke over the given one, or the other way round


def in_words(wind: Mapping[str, Any], units: Units) -> str:
    origin = {
        "typed": "as typed",
        "reported": "as last reported",
        "hourly": f"the mean for this season and hour in {wind['source']}",
        "daily": f"the mean for this season in {wind['source']}",
        "forecast": f"from {wind['source']}",
    }
    if wind.get("is_followed"):
        origin["hourly"] = f"as recorded in {wind['source']}"
        origin["reported"] = "as last reported, with the change that was forecast since"
        origin["daily"] = f"that day's mean in {wind['source']}"
    return (
        f"Wind {units.speed(wind['speed_20ft_ms'])} from {bearing(wind['from_deg'])} "
        f"at 20 ft, {origin[wind['kind']]}"
    )


def at_the_smoke(inputs: Mapping[str, Any], units: Units) -> Iterator[str]:
    if (local := inputs.get("wind_at_smoke")) and local["speed_20ft_ms"]:
        yield (
            "That is taken as the wind over the whole area. At the smoke, terrain makes it "
            f"{units.speed(local['speed_20ft_ms'])} from {bearing(local['from_deg'])}"
        )


def shelter_or_exposure(inputs: Mapping[str, Any], units: Units) -> Iterator[str]:
    given_ms = inputs["wind"]["speed_20ft_ms"]
    local_ms = inputs.get("wind_at_smoke", inputs["wind"])["speed_20ft_ms"]
    given, local = units.speed(given_ms), units.speed(local_ms)
    if 0 < _NOTED_GAIN * local_ms < given_ms:
        yield (
            f"The smoke is in a hollow, where the model slows the wind to {local}. If {given} was "
            "measured at the fire, the modelled fire is too small: give the wind as "
            f"{units.speed(given_ms**2 / local_ms)}."
        )
    elif local_ms > _NOTED_GAIN * given_ms:
        yield (
            f"The smoke is on exposed ground, where the model raises the wind to {local}. "
            f"Any limits on aircraft were checked against {given}."
        )


def beyond_validation(excesses: Sequence[Mapping[str, Any]], units: Units) -> str:
    """Empty if nothing is."""
    parts = []
    for excess in excesses:
        say = units.speed if excess["what"] == "wind" else units.spread_rate
        speed, checked = (say(excess[key]) for key in ("speed_ms", "validated_ms"))
        parts.append(f"{excess['what']} of {speed} (checked to {checked})")
    if not parts:
        return ""
    return f"Beyond what was validated: {' and '.join(parts)}. The real fire may be far larger."
