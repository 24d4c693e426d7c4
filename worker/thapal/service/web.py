"""The worker's HTTP port. Pages are made on the event loop, so an answer shows that the loop is alive."""

import asyncio
import contextlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from http import HTTPStatus

import structlog

from thapal.errors import SettingsError
from thapal.settings import Settings

log = structlog.get_logger()

REQUEST_SECONDS = 10


@dataclass(frozen=True)
class HttpResponse:
    body: bytes
    content_type: str = "text/plain; charset=utf-8"
    status: HTTPStatus = HTTPStatus.OK


Pages = Mapping[str, Callable[[], HttpResponse]]  # by path


async def serve_pages(pages: Pages, settings: Settings) -> asyncio.Server:
    listen = partial(asyncio.start_server, partial(_respond, pages), settings.metrics_host)
    try:
        server = await listen(settings.metrics_port)
    except OSError as error:
        if {"metrics_host", "metrics_port"} & settings.model_fields_set:
            raise SettingsError(
                f"cannot listen on {settings.metrics_host}:{settings.metrics_port} ({error.strerror}); "
                "choose another --metrics-port or --metrics-host"
            ) from None
        # A second worker on one machine should sort mail, not fail over a port that nobody asked for.
        log.warning("metrics_port_taken", port=settings.metrics_port)
        server = await listen(0)
    log.info("listening", host=settings.metrics_host, port=server.sockets[0].getsockname()[1])
    return server


async def _respond(pages: Pages, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    gone = (OSError, asyncio.IncompleteReadError, asyncio.LimitOverrunError, asyncio.CancelledError)
    with contextlib.closing(writer), contextlib.suppress(*gone):
        async with asyncio.timeout(REQUEST_SECONDS):
            method, _, rest = (await reader.readuntil(b"\r\n\r\n")).decode("latin-1").partition(" ")
            page = _page(pages, method, rest.partition(" ")[0].partition("?")[0])
            head = (
                f"HTTP/1.1 {page.status.value} {page.status.phrase}\r\n"
                f"Content-Type: {page.content_type}\r\nContent-Length: {len(page.body)}\r\n"
                "Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nConnection: close\r\n\r\n"
            )
            writer.write(head.encode() + (b"" if method == "HEAD" else page.body))
            await writer.drain()


def _page(pages: Pages, method: str, path: str) -> HttpResponse:
    if method not in ("GET", "HEAD"):
        return HttpResponse(b"only GET and HEAD\n", status=HTTPStatus.METHOD_NOT_ALLOWED)
    if path not in pages:
        return HttpResponse(f"try {', '.join(pages)}\n".encode(), status=HTTPStatus.NOT_FOUND)
    try:
        return pages[path]()
    except Exception:  # a broken page must not stop the mail
        log.exception("page_failed", path=path)
        return HttpResponse(b"see the log\n", status=HTTPStatus.INTERNAL_SERVER_ERROR)
