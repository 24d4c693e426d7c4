"""A panel for each stage of reading a name."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

import cv2
import numpy as np

from thapal.arrays import Floats, Ints
from thapal.engines.base import Illustrates, Segments
from thapal.engines.neural.classes import BLANK_ROW
from thapal.engines.spans import align
from thapal.errors import UnreadableScan
from thapal.explanation.sheet import ACCENT, COLOURS, FAINT, Label, Panel, Picture, on_white
from thapal.image.primitives import Primitives
from thapal.image.word import Word
from thapal.recognition.recogniser import WordRead

HEARD = 0.15  # the least probability of a frame's class that is shown


def cleaning_panels(word: Word) -> Iterator[Panel]:
    ink = on_white(255 * word.ink)
    ink[(word.darkness > word.threshold) & (word.ink == 0)] = ACCENT
    yield Panel("Ink", "rules and strays in red", ink)
    slant, skew = (round(math.degrees(math.atan(slope))) for slope in (word.slant, -word.band.skew))
    yield Panel("Upright", f"slant {slant}°, skew {skew}°", on_white(word.line))


def engine_panels(read: WordRead) -> Iterator[Panel]:
    """No name is scored again. The cuts and an engine's own pictures are made from the word that was read."""
    word, engine, alphabet = read.word, read.recogniser.engine, read.recogniser.model.alphabet
    if isinstance(engine, Segments):
        with suppress(UnreadableScan):  # `fused` may have read a word that its segmenter cannot cut
            primitives = engine.primitives(word)
            yield Panel("Cuts", f"{len(primitives)} primitives", _cuts(primitives))
            if read.matches:
                spelling = alphabet.spell(read.matches[0].text)
                cost, spans = align(engine.lattice(word), spelling)
                if math.isfinite(cost):
                    yield _segmentation(primitives, spans, [alphabet.units[unit] for unit in spelling], cost)
    if read.frames is not None:
        yield _frames(word, read.frames, (*alphabet.units, "0-9", "?"))
    if isinstance(engine, Illustrates):
        yield from (Panel(title, "", picture) for title, picture in engine.pictures(word))


def _cuts(primitives: Primitives) -> Picture:
    picture = _coloured(primitives, np.arange(len(primitives)))
    for column in primitives.cuts:
        picture[::2, column] = FAINT
    return picture


def _segmentation(primitives: Primitives, spans: Ints, units: Sequence[str], cost: float) -> Panel:
    owner = np.full(len(primitives), -1)
    labels = []
    for position, (unit, (first, count)) in enumerate(zip(units, spans, strict=True)):
        owner[first : first + count] = position
        boxes = primitives.boxes[first : first + count]
        labels.append(
            Label((boxes[:, 0].min() + boxes[:, 2].max()) / 2, unit, COLOURS[position % len(COLOURS)])
        )
    return Panel("Segmentation", f"cost {cost:.1f} a unit", _coloured(primitives, owner), labels)


def _coloured(primitives: Primitives, groups: Ints) -> Picture:
    """Each primitive in its group's colour; those of group -1 in grey."""
    colours = [(255, 255, 255), *(COLOURS[group % len(COLOURS)] if group >= 0 else FAINT for group in groups)]
    return np.array(colours, np.uint8)[primitives.labels()]


def _frames(word: Word, frames: Floats, classes: Sequence[str]) -> Panel:
    picture, labels, last = on_white(word.line // 3), [], -1
    for frame, chances in enumerate(frames[:BLANK_ROW].T):
        best = int(chances.argmax()) if chances.max() >= HEARD else -1
        if best >= 0:
            left, bottom = frame * word.geometry.frame_width, len(picture)
            cv2.rectangle(
                picture, (left + 1, round(bottom * (1 - chances[best]))), (left + 2, bottom), COLOURS[0], -1
            )
            if best != last:
                labels.append(Label(left + word.geometry.frame_width / 2, classes[best], COLOURS[0]))
        last = best
    return Panel("Network", "read with no lexicon", picture, labels)
