"""Real words as examples: each is shown a little differently every time, so that none is learnt by heart."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import cv2
import numpy as np

from thapal.alphabets import Alphabet
from thapal.arrays import Grey
from thapal.engines.neural.classes import NUMBER
from thapal.errors import UnreadableScan
from thapal.image.decode import decode
from thapal.image.word import prepare
from thapal.image.word_geometry import PLAIN
from thapal.labelled import Sample
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.sources import Example
from thapal.training.synthesis.strokes import Random

STORED_SPREAD = 1.5 * PLAIN.line_spread  # pixels: about that of composed words, which augmentation expects
MARGIN_SPREADS = 1.5
_DIGITS = re.compile(r"\d(?:[\W_]*\d)*")


def tokens_of(text: str, alphabet: Alphabet) -> list[str]:
    """The text's units, with NUMBER for each run of digits."""
    runs = [[alphabet.units[index] for index in alphabet.spell(run)] for run in _DIGITS.split(text)]
    return [token for run in runs for token in (NUMBER, *run)][1:]


def example_of(sample: Sample, alphabet: Alphabet) -> Example:
    """Raises `UnreadableScan` or `UnspellableText` for a sample that can teach nothing."""
    tokens = tokens_of(sample.text, alphabet)
    word = prepare(decode(sample.read()), headline=alphabet.headline)
    # A large scan was cropped and scaled on the way, so it is the cleaned copy that the measures fit.
    grey = word.scan if word.scan.shape == word.ink.shape else cv2.bitwise_not(word.darkness)
    left, top, width, height = cv2.boundingRect(word.ink)
    margin = int(MARGIN_SPREADS * word.band.spread)
    grey = grey[max(0, top - margin) : top + height + margin, max(0, left - margin) : left + width + margin]
    scale = STORED_SPREAD / word.band.spread
    method = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    return Example(cv2.resize(grey, None, fx=scale, fy=scale, interpolation=method), tokens)


@dataclass(frozen=True)
class Real:
    examples: Sequence[Example]
    distortion: float = 1.0  # 0 leaves each as it was written

    @classmethod
    def of(cls, samples: Iterable[Sample], alphabet: Alphabet) -> "Real":
        """Of the samples that show any writing."""
        examples = []
        for sample in samples:
            with suppress(UnreadableScan):
                examples.append(example_of(sample, alphabet))
        return cls(examples)

    def __call__(self, rng: Random) -> Example:
        scan, tokens = one_of(self.examples, rng)
        if self.distortion:
            scan = _repenned(warped(scan, rng, self.distortion * rng.uniform(0.3, 1)), rng)
        return Example(scan, tokens)


def warped(grey: Grey, rng: Random, strength: float) -> Grey:
    """Stretched, leant, and pushed about by a smooth random field."""
    height, width = grey.shape
    lean = rng.normal(0, 0.15 * strength)
    reach = abs(lean) * height / 2
    size = max(4, int((width + 2 * reach) * np.exp(rng.normal(0, 0.15 * strength)))), height
    knots = (max(2, round(height / (1.8 * STORED_SPREAD))), max(2, round(width / (1.8 * STORED_SPREAD))), 2)
    pushes = rng.normal(0, 0.27 * STORED_SPREAD * strength, knots).astype(np.float32)
    field = cv2.resize(pushes, size, interpolation=cv2.INTER_CUBIC)
    rows = np.arange(height, dtype=np.float32)[:, None]
    field[..., 0] += np.linspace(-reach, width + reach, size[0], dtype=np.float32) + lean * (
        rows - height / 2
    )
    field[..., 1] = field[..., 1] + rows
    paper = float(np.median(grey[::3, ::3]))
    return cv2.remap(grey, field[..., 0], field[..., 1], cv2.INTER_LINEAR, borderValue=(paper,))


def _repenned(grey: Grey, rng: Random) -> Grey:
    """With a broader pen, a finer one, or the same."""
    choice = rng.random()
    if choice < 0.3:
        return cv2.erode(grey, np.ones(rng.integers(1, 4, 2), np.uint8))
    if choice < 0.5:
        return cv2.addWeighted(grey, 0.3, cv2.dilate(grey, np.ones((2, 2), np.uint8)), 0.7, 0)
    return grey
