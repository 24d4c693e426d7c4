"""Puts the routes together, with the probes and the pages for what goes wrong."""

from pathlib import Path

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, PlainTextResponse, RedirectResponse
from fastapi.staticfiles import StaticFiles
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from starlette.exceptions import HTTPException

import thapal
from thapal.desk.desk import Desk
from thapal.desk.store import StoreUnavailable
from thapal.desk.web import keying, logins, supervising
from thapal.desk.web.guards import NotLoggedIn, Shield, TheDesk
from thapal.desk.web.templating import page

_probes = APIRouter()


def make_app(desk: Desk) -> FastAPI:
    app = FastAPI(openapi_url=None)
    app.state.desk = desk
    for router in (keying.router, supervising.router, logins.router, _probes):
        app.include_router(router)
    app.mount("/static/fonts", StaticFiles(directory=Path(thapal.__file__).parent / "data" / "fonts"))
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    for kind in (HTTPException, RequestValidationError, NotLoggedIn, StoreUnavailable):
        app.add_exception_handler(kind, _explain)
    app.add_middleware(Shield)
    return app


@_probes.api_route("/healthz", methods=["GET", "HEAD"])
async def healthz() -> Response:
    return PlainTextResponse("ok\n")


@_probes.api_route("/readyz", methods=["GET", "HEAD"])
async def readyz(desk: TheDesk) -> Response:
    troubles = desk.troubles()
    return PlainTextResponse("\n".join(troubles or ["ready"]) + "\n", 503 if troubles else 200)


@_probes.get("/metrics")
async def metrics(desk: TheDesk) -> Response:
    desk.metrics.ready.set(not desk.troubles())
    return Response(generate_latest(desk.metrics.registry), media_type=CONTENT_TYPE_LATEST)


async def _explain(request: Request, error: Exception) -> Response:
    is_script = request.url.path.startswith("/api/")
    match error:
        case NotLoggedIn() if not is_script:
            return RedirectResponse("/login", 303)
        case NotLoggedIn():
            status, problem = 401, "Log in again."
        case HTTPException():
            status, problem = error.status_code, error.detail
        case RequestValidationError():
            first = error.errors()[0]
            status, problem = 422, f"{first['loc'][-1]}: {first['msg']}"
        case _:
            status, problem = 503, "The desk cannot reach its database. Nothing is lost; try again soon."
    if is_script:
        return JSONResponse({"problem": problem}, status)
    return page(request, "problem", status, problem=problem)
