"""Marks a replay's verdicts against their labels."""

from collections.abc import Sequence

from thapal.evaluation.outcomes import AnswerKey, Outcome
from thapal.lexicon import Lexicon, Place
from thapal.verdict import Verdict


def mark(labelled: Sequence[tuple[str, Verdict]], lexicon: Lexicon | None) -> list[Outcome]:
    """Without the workers' lexicon, a label is known only as a name that some verdict spells out."""
    key = AnswerKey(lexicon or _as_seen(labelled))
    return [key.mark(label, verdict) for label, verdict in labelled]


def _as_seen(labelled: Sequence[tuple[str, Verdict]]) -> Lexicon:
    names: set[tuple[str, str | None, str]] = set()
    for label, verdict in labelled:
        names.add((label, None, ""))  # a name that is never read must still count as a miss
        names.update((candidate.name, None, candidate.route) for candidate in verdict.candidates)
        if (place := verdict.place) and place.name:
            names.add((place.name, place.name_en, place.route))
    places = tuple(Place(name, name_en, None, None, route, "", (), None, 0) for name, name_en, route in names)
    return Lexicon("seen", "seen", places, (), "the verdicts")
