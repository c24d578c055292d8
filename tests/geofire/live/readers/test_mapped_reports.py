"""Reports from an incident's map, which holds more than was reported."""

import geopandas as gpd
import pytest
import shapely

import geofire
from builders import PLACE

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

DISC = shapely.Point(PLACE[::-1]).buffer(0.003)


def line(latitude):
    return shapely.LineString([(-122.533, latitude), (-122.527, latitude)])


@pytest.fixture
def reported(mission, tmp_path):
    def what(option, labelled, column="name"):
        frame = gpd.GeoDataFrame({column: list(labelled)}, geometry=[*labelled.values()], crs=4326)
        frame.to_file(tmp_path / "map.geojson")
        report = geofire.mission_report(mission, minute=5, **{option: tmp_path / "map.geojson"})
        return report["facts"][0]["what"]

    return what


def test_a_closed_line_is_a_fires_outline_but_not_ground_that_was_seen(reported):
    assert reported("fire", {"": DISC.exterior}) == reported("fire", {"": DISC})
    with pytest.warns(geofire.GeofireWarning, match="the ground inside them as unseen"):
        zones = int(reported("looked", {"": DISC.exterior}).split()[-2])
    assert zones == pytest.approx(1835 * 110 / 900, rel=0.1)


@pytest.mark.parametrize("column", ["name", "FeatureCategory"])
@pytest.mark.parametrize(
    ("option", "own", "others"),
    [
        (
            "line",
            {"Completed Dozer Line": line(41.725)},
            {
                "Proposed Dozer Line": line(41.724),
                "Uncontrolled Fire Edge": line(41.731),
                "Wildfire Daily Fire Perimeter": DISC,
            },
        ),
        ("looked", {"Flight track": line(41.725)}, {"Fire perimeter": DISC}),
        (
            "fire",
            {"Smoke near the lookout": DISC.centroid},
            {"ICP": line(41.725).centroid, "Helispot": line(41.724).centroid},
        ),
    ],
)
def test_only_what_is_reported_counts(reported, column, option, own, others):
    with pytest.warns(geofire.GeofireWarning, match=f"not taken as .*{next(iter(others))}"):
        assert reported(option, own | others, column) == reported(option, own, column)


@pytest.mark.parametrize(
    ("option", "attributes", "counts"),
    [
        ("line", {"FeatureCategory": "Access Route"}, False),
        ("line", {"FeatureCategory": "Management Action Point"}, False),
        ("line", {"name": "Line 2", "status": "Not started"}, False),
        ("line", {"name": "Line 2", "DeleteThis": "Yes"}, False),
        ("line", {"name": "Line from DP3 to DP4 (proposed)"}, False),
        ("line", {"description": "Proposed, not built yet"}, False),
        ("line", {"folderId": "f1"}, False),
        ("line", {"name": "Dozer line to safety zone"}, True),
        ("line", {"name": "Perimeter control line"}, True),
        ("line", {"name": "Planned dozer line", "status": "Completed"}, True),
        ("line", {"FeatureCategory": "Completed Hand Line", "FeatureStatus": "Proposed"}, True),
        ("line", {"FeatureCategory": "Contained Fire Edge", "IncidentName": "Camp Fire"}, True),
        ("looked", {"name": "Ridge Fire"}, False),
        ("looked", {"FeatureCategory": "IR Intense Heat"}, False),
        ("looked", {"name": "Perimeter recon"}, True),
        ("looked", {"name": "Evac zone 3 searched, clear"}, True),
        ("looked", {"name": "Drone 1", "description": "Flight time: 18:32"}, True),
        ("fire", {"FeatureCategory": "Division Break"}, False),
        ("fire", {"name": "Parking spot"}, False),
        ("fire", {"name": "Ridge Fire evacuation route"}, False),
        ("fire", {"name": "Predicted fire edge"}, False),
        ("fire", {"name": "Spot fire in landing"}, True),
        ("fire", {"name": "Lookout Fire spot"}, True),
        ("fire", {"name": "Fire across road", "status": "Evacuation Order"}, True),
        ("fire", {"name": "Slopover into safety zone", "description": "ETA time: 15:45"}, True),
        ("fire", {"name": "Torching", "description": "Status: forecast to grow"}, True),
    ],
)
def test_a_feature_counts_by_what_it_is_labelled(mission, tmp_path, option, attributes, counts):
    folder = {"id": "f1", "title": "Proposed line", "class": "Folder"}
    facts = []
    for rows, shapes in (([{}], [DISC]), ([{}, attributes, folder], [DISC, line(41.725), None])):
        gpd.GeoDataFrame(rows, geometry=shapes, crs=4326).to_file(tmp_path / "map.geojson")
        facts += geofire.mission_report(mission, minute=5, **{option: tmp_path / "map.geojson"})[
            "facts"
        ]
    alone, beside = ((fact["minute"], fact["what"]) for fact in facts)
    assert (alone != beside) == counts


def test_a_track_is_as_old_as_its_last_point(mission, tmp_path):
    points = (
        f'<trkpt lat="41.73" lon="-122.53{step}"><time>2025-08-15T22:0{step}:00Z</time></trkpt>'
        for step in range(4)
    )
    (tmp_path / "t.gpx").write_text(
        f'<gpx version="1.1" creator="x"><trk><trkseg>{"".join(points)}</trkseg></trk></gpx>'
    )
    for option in ("fire", "line"):
        report = geofire.mission_report(mission, minute=20, **{option: tmp_path / "t.gpx"})
        assert [fact["minute"] for fact in report["facts"]] == [3]


def test_the_users_word_stands_for_a_whole_file_with_a_warning(reported):
    with pytest.warns(geofire.GeofireWarning, match="labelled as something else: 'Proposed'"):
        assert reported("line", {"Proposed": line(41.725)}) == reported("line", {"": line(41.725)})
