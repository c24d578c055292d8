"""The chance that an ember starts a fire in fine dead fuel (Schroeder 1969), as in Behave."""

import numpy as np

from geofire.grid import Floats


def ignition_chance(fine_moisture: Floats | float, air_c: float, shade: Floats | float) -> Floats:
    """Moisture is that of 1 h fuel. It and the shade are fractions."""
    fuel_c = air_c + (25 - 20 * shade) / 1.8
    heat_cal_g = (
        144.51
        - (0.266 + 0.00058 * fuel_c + fine_moisture) * fuel_c
        - 18.54 * np.expm1(-15.1 * fine_moisture)
        + 640 * fine_moisture
    )
    return np.asarray(np.minimum(9.6e-7 * (np.maximum(400 - heat_cal_g, 0) / 10) ** 4.3, 1.0))
