"""The server's side of `plan_host`: it asks for a plan, and reads how far that has got."""

import json
import os
import pickle
import subprocess
import sys
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from geofire.web import plan_host
from geofire.web.plan_form import PlanForm
from geofire.web.plan_job import VIEW, WHOLE_PLAN
from geofire.web.refusal import Refusal
from maps.store.stored_plan import StoredPlan

_MUCH_THE_SAME_TIME = timedelta(minutes=30)


class Planner:
    """There is one plan, which every tab shows."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self._folder: Path | None = None
        self._form: PlanForm | None = None
        self._view: tuple[str, dict[str, Any] | None] = "none", None  # with its version
        self._followers: dict[str, tuple[PlanForm, datetime]] = {}
        self._verdicts: dict[str, str] = {}
        self._host = self._started()

    @property
    def is_ready(self) -> bool:
        return (self._scratch / plan_host.READY).exists()

    def begin(self, form: PlanForm, folder: Path) -> None:
        """That of the job in `folder`, in place of any earlier."""
        self._folder, self._form = folder, form
        self._tell(folder.name)

    def look_after(self) -> None:
        self._tell("")

    @property
    def version(self) -> str:
        if not self._folder:
            return "none"
        with suppress(OSError):
            view = (self._folder / VIEW).stat()
            return f"{self._folder.name}-{view.st_mtime_ns}-{view.st_size}"
        return self._folder.name

    def view(self) -> dict[str, Any] | None:
        if self._folder and self._form and (version := self.version) != self._view[0]:
            view: dict[str, Any] = {"id": self._folder.name, "form": self._form.model_dump()}
            with suppress(OSError):
                view |= json.loads((self._folder / VIEW).read_bytes())
            self._view = version, view
        return self._view[1]

    def follow(self, form: PlanForm, mission: str, began: datetime) -> None:
        """That mission began from this form."""
        self._followers[mission] = form, began

    def verdict_for(self, mission: str) -> str:
        """That of the plan from which it began, as far as that got."""
        view = self.view() or {}
        if mission in self._followers and view.get("verdict"):
            form, began = self._followers[mission]
            # An empty start may have come to another time for each, as in practice at night.
            apart = abs(datetime.fromisoformat(view["began"]) - began)
            if form == self._form and apart < _MUCH_THE_SAME_TIME:
                self._verdicts[mission] = view["verdict"]
        return self._verdicts.get(mission, "")

    def stored(self) -> StoredPlan:
        if not (self._folder and (self._folder / WHOLE_PLAN).exists()):
            raise Refusal("The plan has no files until its outlook is done. Wait for that.", 409)
        stored: StoredPlan = pickle.loads((self._folder / WHOLE_PLAN).read_bytes())
        return stored

    def close(self) -> None:
        if not self.is_ready:  # It may be compiling, and reads nothing until that is done.
            self._host.kill()
        self._host.communicate()

    def _started(self) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", plan_host.__name__, str(self._scratch)],
            stdin=subprocess.PIPE,
            bufsize=0,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            # Ctrl-C is for the server. Windows needs the second of these, and the rest the first.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def _tell(self, line: str) -> None:
        if self._host.poll() is not None:
            (self._scratch / plan_host.READY).unlink(missing_ok=True)
            self._host = self._started()
            line = self._folder.name if self._folder else ""
        assert self._host.stdin is not None
        with suppress(OSError):
            self._host.stdin.write(f"{line}\n".encode())
