"""Runs the desk: its web server, its links to the broker, and its chores."""

import asyncio
import contextlib
import gc
import ipaddress
import signal
import socket
import ssl
from collections.abc import Callable, Iterator

import structlog
import uvicorn

from thapal.broker.lenient_headers import lenient_headers
from thapal.desk import chores, reloading
from thapal.desk.desk import Desk
from thapal.desk.keying.matching import Matcher
from thapal.desk.keying.pictures import Pictures
from thapal.desk.logins.accounts import list_users
from thapal.desk.metrics import DeskMetrics
from thapal.desk.queues.links import Links
from thapal.desk.store import open_store
from thapal.desk.web.app import make_app
from thapal.errors import SettingsError
from thapal.lexicon import Lexicon
from thapal.service.logs import configure_logs
from thapal.settings import Settings

log = structlog.get_logger()

STOP_SECONDS = 5  # for requests that are under way


def run_desk(settings: Settings, load_lexicon: Callable[[], Lexicon]) -> None:
    configure_logs(settings.log_level)
    for number in reloading.SIGNALS:
        signal.signal(number, signal.SIG_IGN)  # until there is something to reload
    matcher = Matcher(load_lexicon())
    with (
        contextlib.closing(open_store(settings.database)) as store,
        contextlib.closing(Pictures()) as pictures,
        _listen(settings) as listener,
        lenient_headers(),
    ):
        log.info("loaded", region=matcher.region, lexicon=matcher.version, database=store.name)
        if not list_users(store):
            log.warning("no_users", advice="run `thapal users add NAME --role supervisor`")
        desk = Desk(settings, store, matcher, pictures, DeskMetrics(matcher.region))
        asyncio.run(_serve(desk, listener, load_lexicon))


class _WebServer(uvicorn.Server):
    @contextlib.contextmanager
    def capture_signals(self) -> Iterator[None]:
        yield  # uvicorn's own would end the process by the signal, and not with status 0


async def _serve(desk: Desk, listener: socket.socket, load_lexicon: Callable[[], Lexicon]) -> None:
    links, web = Links(desk), _WebServer(_web_config(desk))
    desk.troubles = lambda: ([] if desk.backlog else ["the database does not answer"]) + links.troubles()
    for number in (signal.SIGTERM, signal.SIGINT):
        asyncio.get_running_loop().add_signal_handler(number, setattr, web, "should_exit", True)
    work = [*links.jobs(), *chores.jobs(desk, links.sender.has_work)]
    work.append(reloading.reload_on_signals(desk, load_lexicon, links.declare))
    jobs = [asyncio.ensure_future(job) for job in work]
    serving = asyncio.ensure_future(web.serve([listener]))
    desk.pictures.warm_up()
    gc.freeze()  # or each full collection would stop every request for a tenth of a second
    _announce(desk.settings, listener)
    try:
        ended, _ = await asyncio.wait([serving, *jobs], return_when=asyncio.FIRST_COMPLETED)
        for job in ended:
            job.result()
    finally:
        # Nothing needs finishing: all that was acknowledged or answered is in the store.
        web.should_exit = True
        await asyncio.wait([serving])
        for job in jobs:
            job.cancel()
        await links.close()
    log.info("stopped")


def _web_config(desk: Desk) -> uvicorn.Config:
    settings = desk.settings
    config = uvicorn.Config(
        make_app(desk),
        ssl_certfile=settings.https_cert,
        ssl_keyfile=settings.https_key,
        lifespan="off",
        ws="none",
        log_config=None,
        access_log=False,  # a search or a trace puts people's addresses in the URL
        server_header=False,
        timeout_graceful_shutdown=STOP_SECONDS,
    )
    try:
        config.load()
    except (OSError, ssl.SSLError) as error:
        raise SettingsError(
            f"cannot use the certificate {settings.https_cert} ({error.strerror}); "
            "it and its key must be PEM files"
        ) from None
    return config


def _listen(settings: Settings) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
        listener = socket.create_server((settings.host, settings.port), family=family)
    except OSError as error:
        raise SettingsError(
            f"cannot listen on {settings.host}:{settings.port} ({error.strerror}); "
            "choose another --port or --host"
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each answer waits 40 ms for an ACK
    return listener


def _announce(settings: Settings, listener: socket.socket) -> None:
    host, port = listener.getsockname()[:2]
    scheme = "https" if settings.https_cert else "http"
    log.info(
        "listening", host=host, port=port, url=f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}/"
    )
    if not settings.https_cert and not ipaddress.ip_address(host).is_loopback:
        log.warning(
            "not_encrypted", advice="give --https-cert and --https-key, or put an HTTPS proxy in front"
        )
