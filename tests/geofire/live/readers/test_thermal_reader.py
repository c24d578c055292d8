from unittest.mock import Mock

import geopandas as gpd
import numpy as np
import pyproj
import pytest
from PIL import Image

import geofire
from builders import GRASS, PLACE, bearing_and_distance, region
from geofire.live.drill_stills import write_stills
from geofire.live.journal.journal_file import open_journal
from geofire.live.reports import AreaSeen, FireSeen
from still_files import ground, write_still

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")


def seen(folder, kind):
    """The latitude and longitude of each zone, by minute."""
    with open_journal(folder) as journal:
        grid, window = journal.region(), journal.start().window
        facts = [fact for fact in journal.facts() if type(fact) is kind]
    return {
        fact.minute: [
            grid.position(np.add(divmod(zone, window.shape[1]), window[::2])) for zone in fact.zones
        ]
        for fact in facts
    }


def offset(place, origin=PLACE):
    bearing, metres = bearing_and_distance(origin, place)
    return metres * np.sin(np.radians(bearing)), metres * np.cos(np.radians(bearing))


def test_a_still_reports_fire_and_clear_ground_at_its_own_time(mission, tmp_path):
    still = write_still(tmp_path / "a.tif", ground((0, 640)), time="15:04:30")
    with pytest.warns(geofire.GeofireWarning, match="heights count from the base, at 800 m"):
        geofire.mission_report(mission, minute=9, thermal=still)
    ((fire,),) = seen(mission, FireSeen).values()
    assert offset(fire) == pytest.approx((131.08, 81.79), abs=15)
    ((minute, looked),) = seen(mission, AreaSeen).items()
    assert (minute, 11 <= len(looked) <= 14) == (4.5, True)  # The frame holds 15.3 zones.
    assert np.mean([*map(offset, looked)], axis=0) == pytest.approx((41, 72), abs=10)


def test_yaw_is_from_true_north_far_from_the_grids_meridian(options, tmp_path):
    """Here the two norths are 2 degrees apart, which is 52 m at this range."""
    place = 41.73, -120.02
    fuel = np.full((241, 241), GRASS)
    plain = region(tmp_path, fuel, raster={"centre": place})
    folder = tmp_path / "mission"
    geofire.mission_start(folder, at=place, **options | {"region": plain, "dip": None})
    south = pyproj.Geod(ellps="WGS84").fwd(place[1], place[0], 180, 1500)[1]
    pose = {"GpsLatitude": south, "GpsLongitude": place[1], "RelativeAltitude": 1500}
    still = write_still(
        tmp_path / "a.tif", ground((256, 320)), GimbalYawDegree=0, GimbalPitchDegree=-45, **pose
    )
    geofire.mission_report(folder, thermal=still)
    for fire in seen(folder, FireSeen)[5]:
        assert offset(fire, place) == pytest.approx((0, 0), abs=22)


def test_a_folder_may_be_sent_again_as_it_grows_and_a_burst_is_one_look(mission, tmp_path):
    card = tmp_path / "card"
    for second in (0, 2, 4, 30):
        write_still(card / f"DJI_{second}.TIFF", time=f"15:05:{second:02}")
    write_still(card / "yesterday.tif", UTCAtExposure="2025-08-14T22:00:00")
    write_still(card / "elsewhere.tif", GpsLatitude=40)
    write_still(card / "pad.tif", RelativeAltitude=-0.1)
    write_still(card / "old-no-fix.tif", time="09:00:00", GpsLatitude=None)
    write_still(card / "DJI_0_raw.tif", np.ones((9, 9), np.uint16))
    (card / "loop").symlink_to(card)
    Image.new("RGB", (64, 48)).save(card / "DJI_0_W.JPG")
    (card / "._DJI_0.TIFF").write_text("Finder's")
    with pytest.warns(geofire.GeofireWarning) as said:
        geofire.mission_report(mission, thermal=card)
    for words in (
        "yesterday.tif: taken before",
        "elsewhere.tif: taken off",
        "pad.tif: taken on",
        "DJI_0_W.JPG",
    ):
        assert any(words in str(each.message) for each in said)
    write_still(card / "later" / "DJI_9.tif", time="15:07:00")
    geofire.mission_report(mission, thermal=card)
    with open_journal(mission) as journal:
        assert [fact.minute for fact in journal.facts()] == [5, 5.5, 7]
    with pytest.warns(geofire.GeofireWarning, match="still counts, as part of report 2"):
        geofire.mission_report(mission, withdraw=1)


def test_a_burst_is_one_look_though_it_comes_a_file_at_a_time(mission, tmp_path):
    for second in (4, 0, 2, 6):
        geofire.mission_report(
            mission, thermal=write_still(tmp_path / "a.tif", time=f"15:05:0{second}")
        )
    assert list(seen(mission, AreaSeen)) == [pytest.approx(5 + 4 / 60)]


def test_a_pass_sent_backward_and_then_whole_gains_nothing(mission, tmp_path):
    stills = [
        write_still(
            tmp_path / "card" / f"{second}.tif",
            ground((256, 320)),
            time=f"15:05:{second:02}",
            GpsLatitude=PLACE[0] + 1e-4 * second,
        )
        for second in range(1, 50, 6)
    ]
    for still in reversed(stills):
        geofire.mission_report(mission, thermal=still)
    with open_journal(mission) as journal:
        before = journal.facts()
        geofire.mission_report(mission, withdraw=2)
        with pytest.warns(geofire.GeofireWarning, match="brings back some of report 2"):
            geofire.mission_report(mission, thermal=tmp_path / "card")
        assert journal.facts() == before
    assert len({fact.minute for fact in before}) == 3


@pytest.mark.parametrize(("value", "more"), [(300, {"hot_above": 400}), (0, {}), (9999, {})])
def test_lesser_heat_and_fills_are_neither_fire_nor_clear(mission, tmp_path, value, more):
    values = ground((500, 320))
    values[:200] = value
    geofire.mission_report(mission, thermal=write_still(tmp_path / "a.tif", values), **more)
    assert len(seen(mission, FireSeen)[5]) == 1
    assert max(bearing_and_distance(PLACE, each)[1] for each in seen(mission, AreaSeen)[5]) < 85


def test_saturation_is_fire_and_warm_or_missing_pixels_are_not_clear(mission, tmp_path):
    saturated, warm, holed = ground(), ground(), ground()
    saturated[254:258, 318:322] = 135
    warm[256, 320] = 110
    holed[256, 320] = np.nan
    for minute, values in enumerate((ground(), saturated, warm, holed), 1):
        geofire.mission_report(
            mission, minute=minute, thermal=write_still(tmp_path / "a.tif", values, time=None)
        )
    looked = seen(mission, AreaSeen)
    assert list(fire := seen(mission, FireSeen)) == [2]
    assert set(looked[1]) - set(looked[3]) == set(looked[1]) - set(looked[4]) == set(fire[2])


def test_with_no_lens_the_drones_profile_is_used(mission, tmp_path):
    """Its 61 degrees put a corner 600 * tan(30.5 degrees) = 353 m from the middle."""
    pose = {"GimbalPitchDegree": -90, "RelativeAltitude": 600}
    with pytest.warns(geofire.GeofireWarning, match="no lens"):
        geofire.mission_report(
            mission, thermal=write_still(tmp_path / "a.tif", ground((0, 0)), exif={}, **pose)
        )
    for fire in seen(mission, FireSeen)[5]:
        assert bearing_and_distance(PLACE, fire)[1] == pytest.approx(353, abs=18)


def test_heights_count_from_the_launch_and_a_wrong_one_is_pointed_out(options, tmp_path):
    steps = np.where(np.arange(241)[:, None] < 105, 900.0, 800.0)  # The base is on the higher.
    folder = tmp_path / "mission"
    stepped = region(tmp_path, np.full((241, 241), GRASS), steps)
    geofire.mission_start(folder, at=PLACE, **options | {"region": stepped})
    still = write_still(tmp_path / "a.tif", ground((256, 320)), AbsoluteAltitude=895)
    with pytest.warns(geofire.GeofireWarning, match="MISPLACED.*lower than the base.*--launch"):
        geofire.mission_report(folder, thermal=still)
    with pytest.warns(geofire.GeofireWarning, match="Another reading of a.tif .* in report 1"):
        geofire.mission_report(folder, thermal=still, launch=PLACE)
    geofire.mission_report(folder, withdraw=1)
    assert offset(seen(folder, FireSeen)[5][0]) == pytest.approx((34.64, 60), abs=15)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"GimbalYawDegree": None}, "no pose: its DJI tags have no GimbalYawDegree"),
        ({"RelativeAltitude": "nan"}, "no RelativeAltitude"),
        ({"GpsLatitude": 417.3}, "GpsLatitude of 417.3"),
        ({"GpsLatitude": 0, "GpsLongitude": 0}, "no GPS fix"),
        ({"GimbalYawDegree": 0, "GimbalPitchDegree": 0, "FlightYawDegree": 40}, "not recorded"),
        ({"xmp": b"<x:xmpmeta/>"}, "no pose in DJI's XMP"),
        ({"RelativeAltitude": -5}, "under the ground"),
        ({"time": "15:20:00"}, "in the future"),
        ({"values": np.full((9, 9), 18_000, np.uint16), "time": "15:06:00"}, "--hot-above"),
        ({"values": np.zeros((9, 9), np.float32)}, "from 0 to 0, which are no temperatures"),
        ({"values": ground((9, 9)) / 480}, "no temperatures"),
    ],
)
def test_one_bad_picture_refuses_the_folder_and_changes_nothing(
    mission, tmp_path, command, more, cause
):
    write_still(tmp_path / "card" / "a.tif", ground((256, 320)))
    write_still(tmp_path / "card" / "b.tif", **more)
    before = (mission / "mission.sqlite").read_bytes()
    refused = command("mission", "report", mission, "--minute", 9, "--thermal", tmp_path / "card")
    said = " ".join(refused.err.split())
    assert (refused.code, cause in said, "b.tif" in said) == (2, True, True)
    assert (mission / "mission.sqlite").read_bytes() == before


def test_a_picture_of_sky_or_a_cut_one_is_refused_by_cause(mission, tmp_path):
    still = write_still(tmp_path / "a.tif", ground((400, 320)), GimbalPitchDegree=10)
    with pytest.raises(geofire.GeofireError, match=r"heat to the NE .* NOT COUNTED.*camera down"):
        geofire.mission_report(mission, thermal=still)
    whole = write_still(still).read_bytes()
    for length in (0, 6, 5000):
        still.write_bytes(whole[:length])
        with pytest.raises(geofire.GeofireError, match="damaged or cut off"):
            geofire.mission_report(mission, thermal=still)


def test_a_whole_mission_runs_on_a_drills_stills(mission):
    result = geofire.mission_drill(mission, seed=1, auto=True, stills=True)
    status = geofire.mission_finish(mission)["status"]
    assert len(list(mission.glob("drill/*-stills/*.tif"))) > 20
    assert not list(mission.glob("drill/*looked*"))
    assert status["modelled_acres"] == pytest.approx(result["true_acres"], rel=0.3)
    fire, believed = (
        gpd.read_file(mission / "mission.gpkg", layer=name)
        for name in ("observed_fire", "perimeters")
    )
    assert fire.union_all().difference(believed.union_all().buffer(45)).area == 0


def test_a_drills_still_that_faces_north_is_read(mission, monkeypatch):
    """The grid's north is east of true north here, so the yaw passes 360."""

    def facing_north(setup, scenes, folder, rng):
        dice = Mock(wraps=rng, uniform=lambda _, whole_turn: whole_turn)
        write_stills(setup, scenes, folder, dice)

    monkeypatch.setattr("geofire.live.drill.write_stills", facing_north)
    geofire.mission_drill(mission, seed=1, auto=True, stills=True)
    assert seen(mission, FireSeen)
