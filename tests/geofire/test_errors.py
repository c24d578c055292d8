import pytest

import geofire
from builders import PLACE


def test_a_warning_from_deep_inside_points_at_the_callers_line(demo_folder):
    with pytest.warns(geofire.GeofireWarning, match="cannot drop") as warned:
        geofire.plan(
            PLACE,
            region=demo_folder / "region.nc",
            fleet={"helicopters": [{"load_gal": 0}]},
            policy="none",
            runs=1,
        )
    assert {each.filename for each in warned} == {__file__}
