"""All that the server holds: the region, the one plan, and the missions that pages watch."""

import asyncio
import shutil
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from tempfile import mkdtemp
from typing import Any, Self, TypeVar

from geofire.incident.region import open_region_grid
from geofire.live.readers.clock import is_now
from geofire.web import plan_host
from geofire.web.mission_store import MissionStore
from geofire.web.mission_watch import MissionWatch
from geofire.web.new_mission import NewMission, begin_mission, trial_smoke, try_the_engine
from geofire.web.plan_form import PlanForm, checked_smoke
from geofire.web.plan_job import PlanJob
from geofire.web.planner import Planner
from geofire.web.refusal import about
from geofire.web.region_view import region_view, somewhere_to_burn
from geofire.web.report_files import Upload
from geofire.web.report_form import ReportForm, take_report
from geofire.web.standing_choices import StandingChoices
from maps.web.ground_tiles import GroundTiles

Result = TypeVar("Result")

_LOOKS_EVERY_S = 0.15  # at a watched mission's journal and clock
_USUAL_WAIT_S = 1.5


class ServerState:
    """Missions and exports have one thread, as netCDF and GDAL are not safe on several."""

    def __init__(self, choices: StandingChoices, scratch: Path) -> None:
        self.choices = choices
        self.store = MissionStore(choices.missions)
        self.version = scratch.name  # It differs from start to start.
        self.last_begun: str | None = None
        self._scratch = scratch
        self._watches: dict[str, MissionWatch] = {}
        self._begun: dict[str, str] = {}  # by the key of the request
        self._looks: dict[str, tuple[float, Future[None]]] = {}
        self._reports_waiting = 0
        self._is_loaded = False

    def __enter__(self) -> Self:
        # HDF5 can crash on a file that stays open while it is opened and closed again.
        with open_region_grid(self.choices.region) as self._region:
            self.region_view = region_view(self._region, self.choices)
            self.ground = GroundTiles(self._region.dataset)
            self._trial = trial_smoke(somewhere_to_burn(self._region), self.choices.settings)
        (self._scratch / plan_host.TRIAL).mkdir()
        job = PlanJob(self._trial, replace(self.choices, runs=1))
        job.leave_in(self._scratch / plan_host.TRIAL)
        self.planner = Planner(self._scratch)
        self._engine = ThreadPoolExecutor(1)
        return self

    def __exit__(self, *_: object) -> None:
        self._engine.shutdown(cancel_futures=True)
        self.planner.close()

    async def on_the_engine(self, work: Callable[[], Result]) -> Result:
        with about(None):
            return await asyncio.wrap_future(self._engine.submit(work))

    def begin_plan(self, form: PlanForm) -> str:
        folder = Path(mkdtemp(prefix="plan-", dir=self._scratch))
        try:
            smoke = checked_smoke(form, self.choices, self._region, folder)
        except BaseException:
            shutil.rmtree(folder)
            raise
        PlanJob(smoke, self.choices).leave_in(folder)
        self.planner.begin(form, folder)
        return folder.name

    async def go_live(self, asked: NewMission) -> str:
        def begin() -> str:
            if asked.key not in self._begun:
                name = begin_mission(asked, self.choices, self._region, self.store)
                self._watches[name] = watch = MissionWatch(self.store.folder / name)
                watch.set_clock(is_running=True)
                if watch.shown:
                    self.planner.follow(asked.form, name, watch.shown.stored.words.start)
                self._begun[asked.key] = self.last_begun = name
            return self._begun[asked.key]

        return await self.on_the_engine(begin)

    def watch(self, name: str) -> MissionWatch:
        return self._watches.setdefault(name, MissionWatch(self.store.folder_of(name)))

    def keep_up(self, watch: MissionWatch | None) -> None:
        """Pages call it all the time. Orders that nobody could see are never given."""
        if not (self._is_loaded or self._watches) and self.planner.is_ready:
            self._is_loaded = True
            self._engine.submit(try_the_engine, self._trial, self.choices, self._scratch)
        if watch:
            at, look = self._looks.get(watch.folder.name, (0, None))
            if look is None or (look.done() and time.monotonic() > at + _LOOKS_EVERY_S):
                self._renew(watch)

    def is_behind(self, watch: MissionWatch) -> bool:
        """Whether news has been waiting for its orders for longer than usual."""
        at, look = self._looks.get(watch.folder.name, (0, None))
        return look is not None and not look.done() and time.monotonic() > at + _USUAL_WAIT_S

    async def report(
        self, watch: MissionWatch, form: ReportForm, uploads: Sequence[Upload]
    ) -> dict[str, Any]:
        clock = watch.clock
        if clock and not clock.is_real and is_now(form.time) and form.minute is None:
            form = form.model_copy(update={"time": None, "minute": str(clock.minute)})
        return await self.change(watch, lambda: take_report(watch.folder, form, uploads))

    async def change(self, watch: MissionWatch, work: Callable[[], Result]) -> Result:
        """New orders follow it."""
        self._reports_waiting += 1
        try:
            return await self.on_the_engine(work)
        finally:
            self._reports_waiting -= 1
            self._renew(watch)

    def _renew(self, watch: MissionWatch) -> None:
        def look() -> None:
            watch.keep_up(writes_files=False)
            if not self._reports_waiting:  # The files would be out of date at once.
                watch.keep_up()

        self._looks[watch.folder.name] = time.monotonic(), self._engine.submit(look)
