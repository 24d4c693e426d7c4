"""A first look along a line, for where it may hold a listed name or a cue."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.engines.base import ReadsFrames
from thapal.engines.neural import NUMBER_AS_BLANK
from thapal.engines.neural.classes import BLANK_ROW, NUMBER_ROW, OTHER_ROW
from thapal.errors import UnreadableScan
from thapal.image.page.lines import ROWS, SPREAD, Line
from thapal.image.page.spaces import Clusters, Span, space_odds, words_of
from thapal.image.word import prepare
from thapal.recognition.lines.spotting import spot
from thapal.recognition.name_finder.cues import CueGroup, cues_for
from thapal.recognition.recogniser import Recogniser, log_prior

LEAST_NAME_GAIN = -4.0  # low, for the word is read again by itself and may then do better
LEAST_CUE_GAIN = 0.0
MIXED_IN_GAIN = 10.0
TOUCHING = -6.0  # log odds of a word's edge where there is no gap at all
BESIDE_NUMBER = 6.0  # added to those of a gap between a letter and a digit
LETTER_WIDTH = 2.8 * SPREAD
LONGEST_NAME = 3  # words, for the engines that need them cut out


class SkimmedName(NamedTuple):
    span: Span
    gain: float  # log likelihood over that of any word
    entry: int
    recogniser: Recogniser

    @property
    def log_odds(self) -> float:
        """Of this name, for a word that is as likely listed as not."""
        return self.gain - math.log(len(self.recogniser.names.trie))


class CueFind(NamedTuple):
    span: Span
    gain: float
    cue: CueGroup


@dataclass(frozen=True)
class Skim:
    """Positions are columns of the line's image."""

    line: Line
    names: list[SkimmedName] = field(default_factory=list)
    cues: list[CueFind] = field(default_factory=list)
    letters: list[float] = field(default_factory=list)
    numbers: list[float] = field(default_factory=list)
    clarity: float = 0.0  # the mean probability of the letters, as freely read
    foreign: float = 0.0  # the probability that some of it is in another script, or is no writing

    @property
    def legibility(self) -> float:
        """To compare scripts by. The wrong one reads few letters, or reads them badly."""
        room = (self.line.clusters.rights - self.line.clusters.lefts).sum() / LETTER_WIDTH
        return float(self.clarity * min(len(self.letters) / (0.6 * room), 1.0) * (1 - self.foreign / 2))

    @property
    def looks_foreign(self) -> bool:
        return self.foreign > 0.5

    def merged(self, other: "Skim") -> "Skim":
        """With the same line as seen in another script. From the less legible, only sure finds are kept."""
        worse, better = sorted((other, self), key=lambda skim: skim.legibility)
        least = LEAST_NAME_GAIN if better.legibility - worse.legibility < 0.05 else MIXED_IN_GAIN
        names = better.names + [find for find in worse.names if find.gain > least]
        return replace(
            better, names=names, cues=better.cues + [cue for cue in worse.cues if cue.gain > least / 2]
        )


class Skimmer:
    """For one script. An engine with a network sees a line at once; any other is given its words in turn."""

    def __init__(self, recogniser: Recogniser) -> None:
        self.recogniser = recogniser
        self._cues = cues_for(recogniser)
        self._network = recogniser.engine if isinstance(recogniser.engine, ReadsFrames) else None

    def skim(self, line: Line) -> Skim:
        with suppress(UnreadableScan):
            return self._by_frames(line, self._network) if self._network else self._by_words(line)
        return Skim(line)

    def _by_frames(self, line: Line, network: ReadsFrames) -> Skim:
        word = prepare(line.image, self.recogniser.geometry)
        frames = network.frames(word.line)
        back = np.linalg.inv(np.vstack([word.to_line, (0, 0, 1)]))[0]
        step, middle = word.geometry.frame_width, word.geometry.line_height / 2
        columns = back[0] * step * np.arange(frames.shape[1] + 1) + back[1:] @ (middle, 1)
        centres = _on_the_ink((columns[1:] + columns[:-1]) / 2, line.clusters)

        chances = frames.copy()
        chances[NUMBER_ROW] /= 1 - NUMBER_AS_BLANK
        chances[BLANK_ROW] -= NUMBER_AS_BLANK * chances[NUMBER_ROW]
        best, number, other = chances.argmax(axis=0), len(frames) + NUMBER_ROW, len(frames) + OTHER_ROW
        new = np.append(True, best[1:] != best[:-1])
        letters, numbers = new & (best < number), new & (best == number)
        edges = _Edges.of(line, columns, centres[letters], centres[numbers])

        found, gains = spot(frames, edges.chances, self.recogniser.names.trie, LEAST_NAME_GAIN)
        names = [
            SkimmedName(edges.span(first, end), gain, entry, self.recogniser)
            for (entry, first, end), gain in zip(found.tolist(), gains.tolist(), strict=True)
            if edges.lefts[first] < edges.rights[end]
        ]
        cues = []
        if self._cues:
            found, gains = spot(frames, edges.chances, self._cues.words.trie, LEAST_CUE_GAIN)
            for (entry, first, end), gain in zip(found.tolist(), gains.tolist(), strict=True):
                span = edges.span(first, end)
                cues += [CueFind(span, gain + share, cue) for cue, share in self._cues.meanings[entry]]
        clarity = chances[:, letters | numbers].max(axis=0).sum() / max(
            np.count_nonzero(letters | numbers), 1
        )
        written = centres[letters | (new & (best == other))].tolist()
        return Skim(line, names, cues, written, centres[numbers].tolist(), clarity, chances[other].max())

    def _by_words(self, line: Line) -> Skim:
        recogniser, words = self.recogniser, words_of(line.clusters, line.space, at_stops=True)
        letters = [
            x for span in words for x in np.arange(span.left + SPREAD, span.right, LETTER_WIDTH).tolist()
        ]
        skim = Skim(line, letters=letters)
        for first, end in combinations(range(len(words) + 1), 2):
            if end - first > LONGEST_NAME:
                continue
            span = Span(words[first].left, words[end - 1].right)
            with suppress(UnreadableScan):
                word = prepare(line.cut(span), recogniser.geometry)
                for match in recogniser.matches(word)[:1]:
                    gain = match.log_odds - log_prior(recogniser.names.main)
                    skim.names.append(
                        SkimmedName(span, gain, recogniser.names.texts.index(match.text), recogniser)
                    )
                if self._cues and end - first == 1:
                    for match in replace(recogniser, names=self._cues.words).matches(word):
                        gain = match.log_odds - log_prior(len(self._cues.meanings))
                        meanings = self._cues.meanings[self._cues.words.texts.index(match.text)]
                        skim.cues.extend(CueFind(span, gain + share, cue) for cue, share in meanings)
        return skim


def _on_the_ink(columns: Floats, clusters: Clusters) -> Floats:
    """The network often names a letter just before it starts, so a column in a gap mostly moves right."""
    parting = clusters.rights[:-1] + 0.3 * clusters.gaps
    nearest = np.searchsorted(parting, columns)
    return np.asarray(np.clip(columns, clusters.lefts[nearest] + 0.5, clusters.rights[nearest] - 0.5))


class _Edges(NamedTuple):
    """Before each frame: the chance of a word's edge, and where the next word starts and the last ended."""

    chances: Floats
    lefts: Ints
    rights: Ints

    @classmethod
    def of(cls, line: Line, columns: Floats, letters: Floats, numbers: Floats) -> "_Edges":
        lefts, rights, _ = line.clusters
        gap_starts, gap_ends = np.append(-ROWS, rights), np.append(lefts, line.image.shape[1] + ROWS)
        odds = np.concatenate([[np.inf], space_odds(line.clusters, line.space), [np.inf]])
        if len(numbers) and len(letters):
            marks = np.concatenate([letters, numbers])
            order = np.argsort(marks)
            after = np.searchsorted(marks[order], (gap_starts + gap_ends) / 2).clip(1, len(marks) - 1)
            odds += BESIDE_NUMBER * ((order[after] < len(letters)) != (order[after - 1] < len(letters)))
        # The network may name a letter a frame before or after its ink, so a gap is a frame wider each way.
        slack = columns[1] - columns[0]
        within = (columns[:, None] >= gap_starts - slack) & (columns[:, None] <= gap_ends + slack)
        gap = np.where(within, odds, -np.inf).argmax(axis=1)
        in_gap, here = within.any(axis=1), columns.astype(int).clip(0, line.image.shape[1])
        chances = 1 / (1 + np.exp(-np.where(in_gap, np.maximum(odds[gap], TOUCHING + 1), TOUCHING)))
        chances[[0, -1]] = 1
        return cls(chances, np.where(in_gap, gap_ends[gap], here), np.where(in_gap, gap_starts[gap], here))

    def span(self, first: int, end: int) -> Span:
        return Span(int(self.lefts[first]), int(self.rights[end]))
