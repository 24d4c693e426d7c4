import math

import numpy as np
import pytest

from thapal.alphabets import alphabet_for, script_of
from thapal.alphabets.scripts import MODULES
from thapal.engines.lines.classes import SYMBOLS
from thapal.engines.script_lines import class_count
from thapal.lexicon.trie import build_trie
from thapal.recognition.lines.finds import letter_frames
from thapal.recognition.lines.postcodes import digits_in
from thapal.recognition.lines.script_reading import ScriptReading
from thapal.recognition.lines.spotting import spot

TOWNS = """Indore Indapur Sitapur Sitamarhi Kishanganj Rewa Rewari Tirunelveli Tiruvallur Kumbakonam Vellore
    Ludhiana Hoshiarpur Kurunegala Kuruwita Peradeniya Chhatarpur Durg""".split()  # noqa: SIM905


def reading(text, doubtful=()):
    """As a network would give it. Each of `doubtful` is a symbol, a rival, and the rival's chance."""
    alphabet = alphabet_for(script := script_of(text))
    symbols = [*alphabet.units, *MODULES[script].OWN_DIGITS, *SYMBOLS[26:]]
    written = [symbols.index(unit) for unit in MODULES[script].to_units(text)]
    frames = np.full((3 * len(written) + 2, class_count(alphabet)), 1e-7)
    frames[:, -1] = 1
    for at, index in enumerate(written):
        frames[3 * at + 2, [index, -1]] = 1, 0
        for symbol, rival, chance in doubtful:
            if symbols[index] == symbol:
                frames[3 * at + 2, [index, symbols.index(rival)]] = 1 - chance, chance
    return ScriptReading(alphabet, frames / frames.sum(axis=1, keepdims=True))


def by_sound(line):
    trie = build_trie([alphabet_for("latin").spell(town) for town in TOWNS])
    found, gains = spot(*letter_frames(line.sounded), trie, 0.0)
    return {
        TOWNS[entry]: (gain, line.sounded.span(first, end))
        for (entry, first, end), gain in zip(found, gains, strict=True)
    }


@pytest.mark.parametrize(
    ("text", "town"),
    [
        ("इंदौर", "Indore"),
        ("सीतापुर", "Sitapur"),
        ("किशनगंज", "Kishanganj"),
        ("छतरपुर", "Chhatarpur"),
        ("रीवा", "Rewa"),
        ("दुर्ग", "Durg"),
        ("திருநெல்வேலி", "Tirunelveli"),
        ("கும்பகோணம்", "Kumbakonam"),
        ("வேலூர்", "Vellore"),
        ("ਲੁਧਿਆਣਾ", "Ludhiana"),
        ("ਹੁਸ਼ਿਆਰਪੁਰ", "Hoshiarpur"),
        ("කුරුණෑගල", "Kurunegala"),
        ("පේරාදෙණිය", "Peradeniya"),
    ],
)
def test_a_name_is_found_by_its_sound(text, town):
    found = by_sound(reading(text))
    assert max(found, key=found.get) == town
    assert found[town][0] > 4


def test_a_name_found_by_sound_is_placed_where_it_is_written():
    _, span = by_sound(reading("जिला सीतापुर 261001"))["Sitapur"]
    assert (span.start, span.end) == pytest.approx((5 / 19, 12 / 19), abs=0.04)


def test_a_doubtful_letter_sounds_like_its_rival_too():
    plain, doubtful = (by_sound(reading("सीलापुर", rivals)) for rivals in ((), [("ल", "त", 0.4)]))
    assert doubtful["Sitapur"][0] - plain["Sitapur"][0] > math.log(100)


def test_a_script_s_own_digits_make_a_code():
    line = reading("इंदौर ४५२००१")
    assert line.has_own_digits
    assert [code.text for code in digits_in(line.outline, 6)] == ["452001"]
    assert line.text == "इंदौर 452001"


@pytest.mark.parametrize(
    ("text", "rival", "code"),
    [("दुर्ग ४९१००१", ("१", "9", 0.6), "491001"), ("दुर्ग 492005", ("9", "१", 0.6), "492005")],
)
def test_the_plain_digits_say_which_set_a_doubtful_one_is_of(text, rival, code):
    assert digits_in(reading(text, [rival]).outline, 6)[0].text == code
