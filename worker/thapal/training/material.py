"""What a model is made from."""

import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from thapal.alphabets import Alphabet, UnspellableText, script_of
from thapal.labelled import Sample
from thapal.training.examples import ExampleStream
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.sources import Source
from thapal.training.synthesis.texts import Texts


@dataclass(frozen=True)
class Material:
    course: ExampleStream  # everything the network learns from
    plain: ExampleStream  # the script's own words, lightly worn: what the segmenting engines learn from
    exam: ExampleStream  # writers held out of both, on whom confidence is calibrated
    names: Sequence[str]  # the exam's lexicons are drawn from these
    sources: Sequence[str]  # for the model's provenance
    glyphs: Sequence[Sample] = ()  # single letters, for the methods that learn from those
    words: Sequence[Sample] = ()  # real words, for the method that learns whole names
    fonts: Sequence[Font] = ()
    pen: Callable[[Texts], Source] | None = None  # writes words with nothing beside them, to make lines of

    @property
    def alphabet(self) -> Alphabet:
        return self.course.alphabet

    @cached_property
    def spellings(self) -> list[tuple[int, ...]]:
        """Of the names that the alphabet can spell, each once."""
        spellings: dict[tuple[int, ...], None] = {}
        for name in self.names:
            if script_of(name) == self.alphabet.script:
                with suppress(UnspellableText):
                    spellings[self.alphabet.spell(name)] = None
        return [spelling for spelling in spellings if spelling]


def hold_out(samples: Sequence[Sample], share: float) -> tuple[list[Sample], list[Sample]]:
    """The samples to learn from, and those of about `share` of the writers.

    With one writer, or none named, single samples are held out instead.
    """
    by_writer = len({sample.writer for sample in samples}) > 1
    keys = [str(sample.writer) if by_writer else sample.file for sample in samples]
    groups = sorted(set(keys), key=lambda key: zlib.crc32(key.encode()))
    held = set(groups[: max(1, round(share * len(groups)))])
    return (
        [sample for sample, key in zip(samples, keys, strict=True) if key not in held],
        [sample for sample, key in zip(samples, keys, strict=True) if key in held],
    )
