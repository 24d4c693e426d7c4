"""Everything an operator should know of a lexicon before mail is routed by it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from thapal.alphabets import alphabet_for
from thapal.lexicon.lexicon import Lexicon
from thapal.lexicon.likeness import Written, homonyms, look_alikes
from thapal.lexicon.places import Place, Problem
from thapal.lexicon.spelling import spell_lexicon


@dataclass(frozen=True)
class Findings:
    names: dict[str, int]  # distinct spellings, by script
    problems: list[Problem]  # by line
    homonyms: list[Written]
    look_alikes: list[tuple[Written, Written]]


def check_lexicon(lexicon: Lexicon) -> Findings:
    spelled = {script: spell_lexicon(lexicon, alphabet_for(script)) for script in lexicon.scripts}
    problems = [
        *lexicon.problems,
        *(problem for names in spelled.values() for problem in names.problems),
        *routes_left_empty(lexicon),
        *_routes_typed_twice(lexicon),
    ]
    return Findings(
        {script: len(names.trie) for script, names in spelled.items()},
        sorted(problems, key=lambda problem: problem.line),
        [name for names in spelled.values() for name in homonyms(lexicon, names)],
        [pair for names in spelled.values() for pair in look_alikes(lexicon, names)],
    )


def routes_left_empty(lexicon: Lexicon) -> Iterator[Problem]:
    """Merged cells leave all but their first row empty, and each such place gets a route of its own."""
    if lexicon.is_directory:
        return
    stand_ins = [p for p in lexicon.places if not p.district and p.route in (p.postcode, p.name)]
    if any(place.district for place in lexicon.places):
        for place in stand_ins:
            message = f"{place.name} has no district, so its route is {place.route!r}"
            yield Problem(place.line, message, lexicon.source)


def _routes_typed_twice(lexicon: Lexicon) -> Iterator[Problem]:
    """'Colombo.' beside 'Colombo' has another routing key, so nobody may be draining its queue."""
    named = [place for place in lexicon.places if place.route not in (place.name, place.postcode)]
    uses = Counter(place.route for place in named)
    first: dict[str, Place] = {place.route: place for place in reversed(named)}
    usual: dict[str, str] = {}
    for route, _ in uses.most_common():
        letters = re.sub(r"[\s.,'’-]", "", unicodedata.normalize("NFKC", route).casefold())
        if (other := usual.setdefault(letters, route)) != route:
            message = f"the route {route!r} may be a slip for {other!r} (line {first[other].line})"
            yield Problem(first[route].line, message, lexicon.source)
