from collections import Counter
from itertools import groupby, product

import numpy as np
import pytest

from thapal.engines.lines.classes import BLANK, CLASSES, SYMBOLS
from thapal.recognition.lines.postcodes import agreed, digits_in, spell_digits
from thapal.recognition.lines.transcript import Transcript


def transcript(text, doubt=1e-5):
    frames = np.full((2 * len(text) + 1, CLASSES), doubt)
    frames[::2, BLANK] = 1
    frames[np.arange(1, len(frames), 2), [SYMBOLS.index(symbol) for symbol in text]] = 1
    return Transcript(frames / frames.sum(axis=1, keepdims=True))


def test_the_compiled_passes_agree_with_counting_every_path():
    frames = np.random.default_rng(1).dirichlet(np.ones(11), 4)
    strings = Counter()
    for path in product(range(11), repeat=len(frames)):
        strings[tuple(state for state, _ in groupby(path) if state < 10)] += frames[
            range(len(frames)), path
        ].prod()
    expected = np.zeros((3, 10))
    for string, chance in strings.items():
        if len(string) == 3:
            expected[range(3), string] += chance
    chances, whole = spell_digits(np.ascontiguousarray(frames[:, :10]), frames[:, 10].copy(), 3)
    assert whole == pytest.approx(expected[0].sum())
    assert chances == pytest.approx(expected / whole)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("indore 452001", "452001"),
        ("indore452 001 mp", "452001"),
        ("4 5 2 0 0 1", "452001"),
        ("452oo1", "452001"),
        ("380023 8076382480", "380023"),
        ("ph 9826012345", None),
        ("98260 12345", None),
        ("982 601 2345", None),
        ("house 1245", None),
    ],
)
def test_a_code_is_told_from_other_numbers(text, code):
    likely = [digits.text for digits in digits_in(transcript(text), 6) if digits.whole * digits.apart > 0.01]
    assert likely == [code] * bool(code)


def test_two_networks_that_differ_in_a_digit_leave_it_in_doubt():
    one, other = (digits_in(transcript(text), 6)[0] for text in ("452001", "482001"))
    chances = agreed(one, other).chances
    assert min(chances[1, 5], chances[1, 8]) > 0.15
    assert chances[0, 4] > 0.999
