"""The status page, for a floor with no Grafana: the worker's own metrics, over the last minute."""

import asyncio
import base64
import functools
import json
import math
import socket
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from importlib.metadata import version
from itertools import pairwise
from pathlib import Path
from typing import Any

from prometheus_client.metrics import MetricWrapperBase

from thapal.broker.scans import JSON
from thapal.service.metrics import Metrics
from thapal.service.web import HttpResponse, Pages

SAMPLE_SECONDS = 5
WINDOW_SECONDS = 60
HISTORY_SECONDS = 600
_RELEASE = version("thapal")
_HERE = Path(__file__).parent

Counts = Counter[tuple[str, ...]]


@dataclass(frozen=True)
class _Totals:
    """Since the worker started."""

    time: float
    reasons: Counts  # by traffic and reason
    lines: Counts  # by traffic, region, line and status
    latencies: Counts  # by traffic and a bucket's upper bound


class StatusPage:
    def __init__(
        self,
        metrics: Metrics,
        hindrances: Callable[[], list[str]],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._metrics = metrics
        self._hindrances = hindrances
        self._clock = clock
        self.reload_error: str | None = None  # why the last reload failed
        self._history = deque([self._totals()], maxlen=HISTORY_SECONDS // SAMPLE_SECONDS + 1)

    def pages(self) -> Pages:
        return {"/": _page, "/status.json": lambda: HttpResponse(json.dumps(self.figures()).encode(), JSON)}

    async def run(self) -> None:
        while True:
            await asyncio.sleep(SAMPLE_SECONDS)
            self.sample()

    def sample(self) -> None:
        self._history.append(self._totals())

    def figures(self) -> dict[str, Any]:
        now, registry = self._totals(), self._metrics
        then = next((t for t in self._history if now.time - t.time <= WINDOW_SECONDS), self._history[-1])
        consumers = _counts(registry.queue_consumers, "", "region", "kind")
        return {
            "host": socket.gethostname(),
            "hindrances": self._hindrances(),
            "traffic": {traffic: self._flow(traffic, then, now) for traffic in ("live", "replay")},
            "versions": [
                {"region": region, "kind": kind, "version": name}
                for kind, gauge in (("lexicon", registry.lexicons), ("model", registry.models))
                for region, name in _counts(gauge, "", "region", "version")
            ],
            "release": _RELEASE,
            "reload_error": self.reload_error,
            "in_hand": _counts(registry.in_flight, "").total(),
            "queues": [
                {"region": region, "kind": kind, "messages": messages, "consumers": consumers[region, kind]}
                for (region, kind), messages in _counts(registry.queue_messages, "", "region", "kind").items()
            ],
            "latest": [json.loads(verdict) for verdict in reversed(registry.latest)],
        }

    def _flow(self, traffic: str, then: _Totals, now: _Totals) -> dict[str, Any]:
        seconds = max(now.time - then.time, 1.0)
        reasons = {key[0]: count for key, count in _of(traffic, now.reasons - then.reasons)}
        lines = Counter(dict(_of(traffic, now.lines - then.lines)))
        buckets = {
            float(key[0]): count - then.latencies[traffic, *key] for key, count in _of(traffic, now.latencies)
        }
        return {
            "seconds": seconds,
            "accepted": reasons.pop("none", 0),
            "reasons": reasons,
            "lines": [
                {
                    "region": region,
                    "line": line,
                    **{s: lines[region, line, s] for s in ("accepted", "rejected")},
                }
                for region, line in sorted({key[:2] for key in lines})
            ],
            "latency_ms": {"p50": _quantile_ms(0.5, buckets), "p99": _quantile_ms(0.99, buckets)},
            "history": [_step(traffic, now.time, *pair) for pair in pairwise(self._history)],
        }

    def _totals(self) -> _Totals:
        return _Totals(
            self._clock(),
            _counts(self._metrics.verdicts, "_total", "traffic", "reason"),
            _counts(self._metrics.line_verdicts, "_total", "traffic", "region", "line", "status"),
            _counts(self._metrics.answer_seconds, "_bucket", "traffic", "le"),
        )


def _counts(metric: MetricWrapperBase, suffix: str, *labels: str) -> Counts:
    counts: Counts = Counter()
    for family in metric.collect():
        for sample in family.samples:
            if sample.name == family.name + suffix:
                counts[tuple(sample.labels[label] for label in labels)] += int(sample.value)
    return counts


def _of(traffic: str, counts: Counts) -> Iterator[tuple[tuple[str, ...], int]]:
    return ((key[1:], count) for key, count in counts.items() if key[0] == traffic)


def _step(traffic: str, now: float, start: _Totals, end: _Totals) -> dict[str, float]:
    answered = sum(count - start.reasons[traffic, *key] for key, count in _of(traffic, end.reasons))
    accepted = end.reasons[traffic, "none"] - start.reasons[traffic, "none"]
    seconds = end.time - start.time
    return {
        "ago": round(now - end.time, 1),
        "answered": round(answered / seconds, 1),
        "accepted": round(accepted / seconds, 1),
    }


def _quantile_ms(share: float, buckets: Mapping[float, int]) -> float | None:
    """Linear within its bucket, as Prometheus estimates it, so that this page and Grafana agree."""
    rank = share * buckets.get(math.inf, 0)
    for (low, below), (high, up_to) in pairwise([(0.0, 0), *sorted(buckets.items())]):
        if rank and up_to >= rank:
            return 1000 * (low if high == math.inf else low + (high - low) * (rank - below) / (up_to - below))
    return None


@functools.cache
def _page() -> HttpResponse:
    html = (_HERE / "status.html").read_bytes()
    # A floor's terminal may have neither these fonts nor the internet.
    for font in (_HERE.parent / "data" / "fonts").glob("*.woff"):
        html = html.replace(f"{{{font.name}}}".encode(), base64.b64encode(font.read_bytes()))
    return HttpResponse(html, "text/html; charset=utf-8")
