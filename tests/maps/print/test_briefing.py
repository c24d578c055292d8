import json
import subprocess
from unittest import mock

import matplotlib
import numpy as np
import pypdf
import pyproj
import pytest
import rasterio
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from scipy import ndimage

import geofire
from builders import GRASS, PLACE, bearing_and_distance, region
from maps.print import briefing, fonts

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")


def text_of(folder):
    (page,) = pypdf.PdfReader(folder / "briefing.pdf").pages
    return " ".join(page.extract_text().split())


def planned(folder, place, elevation=800.0, runs=1, **options):
    ground = region(folder, np.full((161, 161), GRASS), elevation, raster=options.pop("raster", {}))
    settings = {"scenario": {"steps": 2, "report_error_m": 0}}
    geofire.plan(place, region=ground, runs=runs, settings=settings, out=folder, **options)
    geofire.export(folder, format="pdf")


@pytest.mark.parametrize(
    ("place", "crs"), [(PLACE, "EPSG:32610"), ((-16.8, 179.999), "EPSG:32760")]
)
def test_gdal_finds_the_drones_base_where_it_is(tmp_path, gdal_translate, place, crs):
    base = place[0] + 0.001, place[1] - 0.0015
    planned(tmp_path, place, wind="2 mph from W", base=base, raster={"centre": place, "crs": crs})
    command = [gdal_translate, "-q", "-oo", "DPI=200", "briefing.pdf", "page.tif"]
    subprocess.run(command, cwd=tmp_path, check=True)
    with rasterio.open(tmp_path / "page.tif") as file:
        is_violet = (list(bytes.fromhex("5b2a9d")) == file.read((1, 2, 3)).T).all(axis=2).T
        is_violet[:, int(0.76 * file.width) :] = False  # the legend
        square = ndimage.binary_erosion(is_violet, np.ones((9, 9)))
        x, y = file.xy(*np.mean(np.nonzero(square), axis=1))
        drawn = pyproj.Transformer.from_crs(file.crs, 4326).transform(x, y)
    stored = pypdf.PdfReader(tmp_path / "briefing.pdf").pages[0]["/VP"][0]["/Measure"]
    assert stored["/Subtype"] == "/GEO"
    used = json.loads((tmp_path / "plan.json").read_text())["inputs"]["base"]
    assert bearing_and_distance(tuple(used.values()), drawn)[1] == pytest.approx(0, abs=2)


def test_the_text_follows_the_size_up_report(tmp_path):
    rising_east = 500 + 0.2 * 30 * (np.arange(161.0) - 80)
    planned(tmp_path, PLACE, rising_east, wind="8 mph from W", acres=3, runs=10)
    text = text_of(tmp_path)
    in_order = [
        "Incident name: ___",
        "Location: N 41° 43.800' W 122° 31.800'",
        "Slope, aspect, elevation: 20%, facing W, 1,640 ft (mapped)",
        "Size: 3.0 acres",
        "Fuel: 100% grass (GR2)",
        "mostly to the E (modelled)",
        "Values threatened: ________ (no building data here)",
        "Wind 8 mph from W",
        "Resources assigned: drone 1, helicopter 1",
        "Cause: ___",
        "First orders",
        "Outlook",
        "Assumptions",
        "Data sources",
    ]
    places = [text.index(words) for words in in_order]
    assert places == sorted(places)


def test_a_large_fleets_orders_run_on_in_legible_type(tmp_path):
    crews = [{"profile": "engine", "arrives_minutes": 20 + number} for number in range(12)]
    planned(tmp_path, PLACE, wind="2 mph from W", fleet={"helicopters": [{}] * 12, "crews": crews})
    sizes = set()
    pages = [
        page.extract_text(visitor_text=lambda text, *more: text.strip() and sizes.add(more[-1]))
        for page in pypdf.PdfReader(tmp_path / "briefing.pdf").pages
    ]
    assert (len(pages), min(sizes)) == (2, 6)
    assert "Engine 12: head for" in pages[1]


def lost(text, installed=()):
    figure = Figure()
    drawn = figure.text(0, 0, text)
    with (
        mock.patch.object(fonts, "_installed", return_value=installed),
        fonts.legible([figure], "page.pdf") as notes,
    ):
        figure.draw_without_rendering()
    return " ".join(notes), drawn.get_fontfamily()


def test_a_letter_that_the_usual_font_lacks_is_taken_from_another_or_warned_of():
    assert lost("Ωμέγα Жук Señora") == ("", ["DejaVu Sans"])
    assert "cannot show 消防 legibly" in lost("Engine 消防")[0]
    assert "cannot show ᶁ" in lost("A ᶁ")[0]
    assert lost("A ᶁ", ["STIXGeneral"]) == ("", ["DejaVu Sans", "STIXGeneral"])


def test_right_to_left_names_are_warned_of_where_matplotlib_cannot_shape_them():
    with mock.patch.object(matplotlib, "__version_info__", (3, 10, 0), create=True):
        assert "cannot show مروحية" in lost("مروحية")[0]


def test_a_long_key_ends_above_the_text():
    axes = Figure((8.5, 11)).add_axes((0.05, 0.5, 0.7, 0.35))
    briefing._key_beside(axes, [Line2D([], [], label=f"Key {each}") for each in range(42)])
    assert 0.7 < axes.get_legend().get_window_extent().height / axes.bbox.height <= 1
