"""The tables of an evaluation. The first four after the summary are those of the main paper."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from thapal.alphabets import UnspellableText, alphabet_for, script_of
from thapal.arrays import Floats, Ints
from thapal.evaluation.outcomes import Outcome
from thapal.evaluation.rates import Rate
from thapal.verdict import Reason

TOP_CHOICES = 6
LENGTH_STEP = 5  # units
ERROR_RATES = (0.1, 0.01, 0.001, 0.0001)
RELIABILITIES = (0.98, 0.99, 0.995, 0.999)
MOST_CONFUSIONS = 10

Key = TypeVar("Key")
Row = dict[str, str | int | float | Rate | None]


@dataclass(frozen=True)
class ResultTable:
    key: str  # in the JSON
    title: str
    rows: Sequence[Row]

    @property
    def headings(self) -> list[str]:
        return [column.replace("_", " ") for column in self.rows[0]]

    @property
    def cells(self) -> list[list[str]]:
        return [["-" if cell is None else str(cell) for cell in row.values()] for row in self.rows]

    def to_list(self) -> list[dict[str, object]]:
        return [
            {k: cell.to_dict() if isinstance(cell, Rate) else cell for k, cell in row.items()}
            for row in self.rows
        ]


def top_1(outcomes: Iterable[Outcome]) -> Rate:
    return Rate.of(outcome.rank == 1 for outcome in outcomes if outcome.listed)


def summary(groups: Mapping[str, Sequence[Outcome]]) -> ResultTable:
    rows: list[Row] = [
        {
            "group": name,
            "words": len(outcomes),
            "unlisted": sum(not outcome.listed for outcome in outcomes),
            "top_1": top_1(outcomes),
            "accepted": Rate.of(outcome.verdict.accepted for outcome in outcomes),
            "missorted": sum(outcome.missorted for outcome in outcomes),
        }
        for name, outcomes in groups.items()
    ]
    return ResultTable("summary", "Summary", rows)


def by_choices(outcomes: Sequence[Outcome]) -> ResultTable:
    ranks = [outcome.rank for outcome in outcomes if outcome.listed]
    rows: list[Row] = [
        {"top": top, "accuracy": Rate.of(rank and rank <= top for rank in ranks)}
        for top in range(1, TOP_CHOICES + 1)
    ]
    return ResultTable("by_choices", "By number of choices", rows)


def by_lexicon_size(accuracies: Mapping[int, Rate]) -> ResultTable:
    rows: list[Row] = [{"places": size, "top_1": accuracy} for size, accuracy in accuracies.items()]
    return ResultTable("by_lexicon_size", "By lexicon size", rows)


def by_length(outcomes: Sequence[Outcome]) -> ResultTable:
    bins = grouped(
        (o for o in outcomes if o.listed), lambda outcome: (_units(outcome.text) - 1) // LENGTH_STEP
    )
    rows: list[Row] = [
        {"units": f"{n * LENGTH_STEP + 1}-{(n + 1) * LENGTH_STEP}", "words": len(some), "top_1": top_1(some)}
        for n, some in sorted(bins.items())
    ]
    return ResultTable("by_length", "By name length", rows)


def by_reliability(outcomes: Sequence[Outcome]) -> ResultTable:
    _, accepted, wrong = operating_points(outcomes)
    rows: list[Row] = []
    for goal in RELIABILITIES:
        best = np.flatnonzero(wrong <= (1 - goal) * accepted + 1e-9)[-1]
        rows.append({"goal": f"{goal:.1%}", **_trade_off(accepted[best], wrong[best], len(outcomes))})
    return ResultTable(
        "by_reliability", "Reliability against rejection, at the best threshold for this set", rows
    )


def by_error_rate(outcomes: Sequence[Outcome]) -> ResultTable:
    thresholds, accepted, wrong = operating_points(outcomes)
    rows: list[Row] = []
    for rate in ERROR_RATES:
        point = np.flatnonzero(thresholds >= 1 - rate - 1e-12)[-1]
        rows.append({"max_error_rate": rate, **_trade_off(accepted[point], wrong[point], len(outcomes))})
    return ResultTable("by_error_rate", "Reliability against rejection, by --max-error-rate", rows)


def confusions(outcomes: Sequence[Outcome]) -> ResultTable:
    mistaken = [o for o in outcomes if o.verdict.candidates and o.rank != 1 and (o.listed or o.missorted)]
    pairs = grouped(mistaken, lambda outcome: (outcome.text, outcome.verdict.candidates[0].name))
    rows: list[Row] = [
        {"written": text, "read_as": name, "times": len(some), "missorted": sum(o.missorted for o in some)}
        for (text, name), some in sorted(pairs.items(), key=lambda pair: -len(pair[1]))[:MOST_CONFUSIONS]
    ]
    return ResultTable("confusions", "Most confused names", rows)


def reasons(outcomes: Sequence[Outcome]) -> ResultTable:
    counts = Counter(str(outcome.verdict.reason) for outcome in outcomes if outcome.verdict.reason)
    return ResultTable(
        "reasons", "Rejections", [{"reason": reason, "words": n} for reason, n in counts.most_common()]
    )


def operating_points(outcomes: Sequence[Outcome]) -> tuple[Floats, Ints, Ints]:
    """Each threshold of confidence from the strictest down, with the pieces it accepts and missorts."""
    answered = (o for o in outcomes if o.verdict.candidates)
    open_to_accept = [o for o in answered if o.verdict.reason != Reason.AMBIGUOUS and not o.verdict.cause]
    confidences = np.array([outcome.verdict.confidence for outcome in open_to_accept])
    wrong = np.array([not outcome.right_route for outcome in open_to_accept], float)
    levels, level_of = np.unique(-confidences, return_inverse=True)
    counts = (np.cumsum([0, *np.bincount(level_of, weights)]).astype(int) for weights in (None, wrong))
    accepted, missorted = counts
    return np.append(np.inf, -levels), accepted, missorted


def grouped(outcomes: Iterable[Outcome], key: Callable[[Outcome], Key]) -> dict[Key, list[Outcome]]:
    groups = defaultdict(list)
    for outcome in outcomes:
        groups[key(outcome)].append(outcome)
    return groups


def _trade_off(accepted: int, wrong: int, words: int) -> Row:
    return {
        "reliability": Rate(int(accepted - wrong), int(accepted)),
        "error": Rate(int(wrong), words),
        "rejection": Rate(words - int(accepted), words),
    }


def _units(text: str) -> int:
    if script := script_of(text):
        with suppress(UnspellableText):
            return len(alphabet_for(script).spell(text))
    return len(text)
