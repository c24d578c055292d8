"""`geofire.serve`"""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from geofire.api.boundary import public
from geofire.api.demo import ingest_sample
from geofire.incident.dispatching import settled_on
from geofire.incident.region import open_region_grid
from geofire.incident.settings_file import SettingsInput, load_settings
from geofire.incident.values import FilePath, as_count, as_path, as_runs, as_units
from geofire.web.server import listening_socket, run_server
from geofire.web.server_state import ServerState
from geofire.web.standing_choices import StandingChoices

_LAST_PORT = 65_535


@public
def serve(
    *,
    region: FilePath | None = None,
    dir: FilePath = "missions",
    host: str = "127.0.0.1",
    port: int | str | None = None,
    no_browser: bool = False,
    fleet: SettingsInput = None,
    dispatch: str | None = None,
    settings: SettingsInput = None,
    survey: FilePath | None = None,
    runs: int | str = 100,
    units: str = "us",
    on_ready: Callable[[str], None] = print,
) -> None:
    """Serve the page on which to plan a mission and run it live, until Ctrl-C.

    Parameters
    ----------
    region : path, optional
        A region file from `ingest`. By default the synthetic sample.
    dir : path
        Where missions are kept, each in a folder of its own.
    host : str
        The address to listen on. Any but loopback lets other machines in, unencrypted.
    port : int, optional
        0 takes a free one. By default 8150, or a free one if that is taken.
    no_browser : bool
        Do not open the page.
    fleet, settings : path or mapping, optional
        TOML files, or their content: the aircraft and crews to tick from, and what overrides the
        preset.
    dispatch : {"low", "medium", "high", "auto"}, optional
        The run card that the page begins with. With stations and no `fleet`, it is the day's.
    survey : path, optional
        A folder from `survey`. Its starts are shown on the map, and a click on one plans it.
    runs : int
        How many fires an outlook simulates.
    units : {"us", "metric"}
        What people see.
    on_ready : callable
        Called with the page's address, which holds the token, once it answers.

    Returns
    -------
    None
        When it is interrupted. Every report that it acknowledged is on disk.

    Raises
    ------
    GeofireError
        If an option or a file cannot be used, `dir` cannot be written, or the port is taken.

    Warns
    -----
    GeofireWarning
        If `host` is not loopback.
    """
    chosen = load_settings(settings, fleet=fleet, dispatch=dispatch)
    number = None if port is None else as_count("--port", port, 0, _LAST_PORT)
    with (
        listening_socket(host, number) as listener,
        TemporaryDirectory(prefix="geofire-", ignore_cleanup_errors=True) as scratch,
    ):
        path = Path(scratch, "sample.nc") if region is None else as_path(region).absolute()
        surveyed = None if survey is None else as_path(survey)
        choices = StandingChoices(
            path, as_path(dir), chosen, as_runs(runs), as_units(units), surveyed
        )
        if region is None:
            ingest_sample(path)
        with open_region_grid(path) as grid:
            choices = replace(choices, settings=settled_on(grid, chosen))
        with ServerState(choices, Path(scratch)) as server_state:
            run_server(server_state, listener, host, on_ready, opens_browser=not no_browser)
