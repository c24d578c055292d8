from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geofire import GeofireError
from geofire.incident.typed_rate import as_spread_rate_ms


@pytest.mark.parametrize(
    ("text", "m_per_minute"),
    [
        ("5 ch/h", 1.6764),
        ("5 chains an hour", 1.6764),
        ("5CH/HR", 1.6764),
        ("about 5 chains per hour.", 1.6764),
        ("3-5 cph", 1.6764),
        ("2 m/min", 2),
        ("2,5 metres a minute", 2.5),
        ("\N{NO-BREAK SPACE}2 m / min\n", 2),
        ("10 ft/min", 3.048),
        ("1,200 ft/h", 6.096),
        (".5 mph", 13.4112),
        ("1.2 km/h", 20),
        ("0.1 m/s", 6),
        ("0", 0),
        (0, 0),
    ],
)
def test_a_rate_is_read_in_any_usual_unit(text, m_per_minute):
    assert 60 * as_spread_rate_ms(text) == pytest.approx(m_per_minute)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5", "no unit"),
        (5, "no unit"),
        ("5 chains", "no unit"),
        ("1/2 mph", "Give the head's rate"),
        ("-5 ch/h", "Give the head's rate"),
        ("fast", "Give the head's rate"),
        ("nan mph", "Give the head's rate"),
        ("", "Give the head's rate"),
        ("2 m/h", "metres or miles"),
        ("25 mph", "not the wind's"),
    ],
)
def test_a_rate_that_could_be_misread_is_refused(text, cause):
    with pytest.raises(GeofireError, match=cause):
        as_spread_rate_ms(text)


@settings(max_examples=200, derandomize=True)
@given(st.text("0123456789.,-/ chmpinft", max_size=14))
def test_any_text_gives_a_possible_rate_or_a_refusal(text):
    with suppress(GeofireError):
        assert 0 <= as_spread_rate_ms(text) <= 9
