"""Whether a drop holds. The true fire, the belief and the rollouts share this one rule."""

from geofire.compiled import kernel

# Assumed: how sharply drops begin to fail as the fire passes their limit.
_STEEPNESS = 3


@kernel
def chance_to_hold(intensity_kw_m: float, limit_kw_m: float) -> float:
    """Half of the drops hold at the limit."""
    return 1 / (1 + (intensity_kw_m / limit_kw_m) ** _STEEPNESS)
