import pytest
from playwright.sync_api import expect

from served import PATIENCE_S, Server


@pytest.fixture
def start_server(tmp_path):
    started = []

    def start(*words, **more):
        started.append(Server(tmp_path, *words, **more))
        return started[-1]

    yield start
    for each in started:
        if each.process.poll() is None:
            each.stop()


@pytest.fixture
def open_tab(browser):
    """`page.problems` gathers errors, and requests to any other server."""
    expect.set_options(timeout=1000 * PATIENCE_S)

    def open_one(server, size=(1440, 900), *, by_touch=False, beside=None):
        viewport = dict(zip(("width", "height"), size, strict=True))
        # With no GPU, the moving progress bar would take a core from the planner.
        screen = {"viewport": viewport, "has_touch": by_touch, "reduced_motion": "reduce"}
        own = beside.context if beside else browser.new_context(**screen)
        page = own.new_page()
        page.set_default_timeout(1000 * PATIENCE_S)
        page.problems = problems = []
        page.on("pageerror", lambda error: problems.append(error.stack))
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        ours = (server.origin, "blob:", "data:")
        page.on("request", lambda sent: sent.url.startswith(ours) or problems.append(sent.url))
        page.goto(server.address)
        return page

    return open_one
