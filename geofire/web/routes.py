"""Every route. docs/serve.md lists them, and they are kept from release to release."""

import json
from functools import partial
from typing import Annotated, Any, Literal
from urllib.parse import quote

from pydantic import BaseModel, Field
from starlette.applications import Starlette
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from geofire.live.folder import TIMELINE
from geofire.web.downloads import Download, download_of
from geofire.web.mission_watch import MissionWatch
from geofire.web.new_mission import NewMission
from geofire.web.news import state_when_new
from geofire.web.page_files import page_files
from geofire.web.plan_form import PlanForm
from geofire.web.refusal import Refusal, about, filled_in, in_page_words
from geofire.web.report_files import Upload
from geofire.web.report_form import ReportForm, take_back_withdrawal
from geofire.web.server_state import ServerState
from geofire.web.uploads import MOST_FILES

_MOST_ZOOM = 22


class Action(BaseModel, extra="forbid"):
    do: Literal["run", "pause", "skip", "finish", "restore"]
    speed: Annotated[float, Field(ge=1, le=600)] | None = None
    report: int = 0


def routes_to(server_state: ServerState) -> Starlette:
    app = Starlette(
        routes=[
            Route("/", _page_file),
            Route("/v1/page/{name}", _page_file),
            Route("/v1/ground/{zoom:int}/{column:int}/{row:int}", _ground),
            Route("/v1/state", _state),
            Route("/v1/files/{format}", _download),
            Route("/v1/plan", _plan, methods=["POST"]),
            Route("/v1/missions", _go_live, methods=["POST"]),
            Route("/v1/missions/{mission}", _act, methods=["POST"]),
            Route("/v1/missions/{mission}/reports", _report, methods=["POST"]),
        ],
        exception_handlers=dict.fromkeys((Refusal, HTTPException, ClientDisconnect), _refused),
    )
    app.router.redirect_slashes = False
    app.state.server_state = server_state
    return app


def _server_state(request: Request) -> ServerState:
    server_state: ServerState = request.app.state.server_state
    return server_state


def _watch(request: Request) -> MissionWatch:
    return _server_state(request).watch(request.path_params["mission"])


def _watch_if_named(request: Request) -> MissionWatch | None:
    name = request.query_params.get("mission")
    return _server_state(request).watch(name) if name else None


async def _body(request: Request) -> Any:
    try:
        return json.loads(await request.body())
    except (ValueError, RecursionError) as error:
        raise Refusal("The request is not JSON. Send one JSON object.") from error


async def _refused(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        error = Refusal(f"{error.detail.rstrip('.')}. See docs/serve.md.", error.status_code)
    refusal = error if isinstance(error, Refusal) else Refusal("The request was cut off.")
    # A browser logs any other status as an error, which a slip in a form is not.
    is_for_a_form = request.headers.get("prefer") == "refusal-in-body"
    body = json.dumps(refusal.as_json())
    return Response(body, 200 if is_for_a_form else refusal.status, media_type="application/json")


async def _page_file(request: Request) -> Response:
    if not (found := page_files().get(request.path_params.get("name", "index.html"))):
        raise HTTPException(404)
    return Response(found[0], media_type=found[1])


def _ground(request: Request) -> Response:
    zoom, column, row = request.path_params.values()
    if zoom > _MOST_ZOOM or max(column, row) >= 2**zoom:
        raise HTTPException(404)
    watch = _watch_if_named(request)
    ground = (watch and watch.ground) or _server_state(request).ground
    return Response(ground.png(zoom, column, row), media_type="image/png")


async def _state(request: Request) -> Response:
    has = request.query_params.get("has", "").split()
    state = await state_when_new(_server_state(request), _watch_if_named(request), has)
    return Response(json.dumps(state), media_type="application/json")


async def _download(request: Request) -> Response:
    server_state = _server_state(request)
    watch = _watch_if_named(request)

    def export() -> Download:
        if watch is None:
            return download_of(server_state.planner.stored(), request.path_params["format"], [])
        if (watch.folder / TIMELINE).exists():  # A late report may have come since it was shown.
            watch.keep_up()
        if watch.shown is None or watch.problem:
            raise Refusal(watch.problem or "Open the mission on the page first.", 409)
        return download_of(watch.shown.stored, request.path_params["format"], watch.shown.timeline)

    name, content, notes = await server_state.on_the_engine(export)
    headers = {
        "Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}",
        "X-Geofire-Notes": json.dumps([*map(in_page_words, notes)]),
    }
    return Response(content, media_type="application/octet-stream", headers=headers)


async def _plan(request: Request) -> Response:
    form = filled_in(PlanForm, await _body(request))
    with about(None):
        return JSONResponse({"id": _server_state(request).begin_plan(form)})


async def _go_live(request: Request) -> Response:
    asked = filled_in(NewMission, await _body(request))
    return JSONResponse({"mission": await _server_state(request).go_live(asked)})


async def _act(request: Request) -> Response:
    watch = _watch(request)
    action = filled_in(Action, await _body(request))
    speed = {"speed": action.speed} if action.speed else {}
    work: dict[str, Any] = {
        "run": partial(watch.set_clock, is_running=True, **speed),
        "pause": partial(watch.set_clock, is_running=False, **speed),
        "skip": watch.skip_ahead,
        "finish": watch.finish,
        "restore": partial(take_back_withdrawal, watch.folder, action.report),
    }
    await _server_state(request).change(watch, work[action.do])
    return JSONResponse({})


async def _report(request: Request) -> Response:
    watch = _watch(request)
    if not request.headers.get("content-type", "").startswith("multipart/form-data"):
        form = filled_in(ReportForm, await _body(request))
        return JSONResponse(await _server_state(request).report(watch, form, []))
    with about(None):  # Large uploads wait in temporary files.
        async with request.form(max_files=MOST_FILES) as parts:
            uploads = []
            texts: dict[str, list[str]] = {}
            for field, part in parts.multi_items():
                if isinstance(part, UploadFile):
                    uploads.append(Upload(field, part.filename or "", part.file))
                else:
                    texts.setdefault(field, []).append(part)
            given = {field: each if len(each) > 1 else each[0] for field, each in texts.items()}
            form = filled_in(ReportForm, given)
            return JSONResponse(await _server_state(request).report(watch, form, uploads))
