import socket
import webbrowser
from types import SimpleNamespace

import pytest

import geofire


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
