import pytest

from data_ingest.text.spoken_wind import parse_wind
from geofire.errors import GeofireError
from geofire.incident.wind_source import is_typed, typed_wind

MPH = 0.44704


@pytest.mark.parametrize(
    "text",
    [
        "10 mph from SW",
        "10mph from the south-west",
        "SW 10 mph",
        "SW10mph",
        "10 mph SW",
        "10 MPH, Southwest",
        "southwest 5 to 10 mph",
        "Southwest winds 5-10 mph.",
        "SW at 10 miles an hour",
        "southwesterly 10 mph",
        "10 mph out of the SW",
        "225 at 10 mph",
        "225°/10mph",
        "10 mph @ 225 degrees",
        "10 mph toward NE",
        "10 mph blowing to the northeast",
        "northeastward 10 mph",
        "10 mph towards 45",
        "SW 10 mph gusting 25",
        "SW 10 mph, with gusts up to 25 mph",
        "SW 10 gusting to 25 mph",
        "SW 10G25 mph",
        "SW 10 mph, gusts 20-25 mph",
        "16.09 km/h from 225",
        "SW 4.47 m/s",
        "SW 10 mph at 20 ft",
        "20-foot winds SW 10 mph",
    ],
)
def test_one_wind_however_it_is_said(text):
    assert is_typed(text)
    wind, notes = typed_wind(text, None)
    assert wind == pytest.approx((10 * MPH, 225), abs=0.002)
    assert bool(notes) == any(word in text for word in ("25 mph", "ing 25", "5 to", "5-10"))


@pytest.mark.parametrize(
    ("text", "knots", "from_deg"),
    [("22010KT", 10, 220), ("KSTS 152053Z 36008G19KT 10SM", 8, 0), ("00000KT", 0, 0)],
)
def test_a_metar_is_in_knots_at_10_m(text, knots, from_deg):
    assert typed_wind(text, None)[0] == pytest.approx((knots * 1852 / 3600 / 1.15, from_deg))


@pytest.mark.parametrize(
    ("text", "height"),
    [("SW 10 mph at eye level", None), ("SW 10 mph", "eye-level"), ("SW 10 mph", "2m")],
)
def test_a_wind_at_eye_level_is_stronger_at_20_ft(text, height):
    """ln(10 / z) = 1.15 ln(6.096 / z) at z = 0.225 m."""
    wind, (note,) = typed_wind(text, height)
    assert wind.speed_ms / (10 * MPH) == pytest.approx(1.510, abs=0.002)
    assert "1.51 times" in note


@pytest.mark.parametrize(
    "text",
    [
        "SW 10",
        "10 mph",
        "SW 10 mph then NE",
        "22010KT becoming 04025KT",
        "SW to W 10 mph",
        "upslope 5 mph",
        "400 at 5 mph",
        "SW 10 to 5 mph",
        "SW 1,5 mph",
    ],
)
def test_a_wind_with_a_word_too_few_or_too_many_is_refused(text):
    assert parse_wind(text) is None


@pytest.mark.parametrize(
    ("text", "height", "cause"),
    [
        ("VRB03KT", None, "no direction"),
        ("SW 5 mph at eye level", "10m", "one height"),
        ("SW 5 mph", "0.2m", "from 1m"),
    ],
)
def test_the_cause_is_named(text, height, cause):
    with pytest.raises(GeofireError, match=cause):
        typed_wind(text, height)


@pytest.mark.parametrize(
    ("text", "is_read"),
    [
        (
            "Sunny, with a high of 95. West wind 5 to 10 mph. Winds could gust as high as 20 mph.",
            True,
        ),
        ("Wind (20 ft)........West 8 to 10 mph.", True),
        ("wind 10 mph blowing from the west", True),
        ("wind 10 mph blowing east", False),
        ("South wind 5 mph becoming west 10 mph in the afternoon.", False),
    ],
)
def test_a_forecasts_sentence_is_read_only_if_it_has_one_plain_wind(text, is_read):
    wind = parse_wind(text)
    assert (wind and wind[:2]) == (pytest.approx((4.4704, 270)) if is_read else None)
