"""The line that one drop makes, by the rule of the Forest Service's WFIPS (firelab/wfips, 6b3bd49).

    chains = gallons / 100 x f x min(1, max(0, (R0 - R) / (R0 - 1)))

R is the edge's spread in chains an hour. It is a planning rule, with no measurement cited.
"""

import numpy as np

from geofire.compiled import kernel
from geofire.fire.behaviour.fuel_models import FUEL_MODELS, TABLE_LENGTH
from geofire.grid import Floats
from geofire.units import M_PER_CHAIN

# The rule names Scott & Burgan's models. Assumed: the places of Anderson's (FM), of SB2 to SB4,
# and of SH4 for tankers.
_FUEL_FACTORS = {
    1.0: "GR1 GR2 FM1 FM2",
    0.7: "GR3 GR4 GR5 GR6 GS1 GS2 GS3 SH1 SH2 SH6 TU1 TL1 TL2 TL3 TL6 TL8 TL9 FM5 FM6 FM8 FM9",
    0.6: "GR7 GR8 GR9 GS4 SH3 SB1 FM3 FM11",
    0.5: "TU2 TU3 TL4 TU5 FM10",
    0.3: "TU4 SH4 SB2 SB3 SB4 FM7 FM12 FM13",
    0.2: "SH5 SH7 SH8 SH9 TL5 TL7 FM4",
}
_FOR_TANKERS = {"TU5": 0.3, "FM10": 0.3}
_SHORT_GRASS_CH_H = 80.0  # R0 where f is 1
_OTHER_FUEL_CH_H = 40.0
# Assumed: how sharply drops begin to fail as the fire passes their limit.
_STEEPNESS = 3


def _factors(changes: dict[str, float]) -> Floats:
    by_code = {code: f for f, codes in _FUEL_FACTORS.items() for code in codes.split()} | changes
    table = np.zeros(TABLE_LENGTH)
    for number, model in FUEL_MODELS.items():
        table[number] = by_code[model.code]
    return table


_FACTORS = np.array([_factors({}), _factors(_FOR_TANKERS)])


@kernel
def rule_line_m(gallons: float, is_tanker: bool, fuel_model: int, spread_m_min: float) -> float:
    factor = _FACTORS[int(is_tanker), fuel_model]
    useless_at = _SHORT_GRASS_CH_H if factor == 1 else _OTHER_FUEL_CH_H
    slowness = (useless_at - spread_m_min * 60 / M_PER_CHAIN) / (useless_at - 1)
    return float(gallons / 100 * factor * min(1.0, max(0.0, slowness)) * M_PER_CHAIN)


@kernel
def share_that_holds(intensity_kw_m: float, limit_kw_m: float) -> float:
    """Of a drop's pattern. Half of it holds at the limit."""
    return 1 / (1 + (intensity_kw_m / limit_kw_m) ** _STEEPNESS)
