"""The worker's one registry. Every label has a bounded set of values, whatever senders put in messages."""

import functools
import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Mapping
from importlib.metadata import version
from typing import Any

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    ProcessCollector,
    disable_created_metrics,
)
from prometheus_client.core import CounterMetricFamily
from prometheus_client.registry import Collector

from thapal.broker.answers import Answer
from thapal.broker.reconnecting import ReconnectingConnection
from thapal.broker.scans import OPTIONAL_FIELDS
from thapal.service.pool.protocol import LoadedRegion
from thapal.verdict import Reason

MAX_LINES = 100  # sorters counted by name; later ones count as "other"
MAX_ROUTES = 1000  # per region, likewise. India has about 400 sorting districts
LATEST_KEPT = 50
_SECONDS = (0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1, 3, 10)
_MARGINS = (-60, -3, -0.5, 0, 0.25, 0.5, 1, 1.5, 2, 2.5, 2.75, 2.9, 3, 5, 10)
_CONFIDENCES = (0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.999, 0.9999, 1)


class _DroppedLogLines(Collector):
    """The log's writer keeps the count, as it is there before the registry."""

    def __init__(self) -> None:
        self.read: Callable[[], int] = lambda: 0

    def collect(self) -> Iterable[CounterMetricFamily]:
        yield CounterMetricFamily("thapal_log_lines_dropped", "Log lines that nobody took.", self.read())


class Metrics:
    """`docs/worker.md` lists them. `traffic` is `live` or `replay`."""

    def __init__(self, regions: Iterable[str]) -> None:
        disable_created_metrics()
        self.registry = CollectorRegistry()
        ProcessCollector(registry=self.registry)
        counter = functools.partial(Counter, namespace="thapal", registry=self.registry)
        gauge = functools.partial(Gauge, namespace="thapal", registry=self.registry)
        histogram = functools.partial(Histogram, namespace="thapal", registry=self.registry, buckets=_SECONDS)
        region, traffic = ["region"], ["region", "traffic"]

        self.verdicts = counter("verdicts", "Scans answered.", [*traffic, "status", "reason"])
        self.line_verdicts = counter(
            "line_verdicts", "Scans answered, by sorter.", [*traffic, "line", "status"]
        )
        self.route_verdicts = counter("route_verdicts", "Live pieces accepted, by route.", [*region, "route"])
        self.answer_seconds = histogram("answer_seconds", "From delivery to the confirmed verdict.", traffic)
        self.stage_seconds = histogram("stage_seconds", "Time in each stage of a scan.", ["stage"])
        self.deadline_margin = histogram(
            "deadline_margin_seconds", "Time left when the verdict was sent.", traffic, buckets=_MARGINS
        )
        self.confidence = histogram("confidence", "Of the best candidate.", traffic, buckets=_CONFIDENCES)
        self.in_flight = gauge("scans_in_flight", "Scans delivered and not yet acknowledged.", region)
        self.redeliveries = counter("redeliveries", "Scans that had been delivered before.", region)
        self.ignored_fields = counter("ignored_fields", "Unusable optional fields.", [*region, "field"])
        self.publish_retries = counter("publish_retries", "Verdicts to be sent again.", [*region, "cause"])
        self.paused = gauge("region_paused", "1 while a verdict waits to be sent again.", region)
        self.replies_dropped = counter("replies_dropped", "Replies that could not be sent.")
        self.tap_copies = counter("tap_copies", "Copies for a recorder.", [*region, "result"])
        self.journal_entries = counter("journal_entries", "Verdicts for the ledger.", [*region, "result"])
        self.journal_pending = gauge("journal_pending", "Entries that the broker has not yet confirmed.")
        self.audits_skipped = counter("audits_skipped", "Audits whose image could not be sent.", region)
        self.queue_messages = gauge("queue_messages", "Messages waiting in a queue.", [*region, "kind"])
        self.queue_consumers = gauge("queue_consumers", "Consumers of a queue.", [*region, "kind"])
        self.ready = gauge("ready", "1 while /readyz succeeds.")
        self.connection_up = gauge("connection_up", "1 while connected.", ["connection"])
        self.connection_blocked = gauge("connection_blocked", "1 under a broker alarm.", ["connection"])
        self.connection_losses = counter("connection_losses", "Connections that ended.", ["connection"])
        self.processes = gauge("processes", "Recognition processes that can take a scan.")
        self.process_restarts = counter("process_restarts", "Recognition processes replaced.", ["cause"])
        self.reloads = counter("reloads", "Reloads of lexicons, plans and models.", ["result"])
        self.reload_failed = gauge(
            "last_reload_failed", "1 if older files serve, as the new ones are broken."
        )
        self._dropped_log_lines = _DroppedLogLines()
        self.registry.register(self._dropped_log_lines)
        self.lexicons = gauge("lexicon_info", "The lexicon in use.", [*region, "version"])
        self.models = gauge("model_info", "The models in use.", [*region, "version"])
        gauge("build_info", "Thapal's release.", ["version"]).labels(version("thapal")).set(1)

        self.latest: deque[bytes] = deque(maxlen=LATEST_KEPT)  # verdicts as JSON, with no image
        self._lines: dict[str, set[str]] = {"live": set(), "replay": set()}
        self._routes: defaultdict[str, set[str]] = defaultdict(set)  # by region
        self._series = functools.cache(lambda metric, *labels: metric.labels(*labels))  # a tenth of the cost
        self._start_at_zero(regions)

    def count(self, answer: Answer) -> None:
        scan, verdict, series = answer.scan, answer.verdict, self._series
        region, status, traffic = verdict.region, verdict.status, "replay" if scan.replay else "live"
        now = time.time()
        series(self.verdicts, region, traffic, status, verdict.reason or "none").inc()
        line = _bounded(scan.line, self._lines[traffic], MAX_LINES) if scan.line else "none"
        series(self.line_verdicts, region, traffic, line, status).inc()
        if verdict.place and not scan.replay:
            route = _bounded(verdict.place.route_key, self._routes[region], MAX_ROUTES)
            series(self.route_verdicts, region, route).inc()
        series(self.answer_seconds, region, traffic).observe(now - answer.received)
        for stage, seconds in verdict.stage_seconds.items():
            series(self.stage_seconds, stage).observe(seconds)
        series(self.stage_seconds, "wait").observe(
            answer.answered - answer.received - verdict.elapsed_ms / 1000
        )
        if not scan.replay:
            series(self.stage_seconds, "confirm").observe(now - answer.answered)
        if verdict.candidates:
            series(self.confidence, region, traffic).observe(verdict.confidence)
        if scan.deadline_unix_ms:
            series(self.deadline_margin, region, traffic).observe(
                scan.deadline_unix_ms / 1000 - answer.answered
            )
        if scan.redelivered:
            series(self.redeliveries, region).inc()
        for name in scan.ignored:
            series(self.ignored_fields, region, name).inc()
        self.latest.append(answer.body)

    def count_dropped_log_lines(self, dropped: Callable[[], int]) -> None:
        self._dropped_log_lines.read = dropped

    def count_journal_entry(self, region: str, result: str) -> None:
        self._series(self.journal_entries, region, result).inc()

    def watch(self, connection: ReconnectingConnection) -> None:
        connection.on_loss = self.connection_losses.labels(connection.name).inc
        self.connection_up.labels(connection.name).set_function(lambda: connection.up)
        self.connection_blocked.labels(connection.name).set_function(lambda: connection.blocked)

    def show_versions(self, regions: Mapping[str, LoadedRegion]) -> None:
        self.lexicons.clear()
        self.models.clear()
        for region, loaded in regions.items():
            self.lexicons.labels(region, loaded.lexicon).set(1)
            for model in loaded.models:
                self.models.labels(region, model).set(1)

    def _start_at_zero(self, regions: Iterable[str]) -> None:
        """Prometheus sees no increase in a series that first appears with its first event."""
        series: list[tuple[Any, ...]] = [(self.reloads, "ok"), (self.reloads, "failed")]
        series += [(self.process_restarts, "crashed"), (self.process_restarts, "hung")]
        for region in regions:
            series += [
                (self.redeliveries, region),
                *((self.ignored_fields, region, f) for f in OPTIONAL_FIELDS),
            ]
            series += [(self.publish_retries, region, cause) for cause in ("nacked", "returned", "unknown")]
            series += [(self.tap_copies, region, result) for result in ("sent", "dropped")]
            series += [(self.journal_entries, region, result) for result in ("written", "dropped")]
            series += [(self.audits_skipped, region)]
            for traffic in self._lines:
                series += [(self.verdicts, region, traffic, "accepted", "none")]
                series += [(self.verdicts, region, traffic, "rejected", reason) for reason in Reason]
        for labelled in series:
            self._series(*labelled)


def _bounded(label: str, known: set[str], limit: int) -> str:
    if len(known) < limit:
        known.add(label)
    return label if label in known else "other"
