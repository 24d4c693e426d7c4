"""Everything an operator should know of a lexicon before mail is routed by it."""

import re
import statistics
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from thapal.alphabets import alphabet_for
from thapal.lexicon.lexicon import Lexicon
from thapal.lexicon.likeness import Likeness, WrittenName, mail_by_name
from thapal.lexicon.office_names import bare_forms, name_key
from thapal.lexicon.places import Place, Problem
from thapal.lexicon.spelling import spell_lexicon


@dataclass(frozen=True)
class Findings:
    names: dict[str, int]  # distinct spellings, by script
    problems: list[Problem]  # in each list, those that touch most mail come first
    homonyms: Sequence[WrittenName]
    look_alikes: Sequence[tuple[WrittenName, WrittenName]]


def check_lexicon(lexicon: Lexicon) -> Findings:
    spelled = {script: spell_lexicon(lexicon, alphabet_for(script), bare_forms) for script in lexicon.scripts}
    problems = [
        *lexicon.problems,
        *(problem for names in spelled.values() for problem in names.problems),
        *routes_left_empty(lexicon),
        *_routes_typed_twice(lexicon),
        *_districts_of_one_name(lexicon),
    ]
    likeness = Likeness(lexicon, list(spelled.values()))
    counts = {script: len(names.trie) for script, names in spelled.items()}
    return Findings(counts, _most_mail_first(problems, lexicon), likeness.homonyms, likeness.look_alikes)


def _most_mail_first(problems: list[Problem], lexicon: Lexicon) -> list[Problem]:
    """A fault of the header, a sheet or a plan may touch every place. A lost row counts as a usual one."""
    listed, mail = lexicon.gazetteer.listed, mail_by_name(lexicon).round(12).tolist()
    by_line = {place.line: share for place, share in zip(listed, mail, strict=False)}
    usual, first_line = statistics.median_low(mail), min(by_line, default=0)

    def touched(problem: Problem) -> float:
        is_wide = problem.source != lexicon.source or problem.line < first_line
        return 1.0 if is_wide else float(by_line.get(problem.line, usual))

    return sorted(problems, key=lambda problem: (-touched(problem), problem.line))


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
    named = [place for place in lexicon.gazetteer.listed if place.route not in (place.name, place.postcode)]
    uses = Counter(place.route for place in named)
    first: dict[str, Place] = {place.route: place for place in reversed(named)}
    usual: dict[str, str] = {}
    for route, _ in uses.most_common():
        letters = re.sub(r"[\s.,'’-]", "", unicodedata.normalize("NFKC", route).casefold())
        if (other := usual.setdefault(letters, route)) != route:
            message = f"the route {route!r} may be a slip for {other!r} (line {first[other].line})"
            yield Problem(first[route].line, message, lexicon.source)


def _districts_of_one_name(lexicon: Lexicon) -> Iterator[Problem]:
    """Bihar and Maharashtra each have an Aurangabad, and a route by district puts both in one bin."""
    first_in: dict[str, dict[str, Place]] = defaultdict(dict)
    for place in lexicon.gazetteer.listed:
        if place.state and place.route == place.district:
            first_in[place.route].setdefault(name_key(place.state), place)
    for first, *others in (states.values() for states in first_in.values()):
        for place in others:
            message = (
                f"the route {place.route!r} is a district in both {first.state} (line {first.line}) and "
                f"{place.state}; part them with a route column or a sort plan"
            )
            yield Problem(place.line, message, lexicon.source)
