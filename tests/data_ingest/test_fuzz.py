"""Whatever it is given, each parser of ours gives a value or a refusal."""

import io
import math
import struct
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from PIL import Image

import geofire
from builders import PLACE
from data_ingest.landscape.asset_values import valued
from data_ingest.landscape.costs import cost_by_fuel_model
from data_ingest.text.clock_columns import find_times
from data_ingest.thermal.stills import open_picture, read_still
from data_ingest.vectors.features import read_features
from geofire.api.boundary import public
from geofire.incident.values import as_position, as_time
from geofire.incident.wind_source import is_typed, typed_wind
from geofire.position import Position
from still_files import POSE, packet

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")
many = settings(max_examples=300, suppress_health_check=list(HealthCheck))
some = settings(many, max_examples=120)

SCRAPS = st.sampled_from(
    [*"0159 -+.,:;/°'\"#%eENWZT\0\n²٣", "", "nan", "inf", "1e999", "9" * 25, "0" * 9, "#REF!", "²"]
) | st.text(max_size=2)


def mangled(*sound):
    """One of these, with a few stretches replaced."""

    def edited(text, edits):
        for share, length, scrap in edits:
            at = int(share * len(text))
            text = text[:at] + scrap + text[at + length :]
        return text

    edits = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 4), SCRAPS), max_size=4)
    return st.builds(edited, st.sampled_from(sound), edits)


@many
@given(
    mangled(
        "41.73, -122.53",
        "N41 43.800 x W122 31.800",
        "41°43'48\"N 122°31'48\"W",
        "414348N1223148W",
        "10T EM 3908 1990",
        "10T 539088 4619906",
        "4.173e+01 -1.2253e+02",
        "https://www.google.com/maps?q=41.73,-122.53",
    )
)
def test_positions(text):
    with suppress(geofire.GeofireError):
        latitude, longitude = public(as_position)(text)
        assert abs(latitude) <= 90 >= abs(longitude) / 2


@many
@given(
    mangled(
        "12 mph from SW",
        "southwest 5 to 10 mph at 20 ft",
        "10 kt toward 045 at eye level",
        "KSIY 132000Z 22010G18KT",
        "Sunny. West wind around 10 mph, with gusts as high as 20 mph.",
    )
)
def test_typed_wind(text):
    with suppress(geofire.GeofireError):
        public(is_typed)(text)
        (speed_ms, from_deg), _ = public(typed_wind)(text, None)
        assert 0 <= speed_ms < 100
        assert 0 <= from_deg < 360


@many
@given(
    mangled(
        "2025-08-15 15:00",
        "2025-08-15T22:00:00-07:00",
        "8/15/25 3:04 PM PDT",
        "15 Aug 2025 15:00",
        "20250815T2200Z",
        "2025:08:15 15:04:00",
        "45884.625",
    )
)
def test_dates(text):
    with suppress(geofire.GeofireError):
        assert 1899 <= public(as_time)(text, Position(*PLACE)).year <= 2201


@some
@given(
    mangled(
        "time,speed (mph),direction,temp (F),rh\n2025-08-15 12:00,10,270,90,15\n"
        "8/15/2025 13:00,8-10,W,9,9",
        "Year;Month;Day;Hour;Wind;Wind Speed km/h;qc\n2025;8;15;12;W;10,5;\n2025;8;15;13;W;10G18;R",
        "Date,Time,TZ,ws,ws units,wd\n,,,mph,,deg\n8/15/25,1200,-7,3,kt,90\nTotal,,,3,,",
        "2020 07 13 20 300 100 10100 270 45 0 0 0\n2020 07 13 21 300 100 10100 270 45 0 0 0",
        '{"UNITS":{"wind_speed":"m/s"},"STATION":[{"STID":"A","LATITUDE":"41","OBSERVATIONS":'
        '{"date_time":["2025-08-15T12:00:00Z"],"wind_speed_set_1":[3],"wind_direction_set_1":[9]}}]}',
    )
)
def test_wind_tables(tmp_path, text):
    (tmp_path / "wind.csv").write_text(text, "utf-8")
    with suppress(geofire.GeofireError):
        assert 0 <= geofire.wind(tmp_path / "wind.csv")["max_speed_ms"] <= 55


@public
def read_places(path):
    features = read_features(path)
    if times := find_times(features.table, []):
        times.table.stamps(times.column)
    return valued(features, 1, [])[0]


@some
@given(
    mangled(
        "name,lat,lon,value,time\nA,41.73,-122.53,$1.2M,2025-08-15 12:00\nB,<Null>,,3,",
        "Lat Deg;Lat Min;Lon Deg;Lon Min;Date;Hour\n41;43,9;-122;31,6;8/15/25;12",
        'id,geometry\n1,"POLYGON ((-122 41, -122 42, -121 42, -122 41))"\n2,POINT (-122 41)',
        "zone\teasting\tnorthing\n10T\t539088\t4619906",
        "fuel_class,cost (thousands)\ngrass,0.5\nTU5,4",
    )
)
def test_tables_of_places_and_costs(tmp_path, text):
    (tmp_path / "t.csv").write_text(text, "utf-8")
    with suppress(geofire.GeofireError):
        assert np.isfinite(read_places(tmp_path / "t.csv").total_bounds).all()
    with suppress(geofire.GeofireError):
        assert np.isfinite(public(cost_by_fuel_model)(tmp_path / "t.csv", [])).all()


def flir_block(as_png):
    counts = np.arange(3000, 3064, dtype="<u2").reshape(8, 8)
    Image.fromarray(counts).save(png := io.BytesIO(), "PNG")
    raw = struct.pack("<HHH26x", 2, 8, 8) + (png.getvalue() if as_png else counts.tobytes())
    camera = bytearray(b"\2".ljust(0x310, b"\0"))
    struct.pack_into("<3f", camera, 0x58, 17000, 1430, 1)
    struct.pack_into("<if", camera, 0x308, -300, 0.04)
    entries = struct.pack("<H10xII12x", 1, 96, len(raw))
    entries += struct.pack("<H10xII12x", 32, 96 + len(raw), len(camera))
    return struct.pack("<20xIII", 100, 32, 2) + entries + raw + camera


@some
@given(
    st.booleans(),
    st.lists(st.tuples(st.integers(0, 400) | st.integers(-8, -1), st.integers(0, 255)), max_size=5),
    st.dictionaries(
        st.sampled_from([*POSE, "UTCAtExposure", "CreateDate", "DigitalZoomRatio"]),
        mangled("+120.000", "1/2", "2025-08-15T22:05:01.5", "2025:08:15 15:05:00-07:00"),
        max_size=2,
    ),
)
def test_flir_pictures_and_their_tags(tmp_path, as_png, damage, tags):
    block = bytearray(flir_block(as_png))
    for at, byte in damage:
        block[at] = byte
    Image.new("L", (8, 8)).save(jpeg := io.BytesIO(), "JPEG")
    parts = b"FLIR\0\1\0\0" + block, b"http://ns.adobe.com/xap/1.0/\0" + packet(**POSE | tags)
    segments = b"".join(b"\xff\xe1" + struct.pack(">H", len(part) + 2) + part for part in parts)
    (tmp_path / "a.jpg").write_bytes(jpeg.getvalue()[:2] + segments + jpeg.getvalue()[2:])

    @public
    def read():
        picture = open_picture(tmp_path / "a.jpg")
        picture.tags.taken()
        return read_still(picture)

    if not (damage or tags):
        assert read()[0].shape == (8, 8)
    with suppress(geofire.GeofireError):
        values, _, pose, _ = read()
        assert (values.ndim, all(map(math.isfinite, pose))) == (2, True)
