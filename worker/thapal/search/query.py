"""Turns a word, typed or pictured, into the spellings to look for."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from thapal.alphabets import SCRIPTS, normalise, script_of
from thapal.alphabets.scripts import MODULES
from thapal.arrays import Floats, Grey, Ints
from thapal.engines.base import ReadsFrames, Transcribes
from thapal.errors import DataError, ModelError, SettingsError
from thapal.image.word import Word, prepare
from thapal.lexicon import Lexicon, SpelledLexicon, lexicon_of
from thapal.lexicon.trie import build_trie
from thapal.model import Model, bundled_path, load_model
from thapal.recognition.recogniser import Recogniser, log_prior, recognisers_for

PRIOR_ODDS = 0.01  # that a word is any one name, before its ink is seen
EDITS = 2  # a pictured word may be this far from its first reading
SOFTENING = 0.5  # on the log odds of its readings, which share their ink and so their mistakes

Spelling = tuple[int, ...]


class Query:
    """What to look for in one script.

    `wanted` gives each spelling the chance that it is what was meant. `rivals` are other names, which a word
    that is merely similar may fit better.
    """

    def __init__(
        self, recogniser: Recogniser, wanted: Mapping[Spelling, float], rivals: Sequence[Spelling] = ()
    ) -> None:
        self.wanted = wanted
        self.has_network = isinstance(recogniser.engine, ReadsFrames)
        self.recogniser = _naming(recogniser, list(wanted))
        self._among_rivals = _naming(recogniser, [*wanted, *rivals])
        self._priors = PRIOR_ODDS * np.array([*wanted.values(), *[1.0] * len(rivals)])

    def chance(self, word: Word) -> float:
        """That this is the word."""
        entries, log_ratios = _fits(self._among_rivals, word)
        odds = self._priors[entries] * np.exp(log_ratios)
        return float(odds[entries < len(self.wanted)].sum() / (1 + odds.sum()))


def text_queries(
    text: str, lexicon: Lexicon | None, engine: str, models: Sequence[str | Path]
) -> list[Query]:
    """With a lexicon, a place is also sought under its other names, in every script that can be read."""
    text = normalise(text)
    if script_of(text) is None:
        raise SettingsError(
            f"{text!r} has no letters to look for. Give a word in {' or '.join(SCRIPTS)} script"
        )
    places = lexicon.places if lexicon else ()
    meant = [place for place in places if text.casefold() in (name.casefold() for name in place.names)]
    names = lexicon_of([text, *(name for place in meant for name in place.names)], "search")
    queries = []
    for recogniser in recognisers_for(names, engine, models):
        wanted = dict.fromkeys(_spellings(recogniser), 1.0)
        queries.append(Query(recogniser, wanted, _listed(recogniser, lexicon, engine, wanted)))
    return queries


def image_queries(
    grey: Grey, lexicon: Lexicon | None, engine: str, models: Sequence[str | Path]
) -> list[Query]:
    """The word's likeliest readings, in the script that reads it best."""
    found = []
    for model in _every_model(engine, models):
        recogniser = Recogniser.of(model, engine, lexicon_of([MODULES[model.alphabet.script].SAMPLE_LETTER]))
        word = prepare(grey, recogniser.geometry)
        if spelling := _transcribe(recogniser, word, engine):
            found.append((*_readings(recogniser, word, spelling), recogniser))
    if not found:
        raise DataError("no letters can be made out in it. Crop it to the one word, or give the word as text")
    _, wanted, recogniser = max(found, key=lambda reading: reading[0])
    if lexicon and (name := _listed_name(grey, recogniser, lexicon, engine)):
        return text_queries(name, lexicon, engine, models)
    return [Query(recogniser, wanted)]


def _readings(recogniser: Recogniser, word: Word, spelling: Spelling) -> tuple[float, dict[Spelling, float]]:
    """The best's log odds, and the chance of each spelling that fits, found by editing the best so far."""
    spellings = [spelling]
    for _ in range(EDITS):
        near = (edited for some in spellings[:3] for edited in _edits(some, len(recogniser.model.alphabet)))
        tried = list(dict.fromkeys([*spellings, *near]))
        entries, log_odds = _fits(_naming(recogniser, tried), word)
        if not len(entries):
            return -np.inf, {spelling: 1.0}
        spellings = [tried[entry] for entry in entries]
    chances = np.exp(SOFTENING * (log_odds - log_odds.max()))
    return float(log_odds.max()), dict(zip(spellings, (chances / chances.sum()).tolist(), strict=True))


def _edits(spelling: Spelling, units: int) -> list[Spelling]:
    """Every spelling that has one unit more, less or changed."""
    middles = [(), *((unit,) for unit in range(units))]
    splits = ((spelling[:at], spelling[at + drop :]) for at in range(len(spelling) + 1) for drop in (0, 1))
    return [edited for head, tail in splits for middle in middles if (edited := head + middle + tail)]


def _transcribe(recogniser: Recogniser, word: Word, name: str) -> Spelling:
    if not isinstance(recogniser.engine, Transcribes):
        raise SettingsError(
            f"the {name} engine cannot search by image. Choose fused, neural or edm, or give text"
        )
    return recogniser.engine.transcribe(word)


def _naming(recogniser: Recogniser, spellings: Sequence[Spelling]) -> Recogniser:
    """The same engine, for spellings that need not be text. Each is its own place."""
    numbers = range(len(spellings))
    names = SpelledLexicon(build_trie(spellings), list(map(str, numbers)), [(n,) for n in numbers], ())
    return replace(recogniser, names=names)


def _fits(recogniser: Recogniser, word: Word) -> tuple[Ints, Floats]:
    """The best spellings, and how much likelier the ink is as each than as any other word, in nats."""
    matches = recogniser.matches(word)
    prior = log_prior(len(recogniser.names.trie), recogniser.unlisted_share)
    entries = np.array([match.places[0] for match in matches], int)
    return entries, np.array([match.log_odds - prior for match in matches])


def _every_model(engine: str, files: Sequence[str | Path]) -> list[Model]:
    bundled = [path for script in SCRIPTS if (path := bundled_path(script, engine)).exists()]
    models = {model.alphabet.script: model for model in map(load_model, [*bundled, *files])}
    if not models:
        raise ModelError(f"the {engine} engine has no bundled model. Give one with --model")
    return list(models.values())


def _spellings(recogniser: Recogniser) -> list[Spelling]:
    return [recogniser.names.trie.spelling(entry) for entry in range(len(recogniser.names.trie))]


def _listed(
    recogniser: Recogniser, lexicon: Lexicon | None, engine: str, but: Mapping[Spelling, float]
) -> list[Spelling]:
    names = _spellings(Recogniser.of(recogniser.model, engine, lexicon)) if lexicon else []
    return [spelling for spelling in names if spelling not in but]


def _listed_name(grey: Grey, recogniser: Recogniser, lexicon: Lexicon, engine: str) -> str | None:
    """The place that the pictured word more likely is than not."""
    reader = Recogniser.of(recogniser.model, engine, lexicon)
    matches = reader.matches(prepare(grey, reader.geometry)) if len(reader.names.trie) else []
    odds = np.exp([match.log_odds for match in matches])
    return matches[0].text if matches and odds[0] > 1 + odds[1:].sum() else None
