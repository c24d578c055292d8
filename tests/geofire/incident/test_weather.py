from functools import partial

import numpy as np
import pytest

import geofire
from builders import GRASS, PLACE, region


def test_a_far_station_draws_a_warning(tmp_path):
    (tmp_path / "far.csv").write_text(
        'DATE,LATITUDE,LONGITUDE,WND\n2020-07-13T00:00,40.73,-122.53,"190,1,N,0021,1"'
    )
    with pytest.warns(geofire.GeofireWarning, match="111 km"):
        region(tmp_path, np.full((9, 9), GRASS), wind=tmp_path / "far.csv")


def test_dead_moisture_follows_the_records_air_and_the_plan_says_so(tmp_path):
    rows = "".join(
        f"2020-07-{day:02} {hour}:00,6,270,90,20\n" for day in range(1, 29) for hour in range(24)
    )
    (tmp_path / "air.csv").write_text(
        f"time (UTC),speed 20 ft (mph),direction,temperature (F),RH\n{rows}"
    )
    plan = partial(
        geofire.plan,
        PLACE,
        region=region(tmp_path, np.full((99, 99), GRASS), wind=tmp_path / "air.csv"),
        runs=1,
        policy="none",
    )
    # Simard's equation gives 4.10% in the air, and 2.93% at 115 F and 15% on sunlit fuel.
    assert plan()["inputs"]["moisture"]["percent"] == [3.0, 3.7, 4.1, 40, 70]
    night = plan(time="2021-07-15 02:00")["inputs"]["moisture"]
    assert night["percent"][:3] == [4.2, 5.2, 4.1]
    assert "derived from temperature and humidity in air.csv" in night["source"]
    assert plan(moisture="6,7,8,60,90")["inputs"]["moisture"] == {
        "percent": [6, 7, 8, 60, 90],
        "source": "given",
    }
