"""The desk's metrics. They need no login, so they name no person and no piece."""

from prometheus_client import CollectorRegistry, Counter, Gauge, ProcessCollector

from thapal.desk.keying.states import Action
from thapal.desk.ledger.report import Backlog, Missorts

AUDIT_DAYS = 7


class DeskMetrics:
    """The gauges come from the store, so desks that share one agree: take their `max`."""

    def __init__(self, region: str) -> None:
        self.registry = CollectorRegistry()
        ProcessCollector(registry=self.registry)
        self._region = region
        self.ready = self._gauge("ready", "1 while the desk reaches its store and the broker.").labels(region)
        self.entries = self._counter("verdicts_taken", "Verdicts taken from the queues.").labels(region)
        self.sent = self._counter("verdicts_sent", "Keyed verdicts that the broker confirmed.").labels(region)
        self.refused_logins = self._counter("logins_refused", "Logins that were refused.").labels(region)
        self._answers = self._counter("answers", "Operators' answers that took effect.", "action")
        self._backlog = self._gauge("backlog", "Pieces that wait, by what they wait for.", "kind")
        self._oldest = self._gauge("oldest_seconds", "How long the oldest rejection has waited to be keyed.")
        self._operators = self._gauge("operators", "People who are keying.")
        self._audited = self._gauge("audited", f"Audits of the last {AUDIT_DAYS} days.", "outcome")
        self._missorts = self._gauge("missort_rate", "Their missort rate, and its 95% interval.", "figure")
        for action in Action:
            self._answers.labels(region, action)

    def count_answer(self, action: Action) -> None:
        self._answers.labels(self._region, action).inc()

    def show_backlog(self, backlog: Backlog) -> None:
        for kind in ("waiting", "referred", "audits", "listed", "unsent"):
            self._backlog.labels(self._region, kind).set(getattr(backlog, kind))
        self._oldest.labels(self._region).set(backlog.oldest_seconds)
        self._operators.labels(self._region).set(backlog.operators)

    def show_missorts(self, audit: Missorts) -> None:
        self._audited.labels(self._region, "right").set(audit.audited - audit.missorted)
        self._audited.labels(self._region, "missorted").set(audit.missorted)
        low, high = audit.interval or (None, None)
        figures = {"measured": audit.rate, "low": low, "high": high, "allowed": audit.max_error_rate}
        for figure, value in figures.items():
            self._missorts.labels(self._region, figure).set(float("nan") if value is None else value)

    def _gauge(self, name: str, help: str, *labels: str) -> Gauge:
        return Gauge(f"thapal_desk_{name}", help, ("region", *labels), registry=self.registry)

    def _counter(self, name: str, help: str, *labels: str) -> Counter:
        return Counter(f"thapal_desk_{name}", help, ("region", *labels), registry=self.registry)
