import re

import numpy as np
import pytest

from builders import GRASS, LITTER, PLACE, region
from geofire.grid import distance_in_zones
from geofire.incident.validated_range import run_ms

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")

TALL_GRASS = 107


def test_a_run_counts_from_the_edge_of_the_first_fire_until_it_leaves_the_map():
    arrival = np.maximum(distance_in_zones((41, 41), 20, 20) - 5, 0) * 2
    assert run_ms(arrival) == pytest.approx(15 / 60, rel=0.03)
    assert run_ms(np.full((3, 3), np.inf)) == 0


@pytest.mark.parametrize(
    ("fuel", "mph", "beyond"),
    [(GRASS, 6, None), (LITTER, 26, "wind of 26 mph"), (TALL_GRASS, 12, "spread of ")],
)
def test_the_headline_says_what_is_beyond_validation(command, tmp_path, fuel, mph, beyond):
    region(tmp_path, np.full((81, 81), fuel), out=tmp_path / "region.nc")
    (tmp_path / "short.toml").write_text("[scenario]\nsteps = 2")
    done = command(
        *("plan", str(PLACE)[1:-1], "--region", tmp_path / "region.nc", "--preset", "paper"),
        *("--base", str(PLACE)[1:-1]),
        *("--wind", f"{mph} mph from W", "--settings", tmp_path / "short.toml"),
        *("--runs", 3, "--out", tmp_path / "plan"),
    )
    (headline,) = (line for line in done.out.splitlines() if line.startswith("These resources"))
    assert (f"Beyond what was validated: {beyond or ''}" in headline) == bool(beyond)
    assert " and " not in headline
    page = (tmp_path / "plan" / "map.html").read_text("utf-8")
    assert f"{headline}</p>" in re.sub("</?span.*?>", "", page)
