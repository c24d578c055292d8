"""What a size-up made of the model, as results record it."""

from dataclasses import dataclass

from geofire.fire.behaviour.fuel_models import FUEL_MODELS
from geofire.incident.fireground import Fireground


@dataclass(frozen=True)
class CorrectedFuel:
    fuel: str  # its code, like GR2
    modelled_rate_ms: float  # of the head, without the size-up
    factor: float


@dataclass(frozen=True)
class SizeUpSummary:
    minute: float
    spread_rate_ms: float  # of the head, as it was seen
    fuels: list[CorrectedFuel]  # those at the head, the commonest first
    lapses_minute: float | None  # from which a stronger wind undoes any slowing


def summarise_size_up(fireground: Fireground) -> SizeUpSummary | None:
    if not fireground.correction:
        return None
    minute, seen_ms, fuels, lapses_at = fireground.correction
    named = [CorrectedFuel(FUEL_MODELS[number].code, *figures) for number, *figures in fuels]
    return SizeUpSummary(minute, seen_ms, named, lapses_at)
