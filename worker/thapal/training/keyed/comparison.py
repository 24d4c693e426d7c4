"""Sorts the held-out pieces with the old line model and the new, and says whether to roll the new one out."""

from collections.abc import Sequence
from typing import NamedTuple

from scipy.stats import binomtest

from thapal.evaluation.outcomes import Outcome

SURE = 0.025  # a difference that chance gives less often than this is believed


class Pair(NamedTuple):
    """One piece, as each model sorted it."""

    old: Outcome
    new: Outcome
    is_audited: bool
    error_rate: float  # that was allowed for it


class Counts(NamedTuple):
    routed: int  # rightly
    missorted: int
    rejected: int

    @classmethod
    def of(cls, outcomes: Sequence[Outcome]) -> "Counts":
        accepted, missorted = sum(o.verdict.accepted for o in outcomes), sum(o.missorted for o in outcomes)
        return cls(accepted - missorted, missorted, len(outcomes) - accepted)


class Advice(NamedTuple):
    roll_out: bool
    reason: str


def advice(pairs: Sequence[Pair]) -> Advice:
    """The old model missorts none of the pieces that it rejected. So the new one is allowed as many missorts
    among the pieces that only it accepts as the error rate allows any model, and no others.
    """
    old, new = Counts.of([pair.old for pair in pairs]), Counts.of([pair.new for pair in pairs])
    newly = [pair for pair in pairs if pair.new.verdict.accepted and not pair.old.verdict.accepted]
    if new.missorted > old.missorted + sum(pair.error_rate for pair in newly) + 1e-9:
        return Advice(False, f"it missorts {new.missorted} where the old one missorts {old.missorted}")
    gained, lost = _changes([pair for pair in pairs if pair.is_audited])
    if _is_surely_more(lost, gained):
        return Advice(
            False, f"it loses {lost} of the audited pieces, which the old one routes, and gains {gained}"
        )
    gained, lost = _changes(pairs)
    change = f"it routes {gained:,} more and {lost:,} fewer"
    if not _is_surely_more(gained, lost):
        return Advice(False, f"{change}, which shows no sure gain. Key more pieces and train again")
    if new.missorted > old.missorted:
        more = new.missorted - old.missorted
        return Advice(True, f"{change}. It missorts {more} more, which is within the error rate for so many")
    return Advice(True, f"{change}, with no more missorts")


def _changes(pairs: Sequence[Pair]) -> tuple[int, int]:
    """How many pieces only the new model routes rightly, and how many only the old."""
    both = [[o.verdict.accepted and o.right_route for o in (pair.old, pair.new)] for pair in pairs]
    return both.count([False, True]), both.count([True, False])


def _is_surely_more(one: int, other: int) -> bool:
    """McNemar's exact test."""
    return one > other and bool(binomtest(one, one + other, alternative="greater").pvalue < SURE)
