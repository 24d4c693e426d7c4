"""The worker: starts its parts, reloads on SIGHUP, drains on SIGTERM."""

import asyncio
import contextlib
import gc
import signal
import time
from collections.abc import Coroutine
from dataclasses import replace
from http import HTTPStatus
from typing import Any

import structlog
from prometheus_client import generate_latest

from thapal.broker.endpoints import endpoints
from thapal.broker.reconnecting import ReconnectingConnection
from thapal.errors import SettingsError, ThapalError
from thapal.service.coalescing import CoalescingSelector
from thapal.service.context import WorkerContext
from thapal.service.journal import Journal
from thapal.service.logs import configure_logs
from thapal.service.metrics import Metrics
from thapal.service.pool.cpus import usable_cpus
from thapal.service.pool.generation import Generation, start_generation
from thapal.service.pool.protocol import READER, ReaderSpec
from thapal.service.pool.scheduler import ProcessPool
from thapal.service.queue_monitor import QueueMonitor
from thapal.service.region import Region
from thapal.service.replies import Replies
from thapal.service.status import StatusPage
from thapal.service.tap import Tap
from thapal.service.web import HttpResponse, Pages, serve_pages
from thapal.settings import Settings

log = structlog.get_logger()

_PROBLEMS_LOGGED = 20


def run_worker(settings: Settings, reader: str = READER) -> None:
    """Serves until SIGTERM or SIGINT. Raises only what a person must put right."""
    log_writer = configure_logs(settings.log_level)
    if settings.audit_share and not settings.journal:
        raise SettingsError("--audit-share sends its pieces through the journal; give --journal too")
    endpoints(settings)  # a wrong URL or certificate should not wait for the models to load
    worker = Worker(settings, reader)
    worker.metrics.count_dropped_log_lines(lambda: log_writer.dropped)
    try:
        worker.selector.run(worker.run())
    finally:
        log_writer.flush()  # an error's message must be the last line


class Worker:
    def __init__(self, settings: Settings, reader: str = READER) -> None:
        self.settings = settings
        self._spec = ReaderSpec(
            regions=settings.regions(),
            plans={region: settings.plan_for(region) for region in settings.regions()},
            max_loss=settings.max_reload_loss,
            engine=settings.engine,
            models=settings.model,
            max_error_rate=settings.max_error_rate,
            scan_timeout=settings.scan_timeout,
            reader=reader,
        )
        self.metrics = metrics = Metrics(self._spec.regions)
        self.regions: list[Region] = []
        # An alarm, or flow control, stops a whole connection, so each kind of traffic has its own.
        self._connections: list[ReconnectingConnection] = []
        scans, verdicts, replies = map(self._add_connection, ("scans", "verdicts", "replies"))
        self.selector = CoalescingSelector()
        self._pool = ProcessPool(settings.processes or usable_cpus(), metrics, self.selector.rest)
        tap = Tap(self._spec.regions, self._add_connection("tap") if settings.tap else replies, metrics)
        journal = Journal(self._add_connection("journal"), settings, metrics) if settings.journal else None
        self._context = WorkerContext(
            settings, metrics, self._pool, scans, verdicts, Replies(replies, metrics), tap, journal
        )
        self._tasks: list[asyncio.Task[None]] = []
        self._stop, self._reload = asyncio.Event(), asyncio.Event()
        self._stops_asked = 0
        self._allow_loss = False  # in the next reload
        self._serving_snapshot: bytes | None = None
        self._failure: BaseException | None = None
        self._status = StatusPage(metrics, self.hindrances)
        metrics.ready.set_function(lambda: not self.hindrances())

    def hindrances(self) -> list[str]:
        """Why the worker is not ready; empty when it is."""
        if self._stop.is_set() or not self.regions:
            return ["stopping" if self._stop.is_set() else "loading"]
        found = [
            f"no {connection.name} connection" for connection in self._connections[:2] if not connection.up
        ]
        if any(connection.blocked for connection in self._connections):
            found.append("the broker has a memory or disk alarm")
        if not self._pool.serving:
            found.append("no recognition process")
        for region in self.regions:
            if region.outbox.paused and region.outbox.is_open:
                found.append(f"{region.name} is paused, as the broker does not take its verdicts")
            elif not (region.subscribed and region.outbox.is_open):
                found.append(f"{region.name} is not subscribed")
        return found

    def pages(self) -> Pages:
        return {
            "/metrics": lambda: HttpResponse(
                generate_latest(self.metrics.registry), "text/plain; version=0.0.4; charset=utf-8"
            ),
            "/healthz": lambda: HttpResponse(b"ok\n"),
            "/readyz": self._readiness,
            **self._status.pages(),
        }

    async def run(self) -> None:
        loop = asyncio.get_running_loop()
        loop.add_signal_handler(signal.SIGTERM, self._ask_to_stop)
        loop.add_signal_handler(signal.SIGINT, self._ask_to_stop)
        loop.add_signal_handler(signal.SIGHUP, self._reload.set)
        loop.add_signal_handler(signal.SIGUSR1, self._ask_to_reload_despite_losses)
        loop.set_exception_handler(self._on_loop_error)
        with (
            contextlib.closing(await serve_pages(self.pages(), self.settings)),
            contextlib.closing(self._pool),
        ):
            self._start(
                self._serve(), self._status.run(), *(connection.run() for connection in self._connections)
            )
            await self._stop.wait()
            await self._drain()
            for task in self._tasks:
                task.cancel()
            await asyncio.gather(*(connection.close() for connection in self._connections))
        for number in (signal.SIGHUP, signal.SIGUSR1):  # closing the loop would let them kill again
            loop.remove_signal_handler(number)
            signal.signal(number, signal.SIG_IGN)
        if self._failure:
            raise self._failure
        log.info("stopped")

    def _add_connection(self, name: str) -> ReconnectingConnection:
        self._connections.append(connection := ReconnectingConnection(name, self.settings))
        self.metrics.watch(connection)
        return connection

    async def _serve(self) -> None:
        if journal := self._context.journal:
            self._start(journal.keep_open(), journal.limit_waiting())
        generation = await start_generation(self._spec, self._pool.size)
        self.regions = [Region(name, loaded, self._context) for name, loaded in generation.regions.items()]
        self._switch_to(generation)
        if self._stop.is_set():
            return
        self._start(self._pool.watch(self.settings.scan_timeout), self._pool.replace_the_dead())
        self._start(
            self._context.replies.keep_open(),
            QueueMonitor(self.regions, self._context.scans, self.metrics).run(),
        )
        for region in self.regions:
            self._start(region.outbox.keep_open(), region.outbox.retry(), region.consume())
        self._start(self._reload_on_request())
        while not any(region.subscribed for region in self.regions):
            await asyncio.sleep(0.02)
        if self.settings.tap:  # only now is its exchange sure to exist
            self._start(self._context.tap.run())
        gc.freeze()

    def _switch_to(self, generation: Generation) -> None:
        self._pool.switch_to(generation)
        self._serving_snapshot = generation.spec.snapshot
        self.metrics.show_versions(generation.regions)
        for region in self.regions:
            loaded = region.loaded = generation.regions[region.name]
            for problem in loaded.problems[:_PROBLEMS_LOGGED]:
                log.warning("lexicon_problem", region=region.name, problem=problem, of=len(loaded.problems))
            log.info(
                "loaded",
                region=region.name,
                lexicon=loaded.lexicon,
                models=list(loaded.models),
                processes=self._pool.size,
            )

    async def _reload_on_request(self) -> None:
        while await self._reload.wait():
            self._reload.clear()
            error, allow_loss, self._allow_loss = None, self._allow_loss, False
            try:
                self._switch_to(await self._next_generation(allow_loss))
                log.info("reloaded")
            except ThapalError as failure:
                log.error("reload_failed", error=(error := str(failure)))
            self._status.reload_error = error
            self.metrics.reloads.labels("failed" if error else "ok").inc()
            self.metrics.reload_failed.set(error is not None)

    async def _next_generation(self, allow_loss: bool) -> Generation:
        """From the files as they are now, with every queue that they need in place."""
        spec = replace(
            self._spec, replaces=None if allow_loss else self._serving_snapshot, in_background=True
        )
        with contextlib.ExitStack() as on_failure:
            generation = await start_generation(spec, self._pool.size)
            on_failure.callback(generation.stop)
            for region in self.regions:
                if generation.regions[region.name].route_keys != region.loaded.route_keys:
                    await region.prepare(generation.regions[region.name])
            on_failure.pop_all()
        return generation

    async def _drain(self) -> None:
        log.info("draining")
        for region in self.regions:
            region.drain()
        deadline = time.monotonic() + self.settings.drain_timeout
        journal = self._context.journal
        while not all(region.drained for region in self.regions) or (journal and journal.sending):
            if self._failure or self._stops_asked > 1 or time.monotonic() > deadline:
                log.warning("drain_cut_short", note="the broker will deliver the unanswered scans again")
                break
            await asyncio.sleep(0.01)
        if journal and journal.pending:
            log.error("journal_entries_abandoned", count=journal.pending)
        self._context.tap.send_beacons()

    def _readiness(self) -> HttpResponse:
        if hindrances := self.hindrances():
            return HttpResponse("\n".join([*hindrances, ""]).encode(), status=HTTPStatus.SERVICE_UNAVAILABLE)
        return HttpResponse(b"ready\n")

    def _start(self, *jobs: Coroutine[Any, Any, None]) -> None:
        for job in jobs:
            self._tasks.append(task := asyncio.create_task(job))
            task.add_done_callback(lambda task: None if task.cancelled() else self._fail(task.exception()))

    def _ask_to_reload_despite_losses(self) -> None:
        self._allow_loss = True
        self._reload.set()

    def _ask_to_stop(self) -> None:
        self._stops_asked += 1
        self._stop.set()

    def _on_loop_error(self, _: object, context: dict[str, Any]) -> None:
        # After a bug in a callback some scan may never be settled. Stopping hands them all back.
        error = context.get("exception")
        if error is None or isinstance(error, OSError):
            log.warning("library_warning", library="asyncio", text=context["message"])
        else:
            self._fail(error)

    def _fail(self, error: BaseException | None) -> None:
        if error:
            self._failure = self._failure or error
            self._stop.set()
