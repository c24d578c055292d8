"""Begins a mission or a drill from the page's form."""

from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from pydantic import BaseModel

from geofire.errors import collected_notes
from geofire.incident.options import AirOptions, WeatherOptions
from geofire.incident.region import RegionGrid
from geofire.incident.values import as_time
from geofire.live.drill import begun_drill
from geofire.live.journal.journal_file import open_journal
from geofire.live.start import StartOptions, start_mission
from geofire.position import Position
from geofire.settings.model import Settings
from geofire.web.mission_store import MissionStore
from geofire.web.mission_watch import MissionWatch
from geofire.web.plan_form import PlanForm, ReportedSmoke, checked_smoke, refusal_of_setup
from geofire.web.refusal import BAD_INPUT
from geofire.web.standing_choices import StandingChoices


class NewMission(BaseModel, extra="forbid", str_max_length=200):
    form: PlanForm
    key: str  # A request that is sent twice begins one mission.
    is_practice: bool = False


def begin_mission(
    asked: NewMission, choices: StandingChoices, region: RegionGrid, store: MissionStore
) -> str:
    """Its name."""
    with TemporaryDirectory() as scratch, collected_notes():  # Its orders hold them too.
        form = asked.form
        smoke = checked_smoke(form, choices, region, Path(scratch), in_daylight=asked.is_practice)
        when = f"{as_time('now', smoke.position):%Y-%m-%d %H%M}"
        name = form.name if any(map(str.isalnum, form.name)) else when
        folder = store.new_folder("practice" * asked.is_practice, name)
        hidden_fire = len(store.listed()) if asked.is_practice else None
        try:
            _start(folder, smoke, choices, hidden_fire)
        except BAD_INPUT as error:
            raise refusal_of_setup(error) from error
    return folder.name


def trial_smoke(position: Position, settings: Settings) -> ReportedSmoke:
    """A short fire that loads the engine before anyone is waiting for it."""
    weather = WeatherOptions(wind="5 mph from W", time=as_time(None, position))
    return ReportedSmoke(position, weather, AirOptions(), settings.with_scenario(steps=3))


def try_the_engine(smoke: ReportedSmoke, choices: StandingChoices, scratch: Path) -> None:
    with collected_notes(), suppress(*BAD_INPUT):
        _start(scratch / "drill", smoke, choices, hidden_fire=0)
        watch = MissionWatch(scratch / "drill")
        watch.skip_ahead()
        watch.keep_up()


def _start(
    folder: Path, smoke: ReportedSmoke, choices: StandingChoices, hidden_fire: int | None
) -> None:
    options = StartOptions(
        at=smoke.position,
        perimeter=None,
        firms=None,
        region=choices.region,
        weather=smoke.weather,
        air=smoke.air,
        policy=None,
        seed=0,
        units=choices.units,
    )
    start_mission(folder, options, smoke.settings, overwrite=False)
    if hidden_fire is not None:
        with open_journal(folder) as journal:
            begun_drill(journal, hidden_fire, None)
