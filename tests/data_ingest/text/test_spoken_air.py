import pytest
from hypothesis import given
from hypothesis import strategies as st

from data_ingest.errors import IngestError
from data_ingest.text.spoken_air import parse_air
from data_ingest.text.spoken_wind import parse_wind
from geofire.errors import GeofireError
from geofire.incident.typed_air import typed_air
from geofire.incident.wind_source import typed_wind


@pytest.mark.parametrize(
    "text",
    [
        "8 mph from SW, 95F, RH 12%",
        "8 mph from SW 95 °F 12% RH",
        "8 mph from SW; temp 95; humidity 12",
        "SW 8 mph, 35C, 12%",
        "95F, RH 12%, 8 mph from SW",
        "Temp: 95, RH: 12, wind SW 8 mph",
        "8 MPH FROM SW, DRY BULB 95, R.H. 12 PERCENT",
        "8 mph from SW, 90-95F, RH 12-18%",
        "8 mph from 225, 35,0 °C, rh=12",
        "8 mph from SW, 95 degrees F and 12% relative humidity",
        "8 mph from SW,\u00a095℉,\u00a0RH\u00a012\u00a0%",
        "8 mph from SW,95F,RH12",
        "8 mph from SW 95 degrees 12% humidity",
        "8 mph from 225°, 95°, RH below 12%",
        "1500 hrs, dry bulb 95, RH 12, winds SW 8 mph",
        "Southwest wind 8 mph. Temperature 95. Humidity 12 percent.",
        "Max temperature...95. Min humidity...12 percent. Wind...Southwest 8 mph.",
        "MAX TEMPERATURE.....90-95.\nMIN HUMIDITY........12-15%.\n"
        "WIND (20 FT)....SOUTHWEST 5 TO 8 MPH.",
        "Sunny. Highs 90 to 95. Minimum humidity 12 to 15 percent. Southwest winds 5 to 8 mph.",
        "Hot, with a high near 95 and humidity as low as 12 percent. "
        "Southwest wind 8 mph, with gusts as high as 20 mph.",
    ],
)
def test_the_air_is_read_beside_the_wind(text):
    assert parse_air(text)[:2] == pytest.approx((35, 12))
    assert parse_wind(text)[:2] == pytest.approx((8 * 0.44704, 225))


@given(
    st.integers(1, 60), st.integers(0, 359), st.integers(-9, 120), st.integers(1, 100), st.data()
)
def test_no_number_is_taken_for_another(mph, from_deg, fahrenheit, percent, data):
    parts = [f"{mph} mph from {from_deg}", f"{fahrenheit}F", f"RH {percent}%"]
    text = data.draw(st.sampled_from([", ", " ", "; "])).join(data.draw(st.permutations(parts)))
    assert parse_air(text)[:2] == pytest.approx(((fahrenheit - 32) / 1.8, percent))
    assert parse_wind(text)[:2] == pytest.approx((mph * 0.44704, from_deg))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("8 mph from SW, temp 40", "Write 40F or 40C"),
        ("8 mph from SW, 98C", "whether it is F or C"),
        ("8 mph from SW, RH 0.12", "from 1 to 100"),
        ("8 mph from SW, RH 120%", "from 1 to 100"),
        ("8 mph from SW, 98F, 80F", "twice"),
        ("8 mph from SW, wet bulb 60F", "needs the dry bulb"),
        ("8 mph from SW, dry 60F, wet 70F", "above the dry bulb"),
        ("8 mph from SW, dry 85F, wet 60F, RH 60%", "Check them"),
    ],
)
def test_air_that_cannot_be_right_is_refused(text, cause):
    with pytest.raises((IngestError, GeofireError), match=cause):
        typed_air(text, None, None)


@pytest.mark.parametrize(
    "prose",
    [
        "Max relative humidity 80 percent",
        "Max humidity...80 percent",
        "Humidity in the teens",
        "Temperature 50 and humidity 20 percent",
    ],
)
def test_a_forecasts_humidity_that_is_not_taken_draws_a_warning(prose):
    text = f"{prose}. Southwest wind 8 mph."
    assert typed_air(text, None, None) is None
    wind, notes = typed_wind(text, None)
    assert wind.from_deg == 225
    assert "humidity in --wind was not understood" in notes[0]


def test_degrees_that_may_be_the_temperature_are_not_taken_for_a_bearing():
    assert parse_wind("wind 8 mph, 98 degrees, RH 12%") is None
    assert parse_wind("8 mph from 98 degrees, RH 12%").from_deg == 98


def test_a_wet_bulb_and_a_dew_point_give_the_humidity():
    """At sea level, the vapour pressures are 23.4 - 6.8 and 12.3 hPa, of 42.4 at saturation."""
    assert typed_air("calm, dry 30C, wet 20", None, None)[2] == pytest.approx(39, abs=1)
    assert typed_air("KSTS 152153Z 22508KT 10SM CLR 30/10 A2992", None, None)[1:] == pytest.approx(
        (30, 29), abs=1
    )
    assert typed_air(None, "30C", "wet bulb 20")[1:] == pytest.approx((30, 39), abs=1)
    high = typed_air("calm, dry 30C, wet 20", None, None, elevation_m=2500)
    assert high.humidity_percent == pytest.approx(43.5, abs=1)


def test_a_reading_beside_the_wind_must_agree_with_one_in_it():
    assert typed_air("8 mph from SW, 95F", "35C", 12)[1:] == pytest.approx((35, 12))
    with pytest.raises(GeofireError, match="--humidity gives another"):
        typed_air("8 mph from SW, RH 30%", None, "12%")
