import io

import numpy as np
import pyproj
import pytest
from PIL import Image, ImageColor

from builders import GRASS, PLACE, WATER, region
from maps.drawing import palette
from maps.web.ground_tiles import GroundTiles

HALF_THE_WORLD_M = 20_037_508.343


@pytest.mark.parametrize(
    ("centre", "crs"),
    [(PLACE, "EPSG:32610"), ((64.8, -149.9), "EPSG:32606"), ((-16.8, 179.999), "EPSG:32760")],
)
@pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")
def test_each_pixel_of_a_tile_has_the_fuel_under_it(tmp_path, centre, crs):
    fuel = np.random.default_rng(0).choice([GRASS, WATER], (12, 12))
    ground = region(tmp_path, fuel, raster={"centre": centre, "crs": crs})
    zoom = 14
    tile_m = 2 * HALF_THE_WORLD_M / 2**zoom
    x, y = pyproj.Transformer.from_crs(4326, 3857).transform(*centre)
    column, row = int((HALF_THE_WORLD_M + x) / tile_m), int((HALF_THE_WORLD_M - y) / tile_m)
    picture = Image.open(io.BytesIO(GroundTiles(ground).png(zoom, column, row))).convert("RGBA")
    pixels = np.asarray(picture).astype(int)
    down, across = (np.indices((256, 256)) + 0.5) / 256
    east, north = pyproj.Transformer.from_crs(3857, ground.spatial_ref.attrs["crs_wkt"]).transform(
        (column + across) * tile_m - HALF_THE_WORLD_M, HALF_THE_WORLD_M - (row + down) * tile_m
    )
    rows = np.rint((float(ground.y[0]) - north) / 30).astype(int) + 1
    cols = np.rint((east - float(ground.x[0])) / 30).astype(int) + 1
    padded = np.pad(np.nan_to_num(ground["fuel_model"].values), 1)
    under = padded[rows.clip(0, len(padded) - 1), cols.clip(0, padded.shape[1] - 1)]
    is_water = np.abs(pixels[..., :3] - ImageColor.getrgb(palette.FUELS["Water"][0])).max(-1) < 6
    assert (under == WATER).sum() > 100
    assert (is_water != (under == WATER)).sum() <= 3
    assert ((pixels[..., 3] > 0) != (under > 0)).sum() <= 3
