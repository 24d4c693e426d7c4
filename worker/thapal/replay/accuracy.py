"""Marks a replay's verdicts against their labels."""

from collections.abc import Sequence

from thapal.evaluation.outcomes import AnswerKey, Outcome
from thapal.labelled import Truth
from thapal.lexicon import Lexicon, Place, route_key
from thapal.verdict import Verdict


def mark(labelled: Sequence[tuple[Truth, Verdict]], lexicon: Lexicon | None) -> list[Outcome]:
    """Without the workers' lexicon, a name or a postcode is known only if some verdict spells it out."""
    key = AnswerKey(lexicon or _as_seen(labelled))
    return [key.mark(label, verdict) for label, verdict in labelled]


def _as_seen(labelled: Sequence[tuple[Truth, Verdict]]) -> Lexicon:
    seen: set[tuple[str, str | None, str | None, str]] = set()  # name, English name, postcode, route
    for truth, verdict in labelled:
        seen.add((truth.text, None, None, truth.route or ""))  # what is never read must still count as a miss
        seen.update((one.name, None, one.postcode, one.route) for one in verdict.candidates)
        if place := verdict.place:
            seen.add((place.name or "", place.name_en, place.postcode, place.route))
    places = tuple(
        Place(name, name_en, postcode, None, route, route_key(route), (), None, 0)
        for name, name_en, postcode, route in seen
    )
    return Lexicon("seen", "seen", places, (), "the verdicts")
