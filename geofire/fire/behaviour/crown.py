"""Crown fire: initiation by Van Wagner (1977), spread by Cruz, Alexander & Wakimoto (2005)."""

import math

from geofire.compiled import kernel
from geofire.units import KJ_PER_BTU, M_PER_FT, MS_PER_MPH, WIND_10M_PER_20FT

LEAST_COVER_PERCENT = 40.0  # A thinner canopy does not carry fire.
CANOPY_HEAT_KJ_KG = 18_608.0
_CRITICAL_FLOW_KG_M2_MIN = 3  # of canopy through the flames


@kernel
def critical_intensity_kw_m(base_height_m: float, foliar_moisture: float) -> float:
    """The surface intensity that lights the crowns."""
    ignition = 0.01 * base_height_m * (460 + 2600 * foliar_moisture)
    return ignition * math.sqrt(ignition)


@kernel
def crown_fire(
    wind_20ft_ms: float, bulk_density_kg_m3: float, fine_moisture: float
) -> tuple[float, bool]:
    """Its rate in m/s, and whether it is active: it runs from crown to crown.

    A passive crown fire only torches trees, and is slower than an active one would be.
    """
    wind_10m_kmh = 3.6 * WIND_10M_PER_20FT * wind_20ft_ms
    active_m_min = (
        11.02 * wind_10m_kmh**0.9 * bulk_density_kg_m3**0.19 * math.exp(-17 * fine_moisture)
    )
    criterion = active_m_min * bulk_density_kg_m3 / _CRITICAL_FLOW_KG_M2_MIN
    return active_m_min / 60 * (1.0 if criterion > 1 else math.exp(-criterion)), criterion > 1


@kernel
def crown_length_to_width(wind_20ft_ms: float) -> float:
    """Rothermel (1991)."""
    return 1 + 0.125 * wind_20ft_ms / MS_PER_MPH


@kernel
def canopy_heat_kj_m2(bulk_density_kg_m3: float, height_m: float, base_height_m: float) -> float:
    return bulk_density_kg_m3 * max(height_m - base_height_m, 0.0) * CANOPY_HEAT_KJ_KG


@kernel
def thomas_flame_length_m(intensity_kw_m: float) -> float:
    """Thomas (1963), which Rothermel (1991) uses for crown fire."""
    return 0.2 * (intensity_kw_m * (M_PER_FT / KJ_PER_BTU)) ** (2 / 3) * M_PER_FT
