"""Every address that the page has. Only /stop does anything."""

import math
from collections.abc import Awaitable, Callable
from importlib.resources import files
from pathlib import PurePath
from typing import cast

from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from ..i18n import LANGUAGES, Failure, InputError, language, msg, speaking, tr
from ..i18n.units import Units
from ..store.jobfile import Extent, JobFile
from .commands import Checker, Printer
from .reader import Busy, Reader, State
from .rig import RigLink
from .views import pile, site
from .views.scene import Json, Scene
from .views.words import words

Handler = Callable[[Request], Awaitable[Response]]
MEDIA = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
MOST_OFFSET = 10**9


class Routes:
    def __init__(self, reader: Reader, units: Units, rig: RigLink | None) -> None:
        self._reader, self._units, self._rig = reader, units, rig
        self._printer, self._checker = Printer(reader.path), Checker(reader.path)
        views: dict[str, Callable[[Scene, Request], Json]] = {
            "site": lambda scene, request: site.overview(scene, _window(request)),
            "piles": lambda scene, request: site.listing(
                scene, _text(request, "q"), _text(request, "status"), _offset(request)
            ),
            "progress": lambda scene, request: site.progress(scene, _offset(request)),
            "pile": lambda scene, request: pile.sheet(scene, _text(request, "id")),
        }
        routes = [
            *_static_routes(),
            *(_route(f"/view/{name}", self._view(make)) for name, make in views.items()),
            _route("/words", self._words),
            _route("/pdf", self._pdf),
            *(_rig_routes(rig) if rig else ()),
        ]
        self.app = Starlette(routes=routes)

    async def _words(self, _: Request) -> Response:
        return JSONResponse({"lang": language(), "live": bool(self._rig), "words": words()})

    def _view(self, make: Callable[[Scene, Request], Json]) -> Handler:
        async def answer(request: Request) -> Response:
            """Nothing, if the page already shows this state of the job."""
            frame = self._rig and self._rig.frame
            working = frame.working if frame else None
            units = (frame and frame.units) or self._units

            def work(job: JobFile, state: State) -> tuple[State, Json | None]:
                checked = self._checker.found(state)
                version = f"{state.change}.{hash((checked, working, units))}"
                if version == _text(request, "since"):
                    return state, None
                scene = Scene(job, units, checked, working)
                return state, {"version": version, **scene.heading(), **make(scene, request)}

            state, view = await self._reader.read(work)
            self._checker.keep_up(state)
            return JSONResponse(view) if view else Response(status_code=204)

        return answer

    async def _pdf(self, request: Request) -> Response:
        name = _text(request, "id")
        await self._reader.read(lambda job, _: job.position(name))
        units = (self._rig and self._rig.frame.units) or self._units
        return Response(await self._printer.pdf(name, units), media_type="application/pdf")


def _rig_routes(rig: RigLink) -> list[Route]:
    async def gauges(_: Request) -> Response:
        return JSONResponse(rig.gauges())

    async def stop(request: Request) -> Response:
        await rig.stop(request.client.host if request.client else "")
        return JSONResponse({"stopped": True})

    return [_route("/gauges", gauges), _route("/stop", stop, "POST")]


def _static_routes() -> list[Route]:
    def route(name: str, content: bytes) -> Route:
        async def answer(_: Request) -> Response:
            return Response(content, media_type=MEDIA[PurePath(name).suffix])

        return Route("/" + name.removeprefix("index.html"), answer)

    found = (files(__package__) / "static").iterdir()
    return [route(file.name, file.read_bytes()) for file in found]


def _route(path: str, handler: Handler, method: str = "GET") -> Route:
    """Answers in the language asked for, and a failure with its cause."""

    async def answer(request: Request) -> Response:
        asked = _text(request, "lang")
        with speaking(asked if asked in LANGUAGES else language()):
            try:
                return await handler(request)
            except Failure as error:
                code = 400 if isinstance(error, InputError) else 500
                code = 503 if isinstance(error, Busy) else code
                return JSONResponse({"problem": str(error)}, code)
            except Exception as error:
                cause = f"{type(error).__name__}: {error}"
                return JSONResponse({"problem": tr("pilelog failed: {cause}", cause=cause)}, 500)

    return Route(path, answer, methods=[method])


def _text(request: Request, key: str) -> str:
    return request.query_params.get(key, "")


def _offset(request: Request) -> int:
    (offset,) = _numbers(request, "from", 1) or (0,)
    return int(min(max(offset, 0), MOST_OFFSET))


def _window(request: Request) -> Extent | None:
    return cast(Extent | None, _numbers(request, "window", 4))


def _numbers(request: Request, key: str, count: int) -> tuple[float, ...] | None:
    if not (text := _text(request, key)):
        return None
    try:
        numbers = tuple(map(float, text.split(",")))
    except ValueError:
        numbers = ()
    if len(numbers) != count or not all(map(math.isfinite, numbers)):
        raise InputError(msg("The address has a wrong value for “{key}”.", key=key))
    return numbers
