import pytest

import geofire
from builders import PLACE, bearing_and_distance

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

SMOKE, NEAR = "41.73, -122.53", "41.7306, -122.5293"


def test_firms_detections_start_a_mission_with_a_wide_error(options, tmp_path):
    (tmp_path / "firms.csv").write_text(
        "latitude,longitude,scan,track,acq_time,frp\n41.7306,-122.5293,0.39,0.52,618,3.1\n35,-120,0.4,0.4,618,90\n"
    )
    begun = geofire.mission_start(tmp_path / "m", firms=tmp_path / "firms.csv", **options)
    assert (
        bearing_and_distance((41.7306, -122.5293), tuple(begun["inputs"]["position"].values()))[1]
        < 25
    )
    assert begun["settings"]["scenario"]["report_error_m"] == pytest.approx(520 / 12**0.5, abs=0.1)


def test_old_firms_detections_give_way_to_recent_ones_whose_age_is_told(options, tmp_path):
    (tmp_path / "firms.csv").write_text(
        "latitude,longitude,acq_date,acq_time,frp\n"
        f"41.715,-122.55,2025-08-09,2142,90\n{NEAR},2025-08-15,930,3\n"
    )
    with pytest.warns(geofire.GeofireWarning, match="12.5 hours before the start"):
        begun = geofire.mission_start(tmp_path / "m", firms=tmp_path / "firms.csv", **options)
    assert begun["inputs"]["position"]["latitude"] == pytest.approx(41.7306, abs=2e-4)


def test_a_mission_starts_on_the_regions_own_wind_record(demo_folder, tmp_path):
    options = {"region": demo_folder / "region.nc", "time": "2025-08-15 15:00", "preset": "paper"}
    begun = geofire.mission_start(tmp_path, at=PLACE, **options)
    assert begun["inputs"] == geofire.plan(PLACE, **options, runs=1)["inputs"]
    assert begun["inputs"]["wind"]["kind"] == "hourly"
