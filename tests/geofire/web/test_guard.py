import http.client
import re
import socket
from contextlib import closing
from http.cookies import SimpleCookie

import pytest
import requests

import geofire
from geofire.web.routes import routes_to
from served import FORM

ROUTES = [
    (method, re.sub(r"\{.*?\}", "1", route.path))
    for route in routes_to(None).routes
    for method in route.methods - {"HEAD"}
]


@pytest.fixture(scope="module")
def mission(server):
    return server.go_live("guarded")


def cookie_of(server):
    return {"Cookie": f"geofire-{server.port}={server.token}"}


def test_it_prints_one_address_on_loopback_and_says_that_the_ground_is_synthetic(server):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{32}", server.address)
    assert "synthetic" in server.said
    assert "Warning" not in server.said
    with pytest.raises(ConnectionRefusedError), socket.socket() as other:
        other.connect(("127.0.0.2", server.port))  # One that listened everywhere would answer.


def test_every_route_is_versioned_and_in_the_manual(request):
    manual = (request.config.rootpath / "docs" / "serve.md").read_text("utf-8")
    listed = {re.sub(r"/[A-Z]+", "/1", each) for each in re.findall(r"/v1/[\w/]+(?=`)", manual)}
    assert {path for _, path in ROUTES} == listed | {"/"}


@pytest.mark.parametrize(("method", "path"), [*ROUTES, ("GET", "/nowhere")])
def test_no_route_answers_without_the_token(server, method, path):
    wrong = server.token[:-1]
    for headers in (
        {},
        {"Authorization": f"Bearer {wrong}"},
        {"Authorization": "Bearer é"},
        {"Cookie": f"geofire-{server.port}={wrong}; geofire-1={server.token}"},
    ):
        answer = server.ask(method, f"{path}?token={wrong}", headers)
        assert (answer.status_code, "Set-Cookie" in answer.headers) == (401, False)
    if path != "/":
        assert server.ask(method, f"{path}?token={server.token}", {}).status_code == 401


def test_the_address_sets_a_cookie_that_scripts_and_other_sites_do_not_get(server):
    answer = server.ask("GET", f"/?token={server.token}", {})
    (cookie,) = SimpleCookie(answer.headers["Set-Cookie"]).values()
    assert (cookie["httponly"], cookie["samesite"]) == (True, "Strict")
    assert server.ask("GET", "/v1/state", {"Cookie": f"{cookie.key}={cookie.value}"}).ok
    assert server.token not in answer.text + server.said


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("localhost:{}", 200),
        ("[::1]:{}", 200),
        ("evil.example:{}", 403),
        ("localhost.evil.example:{}", 403),
        ("127.0.0.1:{}@evil.example", 403),
        ("192.0.2.7:{}", 403),
        ("127.0.0.1:1", 403),
        ("127.0.0.1", 403),
    ],
)
def test_only_its_own_host_is_served(server, host, status):
    headers = cookie_of(server) | {"Host": host.format(server.port)}
    assert server.ask("GET", "/", headers).status_code == status


def test_a_write_with_the_cookie_must_come_from_the_page(server, mission):
    def status(**headers):
        body = '{"minute": 1, "wind": "7 mph from N"}'
        path = f"/v1/missions/{mission}/reports"
        answer = server.ask("POST", path, cookie_of(server) | headers, data=body)
        assert not any(name.lower().startswith("access-control") for name in answer.headers)
        return answer.status_code

    own = {"X-Geofire": "page"}
    before = len(server.reports(mission))
    for origin in ("http://evil.example", "null", "http://127.0.0.1:1", f"{server.origin}0"):
        assert status(Origin=origin, **own) == 403
        assert status(Origin=origin, Authorization=f"Bearer {server.token}") == 403
    assert status(**own) == status(Origin=server.origin) == 403
    assert len(server.reports(mission)) == before
    assert status(Origin=server.origin, **own) == 200
    assert len(server.reports(mission)) == before + 1


@pytest.mark.parametrize("path", ["/", "/v1/page/main.js", "/v1/ground/1/0/0", "/nowhere"])
def test_every_answer_has_the_strict_policy(server, path):
    for headers in ({}, cookie_of(server)):
        answer = server.ask("GET", path, headers).headers
        policy = dict(
            each.split(maxsplit=1) for each in answer["Content-Security-Policy"].split(";")
        )
        assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
        assert policy["script-src"] == "'self'"
        assert set(" ".join(policy.values()).split()) == {"'none'", "'self'", "data:"}
        assert answer["X-Content-Type-Options"] == "nosniff"
        assert answer["Referrer-Policy"] == "no-referrer"


def test_too_much_is_refused_whether_or_not_its_length_is_stated(server, mission):
    path = f"/v1/missions/{mission}/reports"
    with closing(http.client.HTTPConnection("127.0.0.1", server.port)) as connection:
        headers = {
            "Authorization": f"Bearer {server.token}",
            "Content-Type": "multipart/form-data; boundary=x",
            "Content-Length": str(256 * 2**20 + 1),
        }
        connection.request("POST", path, headers=headers)
        answer = connection.getresponse()
        assert (answer.status, b"limit of 256 MB" in answer.read()) == (413, True)
    unstated = server.ask("POST", path, data=iter([b" " * 2**20, b"{}"]))
    assert (unstated.status_code, "limit of 1 MB" in unstated.json()["error"]) == (413, True)
    many = server.report(mission, [("thermal", ("a.tif", b"")) for _ in range(501)], minute=1)
    assert (many.status_code, "500" in many.json()["error"]) == (400, True)


def test_no_text_is_taken_for_a_path_or_an_address(server, mission):
    """Each of these would be a good report, or a good plan, as an option of the command."""
    fire = server.folder / "fire.csv"
    fire.write_text("latitude,longitude\n41.73,-122.53\n")
    before = len(server.reports(mission))
    for field in ("fire", "looked", "line", "thermal", "drop", "wind", "launch"):
        for text in ("fire.csv", str(fire), f"{server.origin}/fire.csv"):
            assert server.report(mission, minute=2, **{field: text}).status_code == 400
    assert len(server.reports(mission)) == before
    (server.folder / "wind.csv").write_text("time,speed_mph,direction\n2025-08-15 15:00,5,270\n")
    for form in ({"wind": "wind.csv"}, {"wind": "now"}, {"no_fly": "fire.csv"}, {"region": "x"}):
        answer = server.ask("POST", "/v1/plan", json=FORM | form)
        assert (answer.status_code, answer.json()["field"]) == (400, *form)


def test_no_name_leads_out_of_its_folder(server, mission):
    assert server.go_live("../../out side") == "out-side"
    for path in ("page/..%2Fguard.py", "page/%2E%2E", "files/..%2Fjob.pickle", "state?mission=.."):
        status = server.ask("GET", f"/v1/{path}").status_code
        assert status in (404, 409), path
    assert server.report(f"..%2Fmissions%2F{mission}", minute=1).status_code == 404
    points = "latitude,longitude\n41.7301,-122.53\n"
    assert server.report(mission, {"fire": ("../../../out.csv", points)}, minute=1).ok
    assert server.reports(mission)[-1].source.startswith("out.csv ")
    assert list(server.folder.rglob("out.csv")) == []


def test_another_host_draws_a_warning_and_takes_numbers_but_no_strange_names(
    demo_folder, tmp_path, monkeypatch
):
    class PassesForAll(socket.socket):
        def getsockname(self):
            return "0.0.0.0", super().getsockname()[1]

    def on_loopback(address, family):
        assert address == ("0.0.0.0", 0)
        return PassesForAll(fileno=create(("127.0.0.1", 0)).detach())

    def visit(address):
        port = re.search(r":(\d+)/", address)[1]
        for host in ("192.0.2.7", "evil.example"):
            statuses.append(requests.get(address, headers={"Host": f"{host}:{port}"}).status_code)
        raise KeyboardInterrupt

    create = socket.create_server
    monkeypatch.setattr(socket, "create_server", on_loopback)
    statuses = []
    with pytest.warns(geofire.GeofireWarning, match="Nothing is encrypted"):
        geofire.serve(
            region=demo_folder / "region.nc", dir=tmp_path, host="0.0.0.0", port=0, on_ready=visit
        )
    assert statuses == [200, 403]
