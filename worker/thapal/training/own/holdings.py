"""Sorts what a user gives into glyphs and words, taught and held out, and says what was left out."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import filterfalse
from pathlib import Path
from typing import NamedTuple

from thapal.alphabets import Alphabet, UnspellableText, alphabet_for, script_of
from thapal.errors import DataError, UnreadableScan
from thapal.image.decode import decode
from thapal.labelled import Sample, open_labelled
from thapal.model import Model
from thapal.replay import is_recording
from thapal.training.material import hold_out
from thapal.training.own.keyed import keyed_pieces, layout_of
from thapal.training.plan import Progress, quiet
from thapal.training.synthesis.real import example_of
from thapal.training.synthesis.sources import Example

GLYPH_SET_SHARE = 0.9  # of a set's labels are single letters, if it is a set of glyphs
HELD_WORDS = 0.2  # of their writers
HELD_GLYPHS = 0.08
LEAST_WORDS = 5
NOT_A_NAME = "not a cut-out name. To make a line model from these, train again with --from lines"


class Split(NamedTuple):
    taught: Sequence[Sample] = ()
    held: Sequence[Sample] = ()


@dataclass(frozen=True)
class Holdings:
    alphabet: Alphabet
    glyphs: Split
    words: Split
    examples: dict[Sample, Example]  # of each word
    foreign: Sequence[Example]  # words in other scripts, which the model learns to turn away
    left_out: Counter[str]  # by reason


def gather(
    data: Sequence[Path],
    labels: Sequence[Path],
    text: Sequence[str],
    start: Model | None,
    progress: Progress = quiet,
) -> Holdings:
    left_out: Counter[str] = Counter()
    sets = _sets(data, labels, left_out)
    alphabet = _alphabet([sample.text for samples in sets for sample in samples] or text, start)
    glyphs, words, foreign = [], {}, []
    done, total = 0, sum(map(len, sets))
    for samples in sets:
        of_glyphs = sum(_is_one_letter(sample.text) for sample in samples) >= GLYPH_SET_SHARE * len(samples)
        for sample in samples:
            progress("Reading", done := done + 1, total, "")
            script = script_of(sample.text)
            try:
                if script is None:
                    left_out["its label has no letter of a script that Thapal knows"] += 1
                elif of_glyphs and script == alphabet.script:
                    decode(sample.read())
                    glyphs.append(sample)
                elif of_glyphs:
                    left_out["a glyph of another script"] += 1
                elif script == alphabet.script:
                    words[sample] = example_of(sample, alphabet)
                else:
                    foreign.append(example_of(sample, alphabet_for(script)))
            except UnreadableScan as error:
                left_out[f"its image is unreadable ({error.reason})"] += 1
            except UnspellableText:
                left_out["its label has a letter that the alphabet lacks"] += 1
    if sets and not glyphs and len(words) < LEAST_WORDS:
        reasons = "".join(f" Left out {count}: {reason}." for reason, count in left_out.items())
        raise DataError(
            f"only {len(words)} {alphabet.script} words can be used, and at least {LEAST_WORDS} are needed."
            + reasons
        )
    return Holdings(
        alphabet, _split(glyphs, HELD_GLYPHS), _split(list(words), HELD_WORDS), words, foreign, left_out
    )


def _sets(data: Sequence[Path], labels: Sequence[Path], left_out: Counter[str]) -> list[list[Sample]]:
    recordings = [path for path in data if is_recording(path)]
    sets = [open_labelled(path) for path in dict.fromkeys(data) if path not in recordings]
    if recordings or labels:
        sets.append(keyed_pieces(recordings, labels, left_out))
    left_out.update(NOT_A_NAME for samples in sets for sample in samples if _is_more_than_a_name(sample))
    return [list(filterfalse(_is_more_than_a_name, samples)) for samples in sets]


def _is_more_than_a_name(sample: Sample) -> bool:
    return layout_of(sample) in ("address", "postcode", "piece")


def _alphabet(texts: Iterable[str], start: Model | None) -> Alphabet:
    """The starting model's, if anything is written in it; else that of most of the texts."""
    scripts = Counter(filter(None, map(script_of, texts)))
    if start is not None and (scripts[start.alphabet.script] or not scripts):
        return start.alphabet
    return alphabet_for(scripts.most_common(1)[0][0] if scripts else "tamil")


def _is_one_letter(text: str) -> bool:
    script = script_of(text)
    return len(text) == 1 or (script is not None and text in alphabet_for(script).units)


def _split(samples: Sequence[Sample], share: float) -> Split:
    """Samples that name no writer are held out singly, apart from those that do."""
    taught: list[Sample] = []
    held: list[Sample] = []
    for named in (True, False):
        some = [sample for sample in samples if (sample.writer is not None) == named]
        learnt, kept_back = hold_out(some, share)
        taught += learnt or kept_back
        held += kept_back if learnt else []
    return Split(taught, held)
