"""Whether grass is likely to be green on a date. The calendar is rough, and assumed."""

from datetime import date

from geofire.position import Position

_HIGH_GROUND_M = 1200.0
_HALF_A_YEAR_MONTHS = 6


def is_green_season(place: Position, elevation_m: float, day: date) -> bool:
    latitude, longitude = place
    month = day.month + day.day / 32  # 4.5 is the middle of April
    if latitude < 0:
        month = (month - 1 + _HALF_A_YEAR_MONTHS) % 12 + 1
    is_in_north_america = latitude > 24 and -170 < longitude < -50
    if abs(latitude) > 55:
        first, last = 6.0, 9.0
    elif is_in_north_america and longitude > -100:  # Summer rain keeps the East green.
        first, last = 5.0, 10.0
    elif (
        is_in_north_america and latitude < 42 and longitude < -116 and elevation_m < _HIGH_GROUND_M
    ):
        first, last = 2.0, 5.5  # California's grass grows on winter rain.
    else:
        first, last = 4.0, 6.5
    return first <= month < last
