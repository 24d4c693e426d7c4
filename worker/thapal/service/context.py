"""The parts of a worker that all its regions use."""

from dataclasses import dataclass

from thapal.broker.reconnecting import ReconnectingConnection
from thapal.service.journal import Journal
from thapal.service.metrics import Metrics
from thapal.service.pool.scheduler import ProcessPool
from thapal.service.replies import Replies
from thapal.service.tap import Tap
from thapal.settings import Settings


@dataclass(frozen=True)
class WorkerContext:
    settings: Settings
    metrics: Metrics
    pool: ProcessPool
    scans: ReconnectingConnection
    verdicts: ReconnectingConnection
    replies: Replies
    tap: Tap
    journal: Journal | None
