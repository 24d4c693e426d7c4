"""What a written code, or a sorter's hint, says of each cell. People get about one code in ten wrong."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.compiled import kernel
from thapal.recognition.decision.cells import LOCAL_DIGITS, Cells
from thapal.recognition.evidence import WrittenCode

# The chances that a writer gives something other than the destination's code.
SLIP = 0.003  # in each digit
SAME_DISTRICT = 0.03  # any code that differs only in its last three digits
ANOTHER_TOWNS = 0.005
NO_CODE_AT_ALL = 0.01  # a number that merely looks like one
PLAIN_DIGIT = 0.98
HINT_ODDS = 1000.0  # that a hint is a reading of this piece's code


class Likelihood(NamedTuple):
    """Each against there being no evidence."""

    cells: Floats
    unlisted: float  # for a destination that is in no cell

    def times(self, other: "Likelihood") -> "Likelihood":
        return Likelihood(self.cells * other.cells, self.unlisted * other.unlisted)


def of_codes(cells: Cells, codes: Sequence[WrittenCode], mistakes: float = 1.0) -> Likelihood:
    """At most one of them is the address's code. `mistakes` scales the chances that its writer erred."""
    length = cells.gazetteer.postcode_length
    usable = [code for code in codes if len(code.chances) == length and code.odds > 1e-6]
    if not usable:
        return Likelihood(np.ones(len(cells)), 1.0)
    ratios = 1 + sum(code.odds * 10.0**length * _chances(cells, code.chances, mistakes) for code in usable)
    if mistakes:
        return _by_cell(cells, np.asarray(ratios), 1 + sum(code.odds for code in usable))
    unlisted = sum(code.odds * max(1 - exactly(cells, code.chances).sum(), 0) for code in usable)
    return _by_cell(cells, np.asarray(ratios), 1 + unlisted)


def of_hint(cells: Cells, hint: str) -> Likelihood:
    """The hint may be a whole code or its first characters."""
    length = cells.gazetteer.postcode_length
    if not hint or not length:
        return Likelihood(np.ones(len(cells)), 1.0)
    if hint.isdigit() and len(hint) <= length and (cells.digits[0] < 10).all():
        chances = np.full((length, 10), 0.1)
        chances[: len(hint)] = np.eye(10)[list(map(int, hint))]
        return of_codes(cells, [WrittenCode(chances, HINT_ODDS)])
    fitting = np.zeros(len(cells.postcode_weight))
    fitting[cells.gazetteer.postcodes_from(hint)] = 1
    return _by_cell(cells, NO_CODE_AT_ALL + fitting / max(float(fitting @ cells.postcode_weight), 1e-9), 1.0)


def as_hinted(code: WrittenCode, hint: str) -> WrittenCode:
    """The code, with the digits that the sorter read alike taken as sure."""
    chances = code.chances.copy()
    chances[: len(hint)] = np.eye(10)[list(map(int, hint))]
    return code._replace(chances=chances, odds=max(code.odds, HINT_ODDS) if hint == code.text else code.odds)


def as_written(cells: Cells, code: WrittenCode, by_names: Floats) -> str:
    """What the ink says, with the names' help where a digit is unclear. `by_names` is each cell's chance."""
    if len(code.chances) != cells.gazetteer.postcode_length or code.chances.max(axis=1).min() > PLAIN_DIGIT:
        return code.text
    prior = np.bincount(cells.postcode + 1, by_names, len(cells.postcode_weight) + 1)[1:]
    read, plain = exactly(cells, code.chances), np.eye(10)[code.chances.argmax(axis=1)]
    listed = int(np.argmax(read * prior))
    as_read = code.chances.max(axis=1).prod() * (_chances(cells, plain, 1.0) @ prior + 1e-7)
    return cells.gazetteer.postcodes[listed] if read[listed] * prior[listed] > as_read else code.text


def exactly(cells: Cells, chances: Floats, other_local_digits: float = 0.0) -> Floats:
    """[postcode] the chance that the digits spell it. Its local digits get that much, whatever is written."""
    (districts, of_district), (endings, of_ending) = cells.halves
    by_district = _spelling(chances[: len(districts)], districts)
    by_ending = _spelling(chances[len(districts) :], endings) + other_local_digits
    return _paired(by_district, of_district, by_ending, of_ending)


@kernel
def _spelling(chances: Floats, numbers: Ints) -> Floats:
    """The chance of each number. `numbers` is [position, number], with 10 for what is no digit."""
    spelled = np.ones(numbers.shape[1])
    for position in range(len(numbers)):
        for at in range(len(spelled)):
            digit = numbers[position, at]
            spelled[at] *= chances[position, digit] if digit < 10 else 0.0
    return spelled


@kernel
def _paired(firsts: Floats, of_first: Ints, seconds: Floats, of_second: Ints) -> Floats:
    products = np.empty(len(of_first))
    for at in range(len(products)):
        products[at] = firsts[of_first[at]] * seconds[of_second[at]]
    return products


def _chances(cells: Cells, chances: Floats, mistakes: float) -> Floats:
    """[postcode] that mail for it bears this writing."""
    read = exactly(cells, chances)
    if not mistakes:
        return read
    slipped = (1 - mistakes * SLIP) * chances + mistakes * SLIP / 10
    listed, length = float(read @ cells.postcode_weight), len(chances)
    anywhere = mistakes * ANOTHER_TOWNS * listed + NO_CODE_AT_ALL * 0.1**length
    return exactly(cells, slipped, SAME_DISTRICT * 0.1 ** min(LOCAL_DIGITS, length - 1)) + anywhere


def _by_cell(cells: Cells, ratios: Floats, unlisted: float) -> Likelihood:
    """A place with no code, or one of another form, is neither helped nor harmed against the rest."""
    weights = cells.postcode_weight
    usual = max(float(ratios @ weights / weights.sum()), unlisted)
    return Likelihood(np.append(ratios, usual).take(cells.postcode), unlisted)
