"""One script's model, engine and names: turns a word into the odds of each name that fits it."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import filterfalse
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thapal.alphabets import alphabet_for
from thapal.arrays import Floats
from thapal.engines import load_engine
from thapal.engines.base import CANDIDATES, Engine, LearnsNames, Reading, ReadsFrames
from thapal.engines.lines import LineNetworks, is_line_model, line_networks_among
from thapal.engines.script_lines import STRIPS
from thapal.errors import ModelError, SettingsError
from thapal.image.page.strips import strip_of_a_word
from thapal.image.word import Word
from thapal.image.word_geometry import WordGeometry
from thapal.lexicon import Lexicon, Problem, SpelledLexicon, spell_lexicon
from thapal.lexicon.trie import build_trie
from thapal.model import Model, bundled_path, load_model, load_models
from thapal.recognition.evidence import Match
from thapal.recognition.lines.cut_outs import CAREFUL, QUICK, NameOpinions

UNLISTED_SHARE = 0.02  # of mail is presumed to name no listed place, before its ink is seen
SETTLED = 10.0  # a lead in log odds, past which a Latin name needs no second opinion
MINOR_OFFICE = -2.3  # log odds against a town; Sri Lanka's 2,000 other offices get a tenth of its mail each
SUREST = 200.0  # log odds; keeps their exponentials finite


class WordRead(NamedTuple):
    word: Word
    recogniser: "Recogniser"
    matches: list[Match]  # best first
    frames: Floats | None  # what a network saw, if one was asked


@dataclass(frozen=True)
class Recogniser:
    model: Model
    engine: Engine
    weights: Floats
    names: SpelledLexicon
    unlisted_share: float = UNLISTED_SHARE
    lines: LineNetworks | None = None  # they read beside the bundled Latin model

    @classmethod
    def of(cls, model: Model, engine: str, lexicon: Lexicon) -> "Recogniser":
        loaded = load_engine(engine, model)
        weights, names = model.weights(engine, loaded.columns), spell_lexicon(lexicon, model.alphabet)
        if not isinstance(loaded, LearnsNames):
            return cls(model, loaded, weights, names)
        # Mail for the names that it has not learnt still comes, and counts as unlisted.
        learnt = _only_learnt(names, loaded.knows, lexicon, f"the {engine} model {model.version}")
        covered = len(set().union(*learnt.places)) / max(len(set().union(*names.places)), 1)
        return cls(model, loaded, weights, learnt, 1 - (1 - UNLISTED_SHARE) * covered)

    @property
    def version(self) -> str:
        """Of all that it reads with."""
        if self.lines is None:
            return self.model.version
        digest = hashlib.sha256(f"{self.model.version} {self.lines.version}".encode()).hexdigest()
        return f"{self.model.alphabet.script}-{digest[:6]}"

    @property
    def reads_lines(self) -> bool:
        """Whether a network reads its script's lines in an address. If not, the name finder does."""
        current = self.model.alphabet == alphabet_for(self.model.alphabet.script)
        has_a_reader = STRIPS in self.model.parts and current and isinstance(self.engine, ReadsFrames)
        return has_a_reader or self.lines is not None

    @property
    def geometry(self) -> WordGeometry:
        """How a word must be prepared for this model."""
        return self.model.word_geometry

    @property
    def headline(self) -> bool:
        return self.geometry.headline

    def matches(self, word: Word) -> list[Match]:
        """Best first."""
        return self.read(word).matches

    def read(self, word: Word) -> WordRead:
        reading, names = self.engine.read(word, self.names.trie), self.names
        usual = log_prior(names.main, self.unlisted_share)

        def prior(entry: int) -> float:
            return usual + MINOR_OFFICE * (entry >= names.main)

        odds = self.log_odds(reading)
        if self.lines is not None:
            odds = _with_line_networks(
                NameOpinions(self.lines, strip_of_a_word(word), names.trie, odds), prior
            )
        found = [
            Match(names.texts[entry], names.places[entry], min(max(own + prior(entry), -3 * SUREST), SUREST))
            for entry, own in odds.items()
        ]
        return WordRead(
            word, self, sorted(found, key=lambda match: -match.log_odds)[:CANDIDATES], reading.frames
        )

    def log_odds(self, reading: Reading) -> dict[int, float]:
        """By entry, before the number of names is allowed for."""
        if not len(reading.entries):
            return {}
        return dict(zip(reading.entries.tolist(), (reading.measures @ self.weights).tolist(), strict=True))


def _with_line_networks(opinions: NameOpinions, prior: Callable[[int], float]) -> dict[int, float]:
    odds = opinions.log_odds(QUICK)
    ranked = sorted((own + prior(entry) for entry, own in odds.items()), reverse=True)
    best, rival = [*ranked, -SUREST, -SUREST][:2]
    hopeless = opinions.first.transcript.foreign > 0.5 and best < -5
    return odds if hopeless or best - max(rival, 0) > SETTLED else opinions.log_odds(CAREFUL)


def log_prior(names: int, unlisted_share: float = UNLISTED_SHARE) -> float:
    """The log odds of any one name among so many, against an unlisted word."""
    return float(np.log((1 - unlisted_share) / unlisted_share / names))


def recognisers_for(
    lexicon: Lexicon, engine: str, model_files: Sequence[str | Path | Model]
) -> list[Recogniser]:
    """One for each script that has both names and a model. The script with most of the first names leads."""
    given: dict[str, Model] = {}
    models = load_models(model_files)
    for model in filterfalse(is_line_model, models):
        if given.setdefault(model.alphabet.script, model) is not model:
            raise SettingsError(
                f"two models were given for the {model.alphabet.script} script; give one a script"
            )
    found = []
    for script in lexicon.scripts:
        if script in given:
            found.append(Recogniser.of(given[script], engine, lexicon))
        elif bundled_path(script, engine).exists():
            bundled = Recogniser.of(load_model(bundled_path(script, engine)), engine, lexicon)
            with_lines = script == "latin" and engine in ("fused", "neural")
            found.append(replace(bundled, lines=line_networks_among(models)) if with_lines else bundled)
    if not any(len(recogniser.names.trie) for recogniser in found):
        raise ModelError(_why_unreadable(lexicon, engine, found))
    return sorted((r for r in found if len(r.names.trie)), key=lambda r: -_first_names(r, lexicon))


def _only_learnt(
    names: SpelledLexicon, knows: Callable[[tuple[int, ...]], bool], lexicon: Lexicon, model: str
) -> SpelledLexicon:
    spellings, texts, places, problems = [], [], [], list(names.problems)
    for entry, (text, indices) in enumerate(zip(names.texts, names.places, strict=True)):
        if knows(spelling := names.trie.spelling(entry)):
            spellings.append(spelling)
            texts.append(text)
            places.append(indices)
        elif entry < names.main:
            message = f"{model} was not trained on {text}, and cannot read it. Train one with examples of it"
            problems += [Problem(lexicon.places[index].line, message, lexicon.source) for index in indices]
    minor = sum(indices[0] >= len(lexicon.listed) for indices in places)
    return SpelledLexicon(build_trie(spellings), texts, places, tuple(problems), minor)


def _first_names(recogniser: Recogniser, lexicon: Lexicon) -> int:
    names = recogniser.names
    if lexicon.is_directory:  # too many to count, and the script of the list has by far the most
        return len(names.trie)
    return sum(
        lexicon.places[names.places[entry][0]].name == names.texts[entry] for entry in range(names.main)
    )


def _why_unreadable(lexicon: Lexicon, engine: str, found: Sequence[Recogniser]) -> str:
    if problems := [problem for recogniser in found for problem in recogniser.names.problems]:
        return f"no name in the lexicon can be read. The first: {problems[0]}"
    scripts = " or ".join(lexicon.scripts) or "the lexicon's script"
    return (
        f"the {engine} engine has no bundled model for {scripts}, which {lexicon.source} is written in. "
        f"Make one with `thapal train --engine {engine}`, and give it with --model"
    )
