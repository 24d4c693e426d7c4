"""What the desk's pages and its work in the background share."""

from collections.abc import Callable
from dataclasses import dataclass, field

from thapal.desk.keying.matching import Matcher
from thapal.desk.keying.pictures import Pictures
from thapal.desk.ledger.report import Backlog
from thapal.desk.metrics import DeskMetrics
from thapal.desk.store import Store
from thapal.settings import Settings


@dataclass(eq=False)
class Desk:
    settings: Settings
    store: Store
    matcher: Matcher  # replaced on a reload
    pictures: Pictures
    metrics: DeskMetrics
    backlog: Backlog | None = None  # a second or two old; None while the database is away
    troubles: Callable[[], list[str]] = field(default=list)  # why it is not ready

    @property
    def region(self) -> str:
        return self.matcher.region
