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


@pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")
@pytest.mark.parametrize("hours_apart", [1, 6, 24])
def test_every_command_follows_a_record_that_covers_the_time(tmp_path, hours_apart):
    """It blows from the east all summer, but for one day."""
    times = np.arange("2025-06-01", "2025-10-01", hours_apart, "datetime64[h]")
    stamps = np.datetime_as_string(times, "D" if hours_apart == 24 else "m")
    rows = (f"{at},{'9,270' if at.startswith('2025-08-15') else '4,90'}" for at in stamps)
    (tmp_path / "w.csv").write_text("\n".join(["time,speed (mph),direction", *rows]))
    ground = region(tmp_path, np.full((61, 61), GRASS), wind=tmp_path / "w.csv")
    given = {"region": ground, "time": "2025-08-15 15:00"}
    short = {"policy": "none", "settings": {"scenario": {"steps": 2}}}
    for result in (
        geofire.plan(PLACE, runs=1, **given, **short),
        geofire.mission_start(tmp_path / "m", at=PLACE, **given, **short),
        geofire.evaluate(center=PLACE, runs=1, **given, **short),
    ):
        wind = result["inputs"]["wind"]
        assert (wind["speed_20ft_ms"], wind["from_deg"]) == pytest.approx((9 * 0.44704, 270))
    assert geofire.terrain_wind(**given).from_deg.median() == pytest.approx(270)
    fire = geofire.spread(PLACE, minutes=20, runs=5, **given)
    for grid in (fire.arrival_minutes.notnull(), fire.burn_probability.fillna(0)):
        assert grid[:, 31:].sum() > 5 * grid[:, :30].sum()


def test_a_record_that_ends_during_the_fire_is_named(tmp_path):
    (tmp_path / "w.csv").write_text("time,20 ft speed (mph),direction\n2025-08-15T22:00Z,2,270")
    given = {"region": region(tmp_path, np.full((61, 61), GRASS)), "wind": tmp_path / "w.csv"}
    with pytest.warns(geofire.GeofireWarning, match="covers only the first 60 minutes"):
        geofire.spread(PLACE, minutes=70, time="2025-08-15 15:30", **given)
