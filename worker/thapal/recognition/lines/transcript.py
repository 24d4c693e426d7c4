"""One network's frames for one line, and the likeliest characters in them.

The characters only place things and count them. Codes and names are scored against the frames.
"""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.engines.lines.classes import BLANK, BREAK, LETTERS, OTHER, STRUCK, SYMBOLS

BREAK_IN_A_NAME = 0.3
RUN_TOGETHER = 2.5e-3  # that a word starts or ends where no break is seen


class LineSpan(NamedTuple):
    """A stretch of a line, in shares of its length."""

    start: float
    end: float

    @property
    def length(self) -> float:
        return self.end - self.start

    def overlap(self, other: "LineSpan") -> float:
        """As a share of the shorter one."""
        common = min(self.end, other.end) - max(self.start, other.start)
        return max(common, 0.0) / max(min(self.end - self.start, other.end - other.start), 1e-6)


@dataclass(frozen=True, eq=False)
class Transcript:
    frames: Floats  # [frame, class]

    @cached_property
    def at(self) -> Ints:
        """[character] its first frame."""
        best = self.frames.argmax(axis=1)
        begins = best != BLANK
        begins[1:] &= best[1:] != best[:-1]
        return np.flatnonzero(begins)

    @cached_property
    def classes(self) -> Ints:
        return np.asarray(self.frames[self.at].argmax(axis=1))

    @cached_property
    def text(self) -> str:
        return "".join(SYMBOLS[index] for index in self.classes.tolist())

    @cached_property
    def places(self) -> Floats:
        """[character] as a share of the line's length."""
        return (self.at + 0.5) / len(self.frames)

    @cached_property
    def peaks(self) -> Floats:
        """[character] its chance, in the better of its first two frames."""
        following = np.minimum(self.at + 1, len(self.frames) - 1)
        return np.asarray(
            np.maximum(self.frames[self.at, self.classes], self.frames[following, self.classes])
        )

    @cached_property
    def legible(self) -> float:
        """About how many letters and digits are plainly read."""
        return float((self.peaks[self.classes < BREAK] ** 3).sum())

    @property
    def characters(self) -> float:
        """About how many there are, plain or not. A word that is struck out or foreign counts as three."""
        return float(self.frames[:, :BREAK].sum() + 3 * self.frames[:, STRUCK:BLANK].sum())

    @cached_property
    def foreign(self) -> float:
        """The chance that some of it is in another script, or on its head."""
        return float(self.frames[:, OTHER].max())

    @cached_property
    def strikes(self) -> list[tuple[LineSpan, float]]:
        """What may be struck out, and the chance that it is. A strike has no letters, so it fills a gap."""
        chances = self.frames[:, STRUCK]
        if chances.max() < 0.1:
            return []
        written = np.concatenate([[-1], self.at[self.classes < BREAK], [len(chances)]])
        return [
            (LineSpan((before + 2) / len(chances), (after - 1) / len(chances)), float(chance))
            for before, after in zip(written[:-1].tolist(), written[1:].tolist(), strict=True)
            if (chance := chances[before + 1 : after].max(initial=0)) >= 0.1
        ]

    def word_edges(self) -> Floats:
        """The chance of a word's edge before each frame, and after the last."""
        parting = np.ones(len(self.frames) + 2)
        parting[1:-1] = self.frames[:, LETTERS:BLANK].sum(axis=1)
        return np.maximum(np.maximum(parting[1:], parting[:-1]), RUN_TOGETHER)

    def span(self, first: int, end: int) -> LineSpan:
        """Of the letters and digits among those frames."""
        start, stop = bisect_left(self._written, first), bisect_left(self._written, end)
        if stop > start:
            first, end = self._written[start], self._written[stop - 1] + 1
        return LineSpan(self._share_at(first), self._share_at(end))

    def _share_at(self, frame: int) -> float:
        """How far along the line that frame begins."""
        return frame / len(self.frames)

    def between(self, start: float, end: float) -> str:
        return self.text[bisect_left(self._places, start) : bisect_left(self._places, end)]

    @cached_property
    def _places(self) -> list[float]:
        return list(self.places.tolist())

    @cached_property
    def _written(self) -> list[int]:
        return list(self.at[self.classes < BREAK].tolist())
