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


def test_the_users_word_stands_for_a_whole_file_with_a_warning(reported):
    with pytest.warns(geofire.GeofireWarning, match="labelled as something else: 'Proposed'"):
        assert reported("line", {"Proposed": line(41.725)}) == reported("line", {"": line(41.725)})
