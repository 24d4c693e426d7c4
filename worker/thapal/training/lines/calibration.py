"""Fits the weights that join the line networks to the word model, for cut-out Latin names.

The words are cut from real lines by writers whom no network has seen. They are French, so they share
nothing with the place names that accuracy is measured on. A commercial build has German words instead.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from thapal.arrays import Grey
from thapal.engines import DEFAULT_ENGINE, load_engine
from thapal.engines.lines import LineNetworks
from thapal.engines.lines.classes import BREAK, SYMBOLS, classes_of
from thapal.errors import UnreadableScan
from thapal.image.decode import decode
from thapal.image.page.contrast import STRIP_ROWS, strip_darkness
from thapal.image.page.strips import strip_of_a_word
from thapal.image.scaling import shrunk
from thapal.image.word import prepare
from thapal.labelled import Sample
from thapal.lexicon.trie import build_trie
from thapal.model import Model
from thapal.recognition.lines.cut_outs import COLUMNS, NameOpinions
from thapal.recognition.lines.transcript import Transcript
from thapal.training.calibration import Trial, fit_weights
from thapal.training.recipes.latin import real_names, words_by_writer
from thapal.training.recipes.library import Library

LEXICON_SIZES = (265, 265, 2000, 20_000)
WORDS_A_LEXICON = 100
SHORTEST_WORD = 4
OTHER_SCRIPT_WORDS = 100


def calibrate(
    networks: LineNetworks, model: Model, library: Library, names: Sequence[str]
) -> dict[str, dict[str, float]]:
    """`model` is the word model."""
    rng = np.random.default_rng(0)
    engine = load_engine(DEFAULT_ENGINE, model)
    weights, spell = model.weights(DEFAULT_ENGINE, engine.columns), model.alphabet.spell
    words = [word for line in library.labelled("latin-lines-dev.zip") for word in _words(line, networks)]
    words = words or [word for words in words_by_writer(real_names(library)[1]) for word in words]
    hindi = library.rendered("devanagari", penned=0.8)
    words += [(hindi(rng).scan, "") for _ in range(OTHER_SCRIPT_WORDS)]
    french = {word for line in library.labelled("latin-lines-train.zip") for word in _text(line).split()}
    pool = sorted(
        {spell(word) for word in (*french, *names[::8]) if len(word) >= SHORTEST_WORD and word.isalpha()}
    )
    trials: dict[str, list[Trial]] = {name: [] for name in COLUMNS}
    groups = np.array_split(rng.permutation(len(words)), len(words) // WORDS_A_LEXICON)
    for number, group in enumerate(groups):
        written = {spell(words[at][1]) for at in group} - {()}
        drawn = rng.permutation(len(pool))[: LEXICON_SIZES[number % len(LEXICON_SIZES)]]
        others = [pool[at] for at in drawn if pool[at] not in written]
        tries = build_trie([*written, *others]), build_trie(others)
        for grey, text in (words[at] for at in group):
            with suppress(UnreadableScan):
                word, opinions = prepare(grey, model.word_geometry), None
                for trie in tries:
                    reading = engine.read(word, trie)
                    odds = (reading.measures @ weights).tolist() if len(reading.entries) else []
                    by_entry = dict(zip(reading.entries.tolist(), odds, strict=True))
                    opinions = NameOpinions(networks, strip_of_a_word(word), trie, by_entry)
                    for name in COLUMNS:
                        entries, measures = opinions.measures(name)
                        spellings = [trie.spelling(entry) for entry in entries]
                        truth = spellings.index(spell(text)) if spell(text) in spellings else -1
                        trials[name].append(Trial(measures, truth, len(trie)))
    return {name: _fitted(COLUMNS[name], trials[name]) for name in COLUMNS}


def _fitted(columns: Sequence[str], trials: Sequence[Trial]) -> dict[str, float]:
    scores = [at for at, name in enumerate(columns) if re.search("score|shortfall|word_model", name)]
    return dict(zip(columns, fit_weights(trials, scores), strict=True))


def _words(line: Sample, networks: LineNetworks) -> Iterator[tuple[Grey, str]]:
    """Cut at the network's breaks, if those give words as long as the label's."""
    grey, labels = decode(line.read()), _text(line).split()
    small = shrunk(grey, grey.shape[1] * STRIP_ROWS // len(grey), STRIP_ROWS)
    transcript = Transcript(networks.read(strip_darkness(small)))
    read = transcript.text.split(" ")
    if len(read) == len(labels) and all(abs(len(a) - len(b)) <= 2 for a, b in zip(read, labels, strict=True)):
        ink = (grey < 160).sum(axis=0)
        cuts = [
            0,
            *(_clearest(ink, int(at * len(ink))) for at in transcript.places[transcript.classes == BREAK]),
            len(ink),
        ]
        for label, left, right in zip(labels, cuts, cuts[1:], strict=False):
            if len(label) >= SHORTEST_WORD and label.isalpha() and right - left > 20:
                yield grey[:, left:right], label


def _clearest(ink: np.ndarray, column: int) -> int:
    start = max(column - 10, 0)
    return start + int(np.convolve(ink, np.ones(5), "same")[start : column + 11].argmin())


def _text(line: Sample) -> str:
    return "".join(SYMBOLS[index] for index in classes_of(line.text))
