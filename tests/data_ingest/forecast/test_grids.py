import json
from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import geofire
from builders import PLACE
from data_ingest.errors import IngestError
from data_ingest.forecast.record import read_forecast
from forecast_files import (
    LAMBERT,
    RUN,
    Hour,
    axes,
    grib_message,
    grib_messages,
    netcdf_dataset,
    write_grib,
)

U, V = "UGRD:10 m above ground", "VGRD:10 m above ground"
AIR = "TMP:2 m above ground", "RH:2 m above ground"
PRODUCT_AT = 16 + 21 + 81  # bytes before section 4 of a message
HOURS = [Hour(4, 270, 32, 15), Hour(6, 350, 30, 20), Hour(8, 10, 28, 25)]


def rows_of(record):
    return np.transpose(
        [record[name] for name in ("speed", "direction", "temperature", "humidity")]
    )


def assert_holds_the_hours(record):
    assert rows_of(record) == pytest.approx(np.array([hour[:4] for hour in HOURS]), abs=0.2)
    assert str(record["time"].values[0]).startswith("2025-08-15T22:00")


def test_real_files_give_their_published_values(shared_data):
    expected = json.loads((shared_data / "ground" / "expected.json").read_text())
    points = [
        (shared_data / "ground" / name, file | point)
        for name, file in expected.items()
        if name.startswith("forecast/")
        for point in file["points"]
    ]
    assert len(points) == 16
    for path, point in points:
        for source in (path, path.parent)[: 1 + (path.suffix == ".grib2")]:
            record = read_forecast(source, (point["lat"], point["lon"]))
            row = record.sel(time=point["valid"].rstrip("Z"))
            assert row["speed"] == pytest.approx(point["wind_10m_ms"], abs=0.05)
            assert row["direction"] == pytest.approx(point["from_true_deg"], abs=0.5)
            if point["rh_pct"] is None:
                assert "humidity" not in record
                assert "has no humidity" in record.attrs["notes"]
            else:
                assert row["humidity"] == pytest.approx(point["rh_pct"], abs=0.2)
                assert row["temperature"] == pytest.approx(point["temp_c"], abs=0.1)


def test_a_folder_is_read_in_the_order_of_its_hours_and_at_the_right_heights(tmp_path):
    (write_grib(tmp_path, HOURS) / "notes.txt").write_text("From the morning briefing.")
    assert_holds_the_hours(read_forecast(tmp_path, PLACE))


@settings(max_examples=12)
@given(st.floats(25, 49), st.floats(-124, -68), st.floats(1, 359), st.booleans())
def test_a_wind_is_turned_to_true_north_only_if_it_follows_the_grid(
    tmp_path_factory, latitude, longitude, from_deg, follows_grid
):
    hour = Hour(10, from_deg, place=(latitude, longitude))
    folder = write_grib(tmp_path_factory.mktemp("grid"), [hour], follows_grid=follows_grid)
    assert read_forecast(folder, hour.place)["direction"] == pytest.approx(from_deg, abs=0.15)


def test_between_nodes_the_parts_of_the_wind_are_interpolated(tmp_path):
    rows, cols = np.indices((6, 7))
    parts = {U: 1.0 * cols, V: 2.0 * rows}
    messages = (grib_message(name, each, PLACE, follows_grid=False) for name, each in parts.items())
    (tmp_path / "f").write_bytes(b"".join(messages))
    x, y = axes(PLACE, (6, 7))
    place = LAMBERT(x[1] + 1500, y[1], inverse=True)[::-1]
    record = read_forecast(tmp_path / "f", place)
    assert (record["speed"], record["direction"]) == pytest.approx((2.5, 216.87), abs=0.02)


def test_u_and_v_may_share_a_message_as_in_nam(tmp_path):
    u, v = (grib_messages(Hour(5, 200))[name] for name in (U, V))
    body = u[16:-4] + v[PRODUCT_AT:]
    (tmp_path / "nam").write_bytes(u[:8] + (16 + len(body)).to_bytes(8) + body)
    record = read_forecast(tmp_path / "nam", PLACE)
    assert (record["speed"], record["direction"]) == pytest.approx((5, 200), abs=0.15)


def test_ndfds_bulletins_give_a_speed_and_a_direction_that_is_already_true(tmp_path):
    for name, number, value in (("ds.wspd.bin", 1, 5.0), ("ds.wdir.bin", 0, 200.0)):
        message = bytearray(grib_message(U, np.full((6, 7), value), PLACE))
        message[22], message[PRODUCT_AT + 10] = 8, number  # its centre, and its parameter
        (tmp_path / name).write_bytes(b"****0000000300****\nYCUZ98 KWBN 152150\r\r\n" + message)
    record = read_forecast(tmp_path, PLACE)
    assert (record["speed"], record["direction"]) == pytest.approx((5, 200), abs=0.01)
    assert record.form == "NDFD grid in GRIB2"


def test_of_two_runs_the_newer_counts(tmp_path):
    write_grib(tmp_path, [Hour(1)] * 3, RUN - timedelta(hours=1))
    write_grib(tmp_path, [Hour(5)])
    assert read_forecast(tmp_path, PLACE)["speed"].values == pytest.approx([1, 5, 1], abs=0.02)


@pytest.mark.parametrize(
    "names",
    [
        ("u10", "v10", "t2m", "r2"),
        (*(f"{each}GRD_10maboveground" for each in "UV"), "TMP_2maboveground", "RH_2maboveground"),
    ],
)
def test_netcdf_with_no_flag_is_taken_to_follow_its_grid_and_says_so(tmp_path, names):
    netcdf_dataset(HOURS, dict(zip(names, (U, V, *AIR), strict=True))).to_netcdf(tmp_path / "f.nc")
    record = read_forecast(tmp_path / "f.nc", PLACE)
    assert_holds_the_hours(record)
    assert "turned by -16° to true north" in record.attrs["notes"]


@pytest.mark.parametrize("kind", ["GRIB", "NETCDF3_CLASSIC", "NETCDF4"])
def test_a_file_that_is_cut_off_is_never_read_as_a_calm(tmp_path, kind):
    path = tmp_path / "f"
    if kind == "GRIB":
        path.write_bytes(b"".join(grib_messages(Hour()).values()))
    else:
        hours = netcdf_dataset(HOURS, {"u10": U, "v10": V})
        hours[["time", "latitude", "longitude", "u10", "v10"]].to_netcdf(path, format=kind)
    content = path.read_bytes()
    for length in (9, 120, len(content) // 2, len(content) - 200, len(content) - 9):
        path.write_bytes(content[:length])
        with pytest.raises(IngestError, match="cut off or damaged"):
            read_forecast(path, PLACE)


def test_a_failed_download_is_refused_and_a_missing_hour_is_named(tmp_path):
    second = write_grib(tmp_path, HOURS) / "22z-98.grib2"
    for content in (b"", b"<html>403 Forbidden</html>"):
        second.write_bytes(content)
        with pytest.raises(IngestError, match=r"22z-98\.grib2 is empty, or a web page"):
            read_forecast(tmp_path, PLACE)
    second.unlink()
    assert "between 15 August 22:00 and 16 August 00:00" in read_forecast(tmp_path, PLACE).notes


def test_what_is_missing_is_named(tmp_path):
    with pytest.raises(IngestError, match="no GRIB2 or NetCDF file"):
        read_forecast(tmp_path, PLACE)
    (tmp_path / "u").write_bytes(grib_messages(Hour())[U])
    with pytest.raises(IngestError, match="no forecast of the wind at 10 m; it has u"):
        read_forecast(tmp_path, PLACE)
    (tmp_path / "v").write_bytes(grib_messages(Hour())[V])
    with pytest.raises(
        IngestError, match=r"not cover 38.6000, -122.4000. u covers.*latitudes 41.6\d to 41.8"
    ):
        read_forecast(tmp_path, (38.6, -122.4))


def test_the_wind_command_reads_grids_at_a_place(tmp_path, command):
    write_grib(tmp_path, HOURS)
    assert "--at" in command("wind", tmp_path).err
    summary = geofire.wind(tmp_path, at=PLACE)
    assert (summary["observations"], summary["height_m"]) == (3, 10)
    assert summary["mean_speed_ms"] == pytest.approx(6, abs=0.02)
    assert "RH 20%" in command("wind", tmp_path, "--at", "41.73, -122.53").out
