"""Dead fuel moisture from the air, after the 1978 NFDRS (Cohen & Deeming 1985, GTR PSW-82)."""

import numpy as np

from geofire.grid import Floats


def equilibrium_percent(temperature_c: Floats, humidity: Floats) -> Floats:
    """Simard's (1968) equilibrium moisture content; humidity is in percent."""
    fahrenheit = 1.8 * temperature_c + 32
    return np.select(
        [humidity < 10, humidity < 50],
        [
            0.03229 + 0.281073 * humidity - 0.000578 * humidity * fahrenheit,
            2.22749 + 0.160107 * humidity - 0.014784 * fahrenheit,
        ],
        21.0606 + 0.005565 * humidity**2 - 0.00035 * humidity * fahrenheit - 0.483199 * humidity,
    )


def fine_fuel_percent(
    temperature_c: Floats, humidity: Floats, *, in_sun: bool
) -> tuple[float, float]:
    """The median 1 h and 10 h moisture. In the sun, the air at the fuel is warmer and drier."""
    if in_sun:
        temperature_c, humidity = temperature_c + 25 / 1.8, 0.75 * humidity
    equilibrium = max(float(np.median(equilibrium_percent(temperature_c, humidity))), 1.0)
    return 1.03 * equilibrium, 1.28 * equilibrium
