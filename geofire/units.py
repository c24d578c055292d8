"""Conversion factors, each named `A_PER_B`, and the size of a zone."""

ZONE_M = 30.0

M_PER_FT = 0.3048
M_PER_MILE = 1609.344
M_PER_CHAIN = 66 * M_PER_FT
M2_PER_ACRE = 4046.8564224
ACRES_PER_ZONE = ZONE_M**2 / M2_PER_ACRE
KG_PER_LB = 0.45359237
KJ_PER_BTU = 1.05505585262
MS_PER_MPH = 0.44704
MS_PER_KNOT = 1852 / 3600
MS_PER_FT_MIN = M_PER_FT / 60

# Coverage level 1 is one US gallon on 100 square feet.
M2_PER_GALLON_AT_LEVEL_1 = 100 * M_PER_FT**2

# The wind at 10 m over the wind at 20 ft, as in Behave and FARSITE.
WIND_10M_PER_20FT = 1.15

CLASS_C_ACRES = 10.0
