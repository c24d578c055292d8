import mgrs
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from builders import bearing_and_distance
from data_ingest.errors import IngestError
from data_ingest.text.position import parse_position
from maps.text.words import degrees_minutes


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
        "645025.9N1473615.7W",
        "N645025.9 W1473615.7",
        "6450.431N/14736.262W",
        "6.484052E+01, -1.4760437e+02",
        "06W VS 71330 90817",
        "6wvs7133090817",
        "6W 471330 7190817",
        "UTM zone 6 N 471330mE 7190817mN",
        "6 north E 471330 N 7190817",
    ],
)
def test_one_point_in_every_spelling(text):
    assert parse_position(text) == pytest.approx((64.84052, -147.60437), abs=2e-5)


@given(st.floats(-79.9, 83.9), st.floats(-180, 179.999))
@example(-1e-7, 0.0)  # Its northing has eight digits.
def test_grid_references_agree_with_the_mgrs_library(latitude, longitude):
    reference = mgrs.MGRS().toMGRS(latitude, longitude)
    zone, _, easting, northing = mgrs.MGRS().MGRSToUTM(reference)
    for text in (reference, f"{zone}{reference[2]} {easting:.0f} {northing:.0f}"):
        assert bearing_and_distance((latitude, longitude), parse_position(text))[1] < 1.5


def test_a_short_grid_reference_is_the_middle_of_its_square():
    assert parse_position("10T EM 390 199") == pytest.approx((41.730399, -122.530459), abs=1e-5)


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
        ("10 539085 4619886", "letter of its band"),
        ("10S 539085 4619886", "not in the band S"),
        ("56S 334000 6252000", "southern hemisphere"),
        ("61T 539085 4619886", "1 to 60"),
        ("10T EM 3908 199", "as many digits"),
        ("10T EM 3 1", "4, 6, 8 or 10 digits"),
        ("10T SM 3908 1990", "no square SM"),
        ("EM 3908 1990", "needs its grid zone"),
        ("Section 21, T20S, R7E", "township"),
        ("386751N1222507W", "below 60"),
        ("539085, 4619886", "not on the globe"),
        ("41.7 30 -122.5 10", "decimals"),
    ],
)
def test_a_doubtful_position_is_refused(text, cause):
    with pytest.raises(IngestError, match=cause):
        parse_position(text)


@pytest.mark.parametrize(
    "text",
    [
        "41.73°N, 122.53°W.",
        "41 43.8 N by 122 31.8 W",
        "geo:41.73,-122.53?z=15",
        "https://www.google.com/maps/@41.73,-122.53,15z",
        "https://www.google.com/maps/search/?api=1&query=41.73%2C-122.53",
        "https://www.google.com/maps/place/Barn/@41.8,-122.6,14z/data=!4m2!3d41.73!4d-122.53",
        "https://www.google.com/maps/place/41%C2%B043'48.0%22N+122%C2%B031'48.0%22W/@41.8,-122.6,9z",
        "https://www.google.com/maps/dir/41.8,-122.6/41.73,-122.53/@41.77,-122.57,14z",
        "https://maps.apple.com/?ll=41.73,-122.53&q=Dropped%20Pin",
        "https://www.openstreetmap.org/?mlat=41.73&mlon=-122.53#map=12/41.8/-122.6",
        "https://www.bing.com/maps?cp=41.8~-122.6&sp=point.41.73_-122.53_Fire",
        "https://caltopo.com/map.html#ll=41.73,-122.53&z=14",
        "https://www.arcgis.com/home/webmap/viewer.html?center=-122.6,41.8&marker=-122.53,41.73",
    ],
)
def test_pasted_text_gives_the_pin_and_not_the_middle_of_the_view(text):
    assert parse_position(text) == pytest.approx((41.73, -122.53))


@pytest.mark.parametrize(
    "link", ["https://maps.app.goo.gl/x1", "https://www.google.com/maps/place/Barn/@41.8,-122.6,9z"]
)
def test_a_link_that_does_not_place_its_pin_is_refused(link):
    with pytest.raises(IngestError, match="open it"):
        parse_position(link)
