"""What the verdicts of a replay say: against their labels, and against the verdicts that were recorded."""

from collections import Counter
from dataclasses import dataclass, field
from enum import StrEnum

from thapal.labelled import Truth
from thapal.replay.sources import Item
from thapal.verdict import Reason, Verdict

IMAGES_KEPT = 40  # of each kind of change, for the report
# These come from the clock or the message, so they say nothing of a model or a lexicon.
_NOT_READ = (Reason.EXPIRED, Reason.BAD_MESSAGE, Reason.TOO_LARGE)


class ChangedVerdict(StrEnum):
    """The gravest first."""

    REROUTED = "rerouted"
    NOW_ACCEPTED = "now_accepted"
    NOW_REJECTED = "now_rejected"
    OTHER_PLACE = "other_place"
    OTHER_CODE_READ = "other_code_read"
    OTHER_REASON = "other_reason"


@dataclass(frozen=True)
class Difference:
    id: str  # as recorded
    change: ChangedVerdict
    recorded: Verdict
    replayed: Verdict
    image: bytes | None


@dataclass
class ReplayFindings:
    accepted: int = 0
    late: int = 0  # answered past the deadline
    with_deadline: int = 0  # but not those that were recorded already late
    in_time: int = 0  # of those: read, and answered by the deadline
    reasons: Counter[str] = field(default_factory=Counter)
    models: set[str] = field(default_factory=set)
    lexicons: set[str] = field(default_factory=set)
    labelled: list[tuple[Truth, Verdict]] = field(default_factory=list)
    compared: int = 0
    changes: Counter[ChangedVerdict] = field(default_factory=Counter)
    differences: list[Difference] = field(default_factory=list)

    def add(self, item: Item, verdict: Verdict, late: bool) -> None:
        self.accepted += verdict.accepted
        self.late += late
        self.reasons.update([verdict.reason.value] if verdict.reason else [])
        self.models.update(filter(None, [verdict.model]))
        self.lexicons.update(filter(None, [verdict.lexicon]))
        if item.truth and verdict.reason is not Reason.EXPIRED:
            self.labelled.append((item.truth, verdict))
        if item.recorded and item.recorded.reason not in _NOT_READ and verdict.reason not in _NOT_READ:
            self.compared += 1
            if change := change_between(item.recorded, verdict):
                self.changes[change] += 1
                image = item.image if self.changes[change] <= IMAGES_KEPT else None
                self.differences.append(Difference(item.id, change, item.recorded, verdict, image))

    def gravest_first(self) -> list[Difference]:
        return sorted(self.differences, key=lambda difference: list(ChangedVerdict).index(difference.change))


def change_between(recorded: Verdict, replayed: Verdict) -> ChangedVerdict | None:
    """A confidence alone is no change: the piece goes where it went."""
    before, now = recorded.place, replayed.place
    if before and now:
        if before.route_key != now.route_key:
            return ChangedVerdict.REROUTED
        if (before.name, before.postcode) != (now.name, now.postcode):
            return ChangedVerdict.OTHER_PLACE
    elif before or now:
        return ChangedVerdict.NOW_ACCEPTED if now else ChangedVerdict.NOW_REJECTED
    # An older worker read no codes at all.
    if recorded.postcode_read and recorded.postcode_read != replayed.postcode_read:
        return ChangedVerdict.OTHER_CODE_READ
    return ChangedVerdict.OTHER_REASON if recorded.reason != replayed.reason else None
