import pytest
from hypothesis import given
from hypothesis import strategies as st

from data_ingest.errors import IngestError
from data_ingest.text.position import parse_position
from maps.words import degrees_minutes


@pytest.mark.parametrize(
    "text",
    [
        "64.84052, -147.60437",
        "64.84052 −147.60437",
        "64,84052; -147,60437",
        "(64.84052,-147.60437)",
        "lat 64.84052 lon -147.60437",
        "lon=-147.60437, lat=64.84052",
        "64.84052N 147.60437W",
        "64.84052° N, 147.60437° W",
        "N 64° 50.431' W 147° 36.262'",
        "N 64 50.431 W 147 36.262",
        "64 50.431 -147 36.262",
        "64:50.431N 147:36.262W",
        "N64o 50.431’ W147o 36.262’",
        "W 147 36.262 N 64 50.431",
        "N 64.50.431 W 147.36.262",
        "64-50.431N 147-36.262W",
        "N 64° 50' 25.9\" W 147° 36' 15.7\"",
        "64°50′25.9″N 147°36′15.7″W",
        "64:50:25.9, -147:36:15.7",
        "64 50 25.9 north 147 36 15.7 west",
        "64d50m25.9s N, 147d36m15.7s W",
        "64 50 25.9 147 36 15.7 W",
    ],
)
def test_one_point_in_every_spelling(text):
    assert parse_position(text) == pytest.approx((64.84052, -147.60437), abs=2e-5)


@given(st.floats(-89, 89), st.floats(-179, 179))
def test_what_is_printed_reads_back(latitude, longitude):
    assert parse_position(degrees_minutes(latitude, longitude)) == pytest.approx(
        (latitude, longitude), abs=1e-5
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("N 41 63.8 W 122 31.8", "below 60"),
        ("N 41 N 122", "one of E and W"),
        ("N -41.7 W 122.5", "minus and N"),
        ("41.43.48 -122.31.48", "seconds or in decimals"),
        ("41.73", "does not divide"),
        ("41.73; (122.53)", "only degrees"),
        ("", "does not divide"),
        ("10T 539085 4619886", "only degrees"),
        ("539085, 4619886", "not on the globe"),
        ("41.7 30 -122.5 10", "decimals"),
    ],
)
def test_a_doubtful_position_is_refused(text, cause):
    with pytest.raises(IngestError, match=cause):
        parse_position(text)
