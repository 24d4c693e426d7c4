"""Holds each verdict against its label."""

import unicodedata
from collections import defaultdict
from dataclasses import dataclass

from thapal.alphabets import normalise
from thapal.lexicon import Lexicon, Place
from thapal.verdict import Verdict


@dataclass(frozen=True)
class Outcome:
    text: str  # the label
    verdict: Verdict
    listed: bool  # whether the label is a name in the lexicon
    rank: int | None  # of the true name among the candidates, from 1
    right_route: bool  # whether the route that `confidence` speaks of is the true one

    @property
    def missorted(self) -> bool:
        return self.verdict.accepted and not self.right_route


class AnswerKey:
    """Says which places a label may mean: any that has it as a name, digits and case aside."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._places: dict[str, list[Place]] = defaultdict(list)
        for place in lexicon.places:
            for name in {letters_of(name) for name in place.names}:
                self._places[name].append(place)

    def places(self, text: str) -> list[Place]:
        return self._places.get(letters_of(text), [])

    def mark(self, text: str, verdict: Verdict) -> Outcome:
        places = self.places(text)
        true_names = {letters_of(place.name) for place in places}
        named = dict.fromkeys(letters_of(candidate.name) for candidate in verdict.candidates)
        rank = next((rank for rank, name in enumerate(named, 1) if name in true_names), None)
        return Outcome(text, verdict, bool(places), rank, _best_route(verdict) in {p.route for p in places})


def letters_of(text: str) -> str:
    return "".join(char for char in normalise(text).casefold() if unicodedata.category(char)[0] in "LM")


def _best_route(verdict: Verdict) -> str | None:
    if verdict.place:
        return verdict.place.route
    routes: dict[str, float] = defaultdict(float)
    for candidate in verdict.candidates:
        routes[candidate.route] += candidate.confidence
    return max(routes, key=routes.__getitem__, default=None)
