"""Reads the held-out writers' words with the new model and with the old."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from thapal.alphabets import Alphabet, UnspellableText, script_of
from thapal.evaluation.outcomes import AnswerKey
from thapal.evaluation.rates import Rate
from thapal.lexicon import lexicon_of
from thapal.model import Model
from thapal.reader import Reader
from thapal.training.examples import ExampleStream
from thapal.training.material import Material
from thapal.training.methods import SetsItsExam
from thapal.training.own.holdings import Holdings
from thapal.training.run import method_of
from thapal.training.synthesis.augment import augmented

MOST_WORDS = 1000
COMPOSED_WORDS = 200
RIVALS = 500  # names listed beside those of the held-out words


class Marks(NamedTuple):
    top_1: Rate
    accepted: Rate
    missorted: int
    strangers_accepted: int  # when the words' own names are not listed


@dataclass(frozen=True)
class Exam:
    scans: Sequence[tuple[bytes, str]]  # each image, and its name as listed
    rivals: Sequence[str]
    kind: str  # what the scans are, in words

    @classmethod
    def of(cls, holdings: Holdings, material: Material, engine: str, seed: int) -> "Exam":
        alphabet, rng = material.alphabet, np.random.default_rng((seed, 7))
        held = holdings.words.held
        names = _by_spelling([*material.names, *(sample.text for sample in held)], alphabet)
        chosen = [held[index] for index in rng.permutation(len(held))[:MOST_WORDS]]
        scans = [(sample.read(), names[_spelt(sample.text, alphabet)]) for sample in chosen]
        course, kind = _stand_ins(holdings, material, engine)
        for _ in range(0 if held else COMPOSED_WORDS):
            scan, tokens = course.source(rng)
            if name := names.get(tuple(tokens)):
                scans.append((cv2.imencode(".png", augmented(scan, rng, course.severity))[1].tobytes(), name))
        written = {name for _, name in scans}
        others = [name for name in names.values() if name not in written]
        rivals = [others[index] for index in rng.permutation(len(others))[:RIVALS]]
        return cls(scans, rivals, "held-out words" if held else kind)

    @property
    def names(self) -> list[str]:
        return [*dict.fromkeys(name for _, name in self.scans), *self.rivals]

    def marks(self, model: Model, engine: str) -> Marks:
        reader = Reader(lexicon=lexicon_of(self.names), engine=engine, models=[model])
        key = AnswerKey(reader.lexicon)
        outcomes = [key.mark(name, reader.read(image)) for image, name in self.scans]
        strangers = 0
        if self.rivals:
            reader = Reader(lexicon=lexicon_of(self.rivals), engine=engine, models=[model])
            strangers = sum(reader.read(image).accepted for image, _ in self.scans)
        return Marks(
            Rate.of(outcome.rank == 1 for outcome in outcomes),
            Rate.of(outcome.verdict.accepted for outcome in outcomes),
            sum(outcome.missorted for outcome in outcomes),
            strangers,
        )


def _stand_ins(holdings: Holdings, material: Material, engine: str) -> tuple[ExampleStream, str]:
    """What is read when no real word was held out, and how to describe it."""
    if isinstance(method := method_of(engine), SetsItsExam):
        return method.stand_ins(material)
    return material.exam, f"words composed from {'held-out glyphs' if holdings.glyphs.held else 'fonts'}"


def _by_spelling(names: Iterable[str], alphabet: Alphabet) -> dict[tuple[str, ...], str]:
    """One name for each spelling: Jaffna and JAFFNA must not compete."""
    found: dict[tuple[str, ...], str] = {}
    for name in names:
        if script_of(name) == alphabet.script:
            with suppress(UnspellableText):
                found.setdefault(_spelt(name, alphabet), name)
    return found


def _spelt(text: str, alphabet: Alphabet) -> tuple[str, ...]:
    return tuple(alphabet.units[index] for index in alphabet.spell(text))
