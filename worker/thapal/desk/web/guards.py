"""Who may ask for what. Only the login, the static files and the probes are open to all."""

import hmac
from typing import Annotated
from urllib.parse import parse_qsl

from fastapi import Depends, HTTPException, Request
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from thapal.desk.desk import Desk
from thapal.desk.logins.accounts import User, UserRole
from thapal.desk.logins.sessions import form_token, user_of

COOKIE = "thapal_session"
MAX_BODY_BYTES = 32 * 1024
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class NotLoggedIn(Exception):
    """A page leads to the login, and a request from a script gets 401."""


class Shield:
    """Refuses what another site sends and what is too large, and tells browsers to keep nothing."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                headers["Cache-Control"] = "no-cache" if scope["path"].startswith("/static/") else "no-store"
            await send(message)

        is_change = scope["type"] == "http" and scope["method"] not in ("GET", "HEAD")
        refusal = _refusal(Headers(scope=scope)) if is_change else None
        await (refusal or self._app)(scope, receive, send_with_headers)


def _refusal(headers: Headers) -> PlainTextResponse | None:
    if site := headers.get("sec-fetch-site"):
        is_foreign = site not in ("same-origin", "none")
    else:  # browsers send that header only over HTTPS, or to loopback
        is_foreign = "origin" in headers and headers["origin"].partition("://")[2] != headers.get("host")
    if is_foreign:
        return PlainTextResponse("This request came from another site.", 403)
    if "transfer-encoding" in headers or int(headers.get("content-length", 0)) > MAX_BODY_BYTES:
        return PlainTextResponse("This request is too large.", 413)
    return None


async def _desk(request: Request) -> Desk:
    desk: Desk = request.app.state.desk
    return desk


async def _form(request: Request) -> dict[str, str]:
    if not request.headers.get("content-type", "").startswith("application/x-www-form-urlencoded"):
        return {}
    return dict(parse_qsl((await request.body()).decode(errors="replace")))


TheDesk = Annotated[Desk, Depends(_desk)]
Form = Annotated[dict[str, str], Depends(_form)]


def _user(request: Request, desk: TheDesk, form: Form) -> User:
    token = request.cookies.get(COOKIE, "")
    if not token or not (user := user_of(desk.store, token)):
        raise NotLoggedIn
    request.state.user, request.state.form_token = user, form_token(token)
    if request.method not in ("GET", "HEAD"):
        sent = request.headers.get("x-form-token") or form.get("form_token", "")
        if not hmac.compare_digest(sent.encode(), request.state.form_token.encode()):
            raise HTTPException(403, "This page is from an earlier login. Load it again.")
    return user


LoggedIn = Annotated[User, Depends(_user)]


async def _supervisor(user: LoggedIn) -> User:
    if user.role is not UserRole.SUPERVISOR:
        raise HTTPException(403, "This page is for supervisors.")
    return user


Supervisor = Annotated[User, Depends(_supervisor)]
