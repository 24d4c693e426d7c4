"""The worker: starts its parts, reloads on SIGHUP, drains on SIGTERM."""

import asyncio
import contextlib
import gc
import signal
import time
from collections.abc import Coroutine
from http import HTTPStatus
from typing import Any

import structlog
from prometheus_client import generate_latest

from thapal.errors import ThapalError
from thapal.service.backlog import Backlog
from thapal.service.cpus import usable_cpus
from thapal.service.crew import Crew, start_crew
from thapal.service.endpoints import endpoints
from thapal.service.link import Link
from thapal.service.logs import configure_logs
from thapal.service.metrics import Metrics
from thapal.service.pool import Pool
from thapal.service.recipe import READER, Recipe
from thapal.service.region import Region, Shared
from thapal.service.replies import Replies
from thapal.service.status import Status
from thapal.service.tap import Tap
from thapal.service.web import Page, Pages, serve_pages
from thapal.settings import Settings

log = structlog.get_logger()

_PROBLEMS_LOGGED = 20


def run_worker(settings: Settings, reader: str = READER) -> None:
    """Serves until SIGTERM or SIGINT. Raises only what a person must put right."""
    configure_logs(settings.log_level)
    endpoints(settings)  # a wrong URL or certificate should not wait for the models to load
    asyncio.run(Worker(settings, reader).run())


class Worker:
    def __init__(self, settings: Settings, reader: str = READER) -> None:
        self.settings = settings
        self._recipe = Recipe(
            regions=settings.regions(),
            engine=settings.engine,
            models=settings.model,
            max_error_rate=settings.max_error_rate,
            scan_timeout=settings.scan_timeout,
            reader=reader,
        )
        self.metrics = metrics = Metrics(self._recipe.regions)
        self.regions: list[Region] = []
        # An alarm, or flow control, stops a whole connection, so each kind of traffic has its own.
        scans, verdicts, replies = (
            Link(name, settings, metrics) for name in ("scans", "verdicts", "replies")
        )
        self._links = [scans, verdicts, replies]
        if settings.tap:
            self._links.append(Link("tap", settings, metrics))
        self._pool = Pool(settings.processes or usable_cpus(), metrics)
        tap = Tap(self._recipe.regions, self._links[-1], metrics)
        self._shared = Shared(settings, metrics, self._pool, scans, verdicts, Replies(replies, metrics), tap)
        self._tasks: list[asyncio.Task[None]] = []
        self._stop, self._reload = asyncio.Event(), asyncio.Event()
        self._stops_asked = 0
        self._failure: BaseException | None = None
        self._status = Status(metrics, self.hindrances)
        metrics.ready.set_function(lambda: not self.hindrances())

    def hindrances(self) -> list[str]:
        """Why the worker is not ready; empty when it is."""
        if self._stop.is_set() or not self.regions:
            return ["stopping" if self._stop.is_set() else "loading"]
        found = [f"no {link.name} connection" for link in self._links[:2] if not link.up]
        if any(link.blocked for link in self._links):
            found.append("the broker has a memory or disk alarm")
        if not self._pool.serving:
            found.append("no recognition process")
        for region in self.regions:
            if not (region.subscribed and region.outbox.is_open):
                found.append(f"{region.name} is not subscribed")
            elif region.outbox.paused:
                found.append(f"{region.name} is paused, as the broker does not take its verdicts")
        return found

    def pages(self) -> Pages:
        return {
            "/metrics": lambda: Page(
                generate_latest(self.metrics.registry), "text/plain; version=0.0.4; charset=utf-8"
            ),
            "/healthz": lambda: Page(b"ok\n"),
            "/readyz": self._readiness,
            **self._status.pages(),
        }

    async def run(self) -> None:
        loop = asyncio.get_running_loop()
        loop.add_signal_handler(signal.SIGTERM, self._ask_to_stop)
        loop.add_signal_handler(signal.SIGINT, self._ask_to_stop)
        loop.add_signal_handler(signal.SIGHUP, self._reload.set)
        loop.set_exception_handler(self._on_loop_error)
        with (
            contextlib.closing(await serve_pages(self.pages(), self.settings)),
            contextlib.closing(self._pool),
        ):
            self._start(self._serve(), self._status.run(), *(link.run() for link in self._links))
            await self._stop.wait()
            await self._drain()
            for task in self._tasks:
                task.cancel()
            await asyncio.gather(*(link.close() for link in self._links))
        if self._failure:
            raise self._failure
        log.info("stopped")

    async def _serve(self) -> None:
        crew = await start_crew(self._recipe, self._pool.size)
        self.regions = [Region(name, loaded, self._shared) for name, loaded in crew.regions.items()]
        self._employ(crew)
        if self._stop.is_set():
            return
        self._start(self._pool.watch(self.settings.scan_timeout), self._pool.replace_the_dead())
        self._start(
            self._shared.replies.keep_open(), Backlog(self.regions, self._shared.scans, self.metrics).run()
        )
        for region in self.regions:
            self._start(region.outbox.keep_open(), region.outbox.retry(), region.consume())
        self._start(self._reload_on_request())
        while not any(region.subscribed for region in self.regions):
            await asyncio.sleep(0.02)
        if self.settings.tap:  # only now is its exchange sure to exist
            self._start(self._shared.tap.run())
        gc.freeze()

    def _employ(self, crew: Crew) -> None:
        self._pool.employ(crew)
        self.metrics.show_versions(crew.regions)
        for region in self.regions:
            loaded = region.loaded = crew.regions[region.name]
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
            try:
                with contextlib.ExitStack() as on_failure:
                    crew = await start_crew(self._recipe, self._pool.size)
                    on_failure.callback(crew.dismiss)
                    for region in self.regions:
                        if crew.regions[region.name].route_keys != region.loaded.route_keys:
                            await region.prepare(crew.regions[region.name])
                    on_failure.pop_all()
            except ThapalError as error:
                log.error("reload_failed", error=str(error))
                failed = True
            else:
                self._employ(crew)
                log.info("reloaded")
                failed = False
            self.metrics.reloads.labels("failed" if failed else "ok").inc()
            self.metrics.reload_failed.set(failed)

    async def _drain(self) -> None:
        log.info("draining")
        for region in self.regions:
            region.drain()
        deadline = time.monotonic() + self.settings.drain_timeout
        while not all(region.drained for region in self.regions):
            if self._failure or self._stops_asked > 1 or time.monotonic() > deadline:
                log.warning("drain_cut_short", note="the broker will deliver the unanswered scans again")
                break
            await asyncio.sleep(0.01)
        self._shared.tap.send_beacons()

    def _readiness(self) -> Page:
        if hindrances := self.hindrances():
            return Page("\n".join([*hindrances, ""]).encode(), status=HTTPStatus.SERVICE_UNAVAILABLE)
        return Page(b"ready\n")

    def _start(self, *jobs: Coroutine[Any, Any, None]) -> None:
        for job in jobs:
            self._tasks.append(task := asyncio.create_task(job))
            task.add_done_callback(lambda task: None if task.cancelled() else self._fail(task.exception()))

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
