"""The fuel moisture at the smoke, as results record it."""

from dataclasses import dataclass, field

from geofire.fire.behaviour.rothermel import cured_share
from geofire.incident.fireground import Fireground
from geofire.outputs.json_edge import OMITTED_IF_NONE


@dataclass(frozen=True)
class MoistureSummary:
    percent: list[float]
    source: str
    varies: bool  # with the hour
    cured_percent: float
    # If the moisture is worked out from them:
    temperature_c: float | None = field(metadata=OMITTED_IF_NONE)
    humidity_percent: float | None = field(metadata=OMITTED_IF_NONE)


def summarise_moisture(fireground: Fireground, minute: float = 0.0) -> MoistureSummary:
    moisture = fireground.moisture
    air = moisture.air_at(minute)
    return MoistureSummary(
        percent=fireground.moisture_percent(minute),
        source=moisture.source(minute),
        varies=bool(air) or moisture.follows_a_usual_day(minute),
        cured_percent=round(100 * cured_share(moisture.basis.herbaceous)),
        temperature_c=round(float(air.temperature_c), 1) if air else None,
        humidity_percent=round(float(air.humidity_percent), 1) if air else None,
    )
