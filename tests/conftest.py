import fcntl
import os
import shutil
import socket
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest
from hypothesis import settings

import geofire
from builders import EVERY_KIND, QUICK_ENSEMBLE, field, flown, scenario
from geofire.cli.main import main
from geofire.own_process import tune_process
from geofire.settings.model import FIELD
from served import Server

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")
tune_process()
os.environ["OGR_SQLITE_SYNCHRONOUS"] = "OFF"  # No GeoPackage here has to outlast a power cut.


@pytest.hookimpl(tryfirst=True)
def pytest_runtestloop(session):
    """Compile the kernels once, while the workers collect, or each would do it for itself."""
    if session.config.getoption("numprocesses", None):
        flown(field(scenario={"steps": 3}, fleet=EVERY_KIND))
        for policy in ("ie-dla+cfa-dla", "ensemble"):
            flown(scenario(scenario={"steps": 2}), policy)


def pytest_collection_modifyitems(items):
    """The longest go first, so that neither worker is left waiting at the end."""
    longest = ("test_journeys.py", "test_docs.py", "test_interface.py", "test_packaging.py")
    items.sort(key=lambda item: item.path.name not in longest)


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    """No test may look up any host but this one."""
    look_up = socket.getaddrinfo

    def guarded(host, *more, **options):
        if host not in (None, "127.0.0.1", "localhost", "::1"):
            pytest.fail(f"a test tried to reach {host}")
        return look_up(host, *more, **options)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.delenv("GEOFIRE_EMAIL", raising=False)


@pytest.fixture(scope="session", autouse=True)
def one_reinforced_fire():
    """Most short missions are lost, and the larger fleets would take most of each plan's time."""
    with mock.patch("geofire.simulation.reinforcements._MOST_RUNS", 1):
        yield


@pytest.fixture(scope="session", autouse=True)
def belief_cache(tmp_path_factory):
    """Where live missions keep their past beliefs, in place of the user's cache."""
    folder = tmp_path_factory.mktemp("beliefs")
    with mock.patch("geofire.live.replay.belief_cache._root", return_value=folder):
        yield folder


def _absent(reason):
    if os.environ.get("CI"):
        pytest.fail(f"CI must not skip: {reason}")
    pytest.skip(reason)


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real landscapes, wind records and reference tables."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        _absent("the real data in ../shared is absent")
    return folder


@pytest.fixture(scope="session")
def shared_cases(shared_data):
    """The folder of small inputs that are easy to misread."""
    return shared_data.with_name("cases")


@pytest.fixture(scope="session")
def chromium():
    """The path of the browser. Its headless shell starts sooner."""
    found = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    return found or _absent("chromium is not on PATH")


@pytest.fixture(scope="session")
def gdal_translate():
    """The path of one that reads PDF, as the GDAL of rasterio cannot."""
    return shutil.which("gdal_translate") or _absent("gdal_translate is not on PATH")


@pytest.fixture(scope="session")
def demo_folder(tmp_path_factory):
    """The demo's region and plan, with fewer runs. Tests must not change it."""
    run = tmp_path_factory.getbasetemp()
    folder = (run.parent if "PYTEST_XDIST_WORKER" in os.environ else run) / "demo"
    with folder.with_suffix(".lock").open("w") as lock, mock.patch("geofire.api.demo._RUNS", 6):
        fcntl.flock(lock, fcntl.LOCK_EX)  # The first worker to come makes it for both.
        if not (folder / "plan.json").exists():
            geofire.demo(out=folder)
    return folder


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One on the synthetic sample, for tests that leave it running."""
    started = Server(tmp_path_factory.mktemp("served"))
    yield started
    assert started.stop() == 0


@pytest.fixture
def small_ensemble(monkeypatch):
    """By default, for tests of what a command does and not of how well it plans."""
    monkeypatch.setitem(FIELD, "ensemble", QUICK_ENSEMBLE)


@pytest.fixture
def command(capsys):
    """Run the command line in this process."""

    def run(*words):
        with pytest.raises(SystemExit) as stop:
            main([str(word) for word in words])
        printed = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code, out=printed.out, err=printed.err)

    return run


@pytest.fixture(scope="module")
def module_browser(chromium):
    """One for the whole session would keep a thread, and so rule out forked workers."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])


@pytest.fixture
def browser(module_browser):
    """Chromium, with none of an earlier test's tabs or storage."""
    yield module_browser
    for context in module_browser.contexts:
        context.close()


@pytest.fixture
def open_page(browser):
    """Open a file in Chromium with the network off. `page.problems` gathers errors and requests."""

    def open_file(path, width=1400, height=900):
        page = browser.new_page(viewport={"width": width, "height": height}, offline=True)
        page.problems = problems = []
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        page.on("request", lambda sent: sent.url.startswith("http") and problems.append(sent.url))
        page.goto(path.as_uri())
        return page

    return open_file
