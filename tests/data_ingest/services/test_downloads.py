"""Against a server on loopback that plays the services, with their documented failures."""

import io
import json
import time
import zipfile
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from http.server import BaseHTTPRequestHandler
from urllib.parse import parse_qs, urlsplit

import pytest
import rasterio

import geofire
from builders import PLACE, SAMPLE, write_raster
from loopback import on_loopback

YEAR = datetime.now(UTC).year - 1
SUBMIT, STATUS, ZIP = "/lfps/job/submit", "/lfps/job/status", "/job.zip"
HISTORY = f"/ghcnh/access/by-year/{YEAR}/psv/GHCNh_USW00000002_{YEAR}.psv"
WEB_PAGE = b"<!DOCTYPE html><html><title>Not here</title></html>"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        self.server.asked.append(
            (address.path, parse_qs(address.query), self.headers["User-Agent"])
        )
        replies = self.server.replies.get(address.path, [(404, WEB_PAGE)])
        status, body, *waits = replies.pop(0) if len(replies) > 1 else replies[0]
        body = json.dumps(body).encode() if isinstance(body, dict) else body
        if status == "hang":
            time.sleep(0.8)
            return
        self.send_response(200 if status == "cut" else status)
        self.send_header("Content-Length", str(len(body)))
        for wait in waits:
            self.send_header("Retry-After", wait)
        self.end_headers()
        self.wfile.write(body[:999] if status == "cut" else body)

    def log_message(self, *_):
        pass


def landfire_zip(folder):
    with rasterio.open(SAMPLE / "dem.tif") as dem, rasterio.open(SAMPLE / "fbfm40.tif") as fuel:
        bands, names = [dem.read(1), fuel.read(1)], ("LF2020_Elev_CONUS", "LF2024_FBFM40_CONUS")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.write(write_raster(folder / "j.tif", bands, crs="EPSG:5070", names=names), "j.tif")
    return buffer.getvalue()


@pytest.fixture
def listening():
    with on_loopback(Handler) as server:
        yield server


@pytest.fixture
def server(listening, tmp_path):
    server, url, now = listening, listening.url, datetime.now(UTC)
    periods = [
        {
            "startTime": (now + timedelta(hours=hour)).isoformat(),
            "windSpeed": "23 mph",
            "windDirection": "NE",
        }
        for hour in range(9)
    ]
    rows = "".join(
        f"USW00000002|{YEAR}-08-{day:02}T22:00:00|41.77|-122.47|180|4.6|5\n" for day in range(1, 29)
    )
    server.asked = []
    server.replies = {
        SUBMIT: [(200, {"jobId": "7"})],
        STATUS: [
            (200, {"status": "Pending"}),
            (200, {"status": "Succeeded", "outputFile": url + ZIP}),
        ],
        ZIP: [(200, landfire_zip(tmp_path))],
        "/ghcnh/doc/ghcnh-station-list.txt": [
            (
                200,
                b"USW00000003  38.5000 -122.8000 36 CA FAR\n"
                b"USC00000001  41.7300 -122.5000 800 CA CLOSED\n"
                b"USW00000002  41.7700 -122.4700 806 CA NEAR\n",
            )
        ],
        HISTORY: [
            (
                200,
                f"STATION|DATE|LATITUDE|LONGITUDE|wind_direction|wind_speed|wind_speed_Quality_Code\n{rows}".encode(),
            )
        ],
        "/nws/points/41.73,-122.53": [(200, {"properties": {"forecastHourly": f"{url}/hourly"}})],
        "/hourly": [(200, {"properties": {"updateTime": now.isoformat(), "periods": periods}})],
    }
    server.settings = {
        "services": {
            "email": "duty@example.org",
            "landfire_url": f"{url}/lfps",
            "ghcnh_url": f"{url}/ghcnh",
            "weather_gov_url": f"{url}/nws",
            "cache_dir": str(tmp_path / "cache"),
            "timeout_s": 5,
            "retries": 2,
            "backoff_s": 0.01,
            "poll_s": 0.01,
        }
    }
    return server


def ingest(server, center=PLACE, **changes):
    return geofire.ingest(
        center=center, size="3km", settings={"services": server.settings["services"] | changes}
    )


def test_a_region_is_downloaded_with_the_nearest_open_station_and_then_cached(server):
    made = ingest(server)
    assert made.fuel_model.shape == (100, 100)
    assert "LF2024_FBFM40_CONUS" in made.fuel_model_source
    assert "USW00000002" in made.wind_source
    _, request, agent = server.asked[0]
    west, south, east, north = map(float, request["Area_of_Interest"][0].split())
    assert (west, south, east, north) == pytest.approx((-122.56, 41.71, -122.50, 41.75), abs=0.011)
    assert (request["Email"], agent[:8]) == (["duty@example.org"], "geofire/")
    server.asked.clear()
    assert ingest(server).equals(made)
    assert not {SUBMIT, ZIP, HISTORY} & {path for path, *_ in server.asked}


@pytest.mark.parametrize(
    ("time", "kind", "wind"), [(None, "hourly", (4.0, 180)), ("now", "forecast", (8.94, 45))]
)
def test_a_plan_from_coordinates_alone(server, time, kind, wind):
    plan = geofire.plan(PLACE, settings=server.settings, time=time, runs=1, policy="none")
    used = plan["inputs"]["wind"]
    assert (used["kind"], used["speed_20ft_ms"], used["from_deg"]) == pytest.approx(
        (kind, *wind), abs=0.01
    )
    assert "duty@" not in json.dumps(plan)


@pytest.mark.parametrize("fault", ["cut", "short", "page", "busy"])
def test_a_bad_zip_is_fetched_again_and_never_cached(server, tmp_path, fault):
    good = server.replies[ZIP][0]
    bad, cause = {
        "cut": (("cut", good[1]), "cut off"),
        "short": ((200, good[1][:999]), "cut off"),
        "page": ((200, WEB_PAGE), "web page"),
        "busy": ((503, b""), "HTTP 503"),
    }[fault]
    server.replies[ZIP] = [bad] * 5 + [good]
    with pytest.raises(geofire.GeofireError, match=f"{cause}.*by hand"):
        ingest(server)
    assert not [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]
    assert ingest(server).fuel_model.notnull().all()


@pytest.mark.parametrize(
    ("path", "reply", "changes", "cause"),
    [
        (
            SUBMIT,
            (400, {"message": [{"parameter": "Email", "message": "Required"}], "success": False}),
            {},
            "Email Required",
        ),
        (SUBMIT, (200, WEB_PAGE), {}, "web page"),
        (SUBMIT, ("hang", b""), {"timeout_s": 0.2, "retries": 0}, "timed out"),
        (STATUS, (500, {"message": "JobId not found.", "success": False}), {}, "JobId not found"),
        (
            STATUS,
            (
                200,
                {
                    "status": "Failed",
                    "messages": [{"type": "esriJobMessageTypeError", "description": "Bad layer"}],
                },
            ),
            {},
            "Bad layer",
        ),
        (STATUS, (200, {"status": "Executing"}), {"patience_s": 0.1}, "not done after"),
        (SUBMIT, (200, {}), {"email": ""}, "--email"),
    ],
)
def test_each_failure_names_its_cause_and_what_to_download_by_hand(
    server, path, reply, changes, cause
):
    server.replies[path] = [reply]
    with pytest.raises(geofire.GeofireError, match=f"{cause}.*LF2024_FBFM40.*by hand"):
        ingest(server, **changes)


def test_retries_back_off(server, monkeypatch):
    waits = []
    monkeypatch.setattr(time, "sleep", waits.append)
    server.replies[SUBMIT] = [(429, b"slow down")]
    with pytest.raises(geofire.GeofireError, match="429"):
        ingest(server, retries=3, backoff_s=1)
    assert waits == [1, 2, 4]


def test_no_network_and_no_coverage(server):
    with pytest.raises(geofire.GeofireError, match=r"outside LANDFIRE's coverage.*by hand"):
        ingest(server, (48.8, 2.3))
    with pytest.raises(geofire.GeofireError, match="West is negative"):
        ingest(server, (41.73, 122.53))
    server.shutdown()
    server.server_close()
    with pytest.raises(geofire.GeofireError, match=r"could not be reached.*by hand"):
        ingest(server)


def test_the_region_survives_a_failed_wind_download(server):
    del server.replies[HISTORY]
    with pytest.warns(geofire.GeofireWarning, match="no wind record.*by hand"):
        assert "wind_speed" not in ingest(server)


def test_recorded_replies(server, shared_data):
    recorded = json.loads(
        (shared_data / "landscapes" / "lfps-replies" / "status-24eb09.json").read_text()
    )
    server.replies[STATUS] = [(200, recorded | {"outputFile": server.url + ZIP})]
    server.replies[ZIP] = [
        (200, (shared_data / "landscapes" / "boulder-lfps-zips" / "vsiTest.zip").read_bytes())
    ]
    server.replies["/nws/points/40.15,-105.32"] = server.replies["/nws/points/41.73,-122.53"]
    server.replies["/hourly"] = [
        (200, (shared_data / "wind" / "nws_api" / "hourly_BMX_32_69.json").read_bytes())
    ]
    with pytest.warns(geofire.GeofireWarning, match="stale|far away"):
        made = geofire.ingest(
            center="40.15, -105.32", fuel_map="100=99", wind="now", settings=server.settings
        )
    assert made.sizes["wind_time"] == 156
    assert 1590 <= float(made.elevation.min()) < float(made.elevation.max()) <= 2619
    with pytest.raises(geofire.GeofireError, match="does not cover"):
        geofire.plan("40.15, -105.32", region=made)


@pytest.mark.parametrize(("in_seconds", "is_a_date"), [(7, False), (30, True)])
def test_a_retry_waits_as_long_as_the_server_asks(server, monkeypatch, in_seconds, is_a_date):
    waits = []
    monkeypatch.setattr("data_ingest.services.client.time.sleep", waits.append)
    then = format_datetime(datetime.now(UTC) + timedelta(seconds=in_seconds), usegmt=True)
    server.replies[SUBMIT].insert(0, (429, b"", then if is_a_date else str(in_seconds)))
    geofire.ingest(center=PLACE, size="1km", settings=server.settings)
    assert waits[0] == pytest.approx(in_seconds, abs=5 * is_a_date)


def test_a_wait_of_an_hour_is_told_and_not_sat_out(server):
    server.replies[SUBMIT] = [(503, b"", "3600")]
    with pytest.raises(geofire.GeofireError, match="asks for a wait of 3,600 s"):
        geofire.ingest(center=PLACE, size="1km", settings=server.settings)
    assert len(server.asked) == 1
