"""Real handwriting from the held-out sets, traced to a pen's width."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from pathlib import Path

import cv2
import numpy as np
from skimage.morphology import skeletonize

from benchmarks.mail.ink.strokes import Strokes, traced
from thapal.labelled import Sample, open_labelled

Alphabet = dict[str, list[Strokes]]

X_HEIGHT = 0.6
# Top and bottom of the small letters that leave the x-height. Capitals and digits reach from -1 to 0.
REACH = {
    **dict.fromkeys("acemnorsuvwxz", (-X_HEIGHT, 0.0)),
    **dict.fromkeys("gpqy", (-X_HEIGHT, 0.45)),
    "i": (-0.85, 0.0),
    "j": (-0.85, 0.45),
    "t": (-0.9, 0.0),
    "f": (-1.0, 0.25),
}
TOWNS_AS_LISTED = {"Banglore": "Bengaluru", "Navi-Mumbai": "Navi Mumbai"}
# Words and letters that a person cannot read once they are traced: blurred, broken, or crossed by a rule.
UNTRACEABLE = {
    "a002",
    "a003",
    "a004",
    "a021",
    "a032",
    "53-27",
    "56-45",
    "57-45",
    "66-80",
    "80-3",
    "106-3",
    "107-48",
}
BLOT = 0.125  # a stroke whose half-width is this share of a capital's height hides a loop
SWELLING = 1.6  # so does a swelling to this many times the usual width, in the fat digits of MNIST and USPS


class Specimens:
    def __init__(self, data: Path) -> None:
        self.data = data

    @cached_property
    def letters(self) -> Alphabet:
        """Letters and digits in South Asian hands."""
        return _alphabet(open_labelled(self.data / "latin-letters-dev.zip"), swelling=np.inf)

    @cached_property
    def mnist_writers(self) -> list[Alphabet]:
        writers = defaultdict(list)
        for sample in open_labelled(self.data / "digits-mnist-dev.zip"):
            writers[sample.writer].append(sample)
        return [self.usps | _alphabet(samples) for samples in writers.values()]  # few wrote all ten

    @cached_property
    def usps(self) -> Alphabet:
        return _alphabet(open_labelled(self.data / "digits-usps-dev.zip"))

    @cached_property
    def capitals(self) -> list[Alphabet]:
        """The letters of each name that falls apart into as many pieces as its label has letters."""
        names = []
        for sample in open_labelled(self.data / "latin-capitals-dev.zip"):
            pieces = list(_pieces(_ink(sample, 72)))
            heights = [len(piece) for piece in pieces]
            if (
                sample.text.isalpha()
                and len(pieces) == len(sample.text)
                and min(heights) > 0.7 * max(heights)
            ):
                pairs = zip(sample.text.upper(), pieces, strict=True)
                names.append({letter: [traced(np.pad(p, 2)).fitted(-1, 0, 1.1)] for letter, p in pairs})
        return names

    @cached_property
    def towns(self) -> dict[str, list[tuple[str, Strokes]]]:
        """By the town's listed name: each word as it is spelt, and its strokes."""
        towns = defaultdict(list)
        for sample in open_labelled(self.data / "latin-towns"):
            if Path(sample.file).stem in UNTRACEABLE:
                continue
            word = traced(_without_rules(_ink(sample, 96)))
            descends = bool(set(sample.text) & set("gpy"))
            name = TOWNS_AS_LISTED.get(sample.text, sample.text.title())
            towns[name].append((sample.text, word.fitted(-1.15, 0.45 if descends else 0.05)))
        return towns

    @cached_property
    def fillers(self) -> list[Sample]:
        return [s for s in open_labelled(self.data / "latin-places-dev.zip") if len(s.text) < 11]

    @cached_property
    def tamil(self) -> dict[str, list[Sample]]:
        glyphs = defaultdict(list)
        for sample in open_labelled(self.data / "tamil-glyphs-hpl-test.zip"):
            glyphs[sample.text].append(sample)
        return glyphs


@cache
def strokes_of(sample: Sample) -> Strokes:
    return traced(_ink(sample, 96))


def _alphabet(samples: Sequence[Sample], swelling: float = SWELLING) -> Alphabet:
    alphabet = defaultdict(list)
    for sample in samples:
        ink = _without_strays(_ink(sample, 84), dotted=sample.text in "ij")
        height = np.ptp(np.flatnonzero(ink.any(1))) + 1
        top, bottom = REACH.get(sample.text, (-1.0, 0.0))
        half_widths = cv2.distanceTransform(ink.astype(np.uint8), cv2.DIST_L2, 5)[skeletonize(ink)]
        blotted = half_widths.max() > BLOT * height / min(1, bottom - top)
        blotted |= half_widths.max() > swelling * np.median(half_widths)
        if not blotted and Path(sample.file).stem not in UNTRACEABLE:
            alphabet[sample.text].append(traced(ink).fitted(top, bottom, widest=1.0))
    return dict(alphabet)


def _ink(sample: Sample, height: int) -> np.ndarray:
    """The mask of the writing, enlarged to `height`, with the specks taken out."""
    grey = cv2.imdecode(np.frombuffer(sample.read(), np.uint8), cv2.IMREAD_GRAYSCALE)
    scale = height / len(grey)
    grey = cv2.resize(
        grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC if scale > 1 else cv2.INTER_AREA
    )
    grey = cv2.GaussianBlur(cv2.copyMakeBorder(grey, 3, 3, 3, 3, cv2.BORDER_REPLICATE), (0, 0), 1.0)
    darkness = cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, np.ones((height // 2,) * 2, np.uint8))
    ink = cv2.threshold(darkness, 0, 1, cv2.THRESH_OTSU)[1]
    _, numbers, stats, _ = cv2.connectedComponentsWithStats(ink)
    return (stats[:, cv2.CC_STAT_AREA] > 20)[numbers] & (ink > 0)


def _without_strays(ink: np.ndarray, *, dotted: bool) -> np.ndarray:
    """Leaves out what a cut-out letter shows of its neighbours and its box."""
    _, numbers, stats, middles = cv2.connectedComponentsWithStats(ink.astype(np.uint8))
    left, top, width, height, area = stats[1 + stats[1:, cv2.CC_STAT_AREA].argmax()]
    above, reach = height * (0.9 if dotted else 0.15), height / 3
    x, y = middles.T
    near = (left - reach < x) & (x < left + width + reach) & (top - above < y) & (y < top + height)
    return (near & (dotted | (stats[:, cv2.CC_STAT_AREA] > area / 8)))[numbers] & ink


def _without_rules(ink: np.ndarray) -> np.ndarray:
    height, width = ink.shape
    mask = ink.astype(np.uint8)
    for shape in ((height - 4, 1), (1, width // 2)):
        mask[cv2.morphologyEx(mask, cv2.MORPH_OPEN, np.ones(shape, np.uint8), borderValue=0) > 0] = 0
    return mask > 0


def _pieces(ink: np.ndarray) -> Iterator[np.ndarray]:
    edges = np.flatnonzero(np.diff(ink.any(0), prepend=False, append=False))
    for left, right in edges.reshape(-1, 2):
        piece = ink[:, left:right]
        rows = np.flatnonzero(piece.any(1))
        yield piece[rows[0] : rows[-1] + 1]


@cache
def specimens(data: Path) -> Specimens:
    return Specimens(data)
