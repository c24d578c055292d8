from datetime import datetime

import pytest

from geofire.position import Position
from geofire.suppression.daylight import Daylight


@pytest.mark.parametrize(
    ("place", "start", "hours"),
    [
        # Day lengths by the sunrise equation: cos(h) = (sin(-0.833) - sin(lat) sin(d)) / (cos cos).
        ((38.0, -120.0), "2025-06-21T00:00-08:00", 14.80),
        ((38.0, -120.0), "2025-12-21T00:00-08:00", 9.52),
        ((-35.0, 150.0), "2025-12-21T00:00+10:00", 14.52),
    ],
)
def test_a_solstice_has_its_hours_of_sun_either_side_of_noon(place, start, hours):
    daylight = Daylight(Position(*place), datetime.fromisoformat(start))
    light = [minute for minute in range(1440) if daylight.at(minute)]
    assert len(light) == pytest.approx(60 * hours, abs=2)
    assert (light[0] + light[-1]) / 2 == pytest.approx(720, abs=3)


def test_in_early_november_the_sun_is_a_quarter_of_an_hour_fast():
    daylight = Daylight(Position(0, 0), datetime.fromisoformat("2025-11-03T00:00Z"))
    light = [minute for minute in range(1440) if daylight.at(minute)]
    assert (light[0] + light[-1]) / 2 == pytest.approx(720 - 16.4, abs=1)
