import numpy as np
import pytest
import rasterio

import geofire
from builders import PLACE
from geofire.fire.growth.road_breaks import breach_chance
from road_files import SMOKE_XY, crews_only, quick_plan, road, roaded

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

DRY = {"moisture": "4,5,6,40,70"}


@pytest.mark.parametrize(
    ("kw_m", "width_m", "has_trees", "chance"),
    [
        (2000, 3, False, 0.291),
        (5000, 3, True, 0.883),
        (5000, 7, False, 0.023),
        (5000, 7, True, 0.622),
    ],
)
def test_the_chance_of_a_breach_is_wilsons(kw_m, width_m, has_trees, chance):
    assert breach_chance(float(kw_m), float(width_m), has_trees) == pytest.approx(chance, abs=0.001)


@pytest.mark.parametrize("slant_m", [0, 3000])
def test_a_road_holds_if_it_is_wider_than_one_and_a_half_flames(tmp_path, slant_m):
    def burned(width_m):
        across = road((-3000, -90 - slant_m), (3000, -90 + slant_m), **{"width (m)": width_m})
        wind = "8 mph from NW" if slant_m else "8 mph from N"
        return geofire.spread(
            PLACE, region=roaded(tmp_path, [across]), wind=wind, minutes=60, **DRY
        )

    free = burned(0.1)
    flame_m = float(free.flame_length_m.max())
    narrow, wide = burned(1.3 * flame_m), burned(1.7 * flame_m)
    assert narrow.attrs["acres"] == free.attrs["acres"]
    rows, cols = np.nonzero(np.isfinite(wide.arrival_minutes.values))
    origin = np.unravel_index(np.nanargmin(wide.arrival_minutes.values), wide.arrival_minutes.shape)
    assert ((rows - origin[0]) + (cols - origin[1]) * slant_m / 3000).max() == 2


@pytest.mark.parametrize(("width_m", "share"), [(0.5, 1), (3.5, 0.13), (12, 0)])
def test_in_a_plan_the_share_of_fires_that_cross_follows_wilson(tmp_path, width_m, share):
    """The head has about 500 kW/m."""
    ground = roaded(tmp_path, [road((-3000, -150), (3000, -150), **{"width (m)": width_m})])
    settings = {"fire": {"embers_per_mw_m": 0}, "scenario": {"report_error_m": 10}}
    day = {"wind": "6 mph from N", "fleet": crews_only(), "settings": settings, **DRY}
    quick_plan(ground, runs=60, workers=1, out=tmp_path / "plan", **day)
    with rasterio.open(tmp_path / "plan" / "burn_probability_no_action.tif") as file:
        ((chance,),) = file.sample([SMOKE_XY + np.array([0, -180])])
    assert chance == pytest.approx(share, abs=0.1)
