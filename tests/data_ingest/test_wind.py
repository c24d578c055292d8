import gzip
import json

import numpy as np
import pytest

import geofire
from data_ingest.wind.readings import WindOptions
from data_ingest.wind.record import read_wind

ISD_CSV = """STATION,DATE,REPORT_TYPE,WND
1,2020-07-13T00:00:00,FM-15,"190,1,N,0021,1"
1,2020-07-13T01:00:00,FM-15,"999,9,C,9999,9"
1,2020-07-13T02:00:00,FM-15,"999,9,V,0015,5"
1,2020-07-13T03:00:00,FM-15,"200,1,N,0500,3"
1,2020-07-13T04:00:00,SOD  ,"200,1,N,0100,1"
1,2020-07-13T00:00:00,FM-12,"190,1,N,0090,1"
"""
GHCNH_1_1 = """STATION|DATE|wind_direction|wind_speed|wind_speed_Quality_Code|wind_speed_Source_Code
A|2026-07-13T00:00:00|190|2.1|5|343
A|2026-07-13T01:00:00|000|0.0|1|223
A|2026-07-13T02:00:00|VRB|1.5||413
A|2026-07-13T03:00:00|200|9.9|5|223
A|2026-07-13T04:00:00|200|9.9|w|343
"""
ISD_LITE = """2020 07 13 00   161    72 10183   190    21 -9999 -9999 -9999
2020 07 13 01   161    72 10183     0     0 -9999 -9999 -9999
2020 07 13 02   161    72 10183 -9999    15 -9999 -9999 -9999
2020 07 13 03   161    72 10183 -9999 -9999 -9999 -9999 -9999
"""


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("text", [ISD_CSV, GHCNH_1_1, ISD_LITE])
def test_calm_and_variable_rows_stay_and_flagged_or_repeated_ones_go(tmp_path, text, pack):
    (tmp_path / "record").write_bytes(pack(text.encode()))
    record = read_wind(tmp_path / "record", WindOptions())
    assert record.speed.values == pytest.approx([2.1, 0, 1.5])
    assert np.array_equal(record.direction, [190, np.nan, np.nan], equal_nan=True)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"<!DOCTYPE html><title>404</title>", "web page"),
        (gzip.compress(ISD_LITE.encode())[:-12], "cut-off gzip"),
        (ISD_LITE[:-20].encode(), "line 4"),
        (ISD_CSV.replace("0021", "fast").encode(), "line 2: 'fast'"),
        (b"dear diary", "not a known wind record"),
        (ISD_LITE.replace("190    21", "0 0").encode(), "no usable wind"),
    ],
)
def test_a_bad_record_is_refused_by_cause(tmp_path, content, cause):
    (tmp_path / "record").write_bytes(content)
    with pytest.raises(geofire.GeofireError, match=cause):
        geofire.wind(tmp_path / "record")


def test_real_records_match_the_expected_figures(shared_data, command):
    expected = json.loads((shared_data / "wind" / "expected.json").read_text())["files"]
    names = [name for name in expected if name.startswith(("isd_lite", "isd_csv", "ghcnh"))]
    assert len(names) == 8
    for name in names:
        ours, theirs = (
            json.loads(command("wind", shared_data / "wind" / name, "--json").out),
            expected[name],
        )
        assert (ours["observations"], ours["first"], ours["last"]) == (
            theirs["n_valid"],
            theirs["first"],
            theirs["last"],
        )
        assert ours["mean_speed_ms"] == pytest.approx(theirs["mean_speed_ms"], abs=1e-4)
