import json

import numpy as np
import pytest

from data_ingest.errors import IngestError
from data_ingest.wind.readings import WindOptions
from data_ingest.wind.record import read_wind

UNITS = {"wind_speed": "knots", "air_temp": "Fahrenheit", "position": "ft"}
TIMES = [f"2025-08-15T{hour}:00:00-0700" for hour in (12, 13, 14, 15)]
SERIES = {
    "STID": "RIDC1",
    "LATITUDE": "41.7",
    "LONGITUDE": "-122.5",
    "SENSOR_VARIABLES": {"wind_speed": {"wind_speed_set_1": {"position": "20.0"}}},
    "QC": {"wind_speed_set_1": [None, None, [1], None]},
    "OBSERVATIONS": {
        "date_time": TIMES,
        "peak_wind_speed_set_1": [30] * 4,
        "wind_speed_set_2": [20] * 4,
        "wind_speed_set_1": [10, None, 70, 5],
        "wind_direction_set_1": [270] * 4,
        "air_temp_set_1": [86] * 4,
        "relative_humidity_set_1": [15] * 4,
    },
}
LATEST = {
    "STID": "KSIY",
    "OBSERVATIONS": {
        "wind_speed_value_1": {"value": 8, "date_time": TIMES[0]},
        "wind_direction_value_1": {"value": 90, "date_time": TIMES[0]},
    },
}


@pytest.fixture
def read(tmp_path):
    def of(*stations, station=None, **more):
        (tmp_path / "w.json").write_text(json.dumps({"UNITS": UNITS, "STATION": stations} | more))
        return read_wind(tmp_path / "w.json", WindOptions(station=station))

    return of


def test_a_time_series_without_its_gaps_and_flagged_values(read):
    record = read(SERIES)
    assert record.speed.values == pytest.approx([5.144, 2.572], abs=0.001)
    assert (record.time == np.array(["2025-08-15T19", "2025-08-15T22"], "datetime64")).all()
    assert (record.temperature.values, record.height_m) == (pytest.approx([30, 30]), 6.096)
    assert (record.form, record.latitude, "2 of 4" in record.notes) == ("Synoptic", 41.7, True)


def test_one_station_of_several_is_chosen_with_its_own_mast(read):
    with pytest.raises(IngestError, match="KSIY, RIDC1"):
        read(SERIES, LATEST)
    record = read(SERIES, LATEST, station="ksiy")
    assert (record.direction.item(), record.height_m) == (90, 10)


def test_an_error_reply_is_quoted(read):
    with pytest.raises(IngestError, match="Invalid token"):
        read(SUMMARY={"RESPONSE_MESSAGE": "Invalid token"})
