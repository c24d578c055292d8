import resource
import signal
import socket
import webbrowser
from types import SimpleNamespace

import pytest

import geofire
from served import soon


def test_it_opens_the_browser_and_leaves_nothing_behind(demo_folder, tmp_path, monkeypatch):
    opened = []
    printed = []
    monkeypatch.setattr(webbrowser, "open", opened.append)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))

    def interrupt_once_open(_):
        if opened:
            raise KeyboardInterrupt

    monkeypatch.setattr("geofire.web.server.time", SimpleNamespace(sleep=interrupt_once_open))
    region = demo_folder / "region.nc"
    geofire.serve(region=region, dir=tmp_path / "new", port=0, on_ready=printed.append)
    assert opened == printed
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--region", "absent.nc"], "absent.nc"),
        (["--port", "70000"], "--port"),
        (["--port", "TAKEN"], "is taken"),
        (["--host", ""], "--host"),
        (["--dir", "file"], "is a file"),
        (["--dir", "ridge"], "one mission's folder"),
        (["--settings", "paper.toml"], "real aircraft"),
    ],
)
def test_a_bad_option_is_refused_before_it_serves(command, tmp_path, monkeypatch, words, said):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    (tmp_path / "ridge").mkdir()
    (tmp_path / "ridge" / "mission.sqlite").touch()
    (tmp_path / "paper.toml").write_text('preset = "paper"')
    with socket.create_server(("127.0.0.1", 0)) as taken:
        words = [taken.getsockname()[1] if word == "TAKEN" else word for word in words]
        done = command("serve", "--no-browser", "--port", 0, *words)
    assert (done.code, done.out) == (2, "")
    assert said in done.err


def test_an_upload_meets_a_full_disk_and_then_ctrl_c_with_no_traceback(start_server, monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")  # It could be cut short.
    server = start_server()
    name = server.go_live("cut")
    server.report(name, minute=1, battery=90)
    soon(lambda: list((server.missions / name).glob("flight-*")))
    usual = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (20_000, usual[1]))
    for size in (100_000, 3_000_000):  # The second waits in a temporary file.
        answer = server.report(name, {"fire": ("a.csv", b"0" * size)}, minute=1)
        assert (answer.status_code, "Free some space" in answer.json()["error"]) == (400, True)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, usual)
    with socket.create_connection(("127.0.0.1", server.port)) as upload:
        upload.sendall(
            f"POST /v1/missions/{name}/reports HTTP/1.1\r\nHost: 127.0.0.1:{server.port}\r\n"
            f"Authorization: Bearer {server.token}\r\nContent-Length: 9999\r\n"
            "Content-Type: multipart/form-data; boundary=b\r\n\r\n--b\r\n".encode()
        )
        server.state()
        assert server.stop(signal.SIGINT) == 0
        assert upload.recv(100).startswith(b"HTTP/1.1 503")
    assert len(server.reports(name)) == 1
