"""Which lines of a lexicon will not be read as they are written."""

from collections.abc import Sequence

from thapal.lexicon import Lexicon, Problem
from thapal.lexicon.checking import routes_left_empty
from thapal.recognition.recogniser import Recogniser


def problems_of(lexicon: Lexicon, recognisers: Sequence[Recogniser]) -> tuple[Problem, ...]:
    """The lexicon's own, the names that could not be spelled, and the places left with no name."""
    if lexicon.is_directory:
        return lexicon.problems
    problems = [
        *lexicon.problems,
        *routes_left_empty(lexicon),
        *(p for r in recognisers for p in r.names.problems),
    ]
    readable = {index for r in recognisers for places in r.names.places for index in places}
    reported = {problem.line for problem in problems}
    problems += [
        Problem(place.line, f"there is no model for the script of {place.name}", lexicon.source)
        for index, place in enumerate(lexicon.listed)
        if index not in readable and place.line not in reported
    ]
    return tuple(sorted(problems, key=lambda problem: problem.line))
