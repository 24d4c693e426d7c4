"""A cut-out Latin name, read by the line networks beside the word model. They seldom err together."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from thapal.arrays import Floats
from thapal.engines.lines import LineNetworks
from thapal.engines.lines.classes import BLANK, BREAK, FIRST_DIGIT, LETTERS
from thapal.engines.neural.ctc import best_path, log_probability, search
from thapal.image.page.strips import Strip
from thapal.lexicon.trie import Trie
from thapal.recognition.lines.transcript import Transcript

# Calibrations in the line model: of the line network and the word model, and of the second opinion too.
QUICK, CAREFUL = "name", "name with second opinion"
_OF_A_NETWORK = ("score", "root_score", "shortfall", "murk")
COLUMNS: dict[str, tuple[str, ...]] = {
    QUICK: (*_OF_A_NETWORK, "word_model", "word_model_belief", "foreign", "length", "log_length", "bias"),
}
COLUMNS[CAREFUL] = (*COLUMNS[QUICK], *(f"second_{name}" for name in _OF_A_NETWORK), "better_root_score")

WORST_SCORE = -45.0
WORD_MODEL_RANGE = (-15.0, 20.0)
NUMBER_AS_BLANK = 0.5  # names are spelt without digits
SLIP = 1e-4  # that a frame is another letter than the network says


@dataclass(frozen=True, eq=False)
class Opinion:
    """One network's frames, in the rows that the CTC search takes."""

    transcript: Transcript

    @cached_property
    def frames(self) -> Floats:
        chances = self.transcript.frames
        rows = np.zeros((LETTERS + 3, len(chances)))
        rows[:LETTERS] = chances[:, :LETTERS].T + SLIP
        rows[-1] = (
            chances[:, BLANK]
            + chances[:, BREAK]
            + NUMBER_AS_BLANK * chances[:, FIRST_DIGIT:BREAK].sum(axis=1)
            + SLIP
        )
        return rows

    def best(self, trie: Trie) -> list[int]:
        return list(search(self.frames, trie, budget=2000)[0].tolist())

    def measures(self, spellings: Sequence[tuple[int, ...]]) -> Floats:
        scores = np.clip(
            [log_probability(self.frames, np.array(units, np.int32)) for units in spellings], WORST_SCORE, 0
        )
        free = min(max(log_probability(self.frames, best_path(self.frames)), scores.max()), 0.0)
        murk = math.sqrt(-free)
        return np.column_stack(
            [scores, -np.sqrt(-scores), (scores - free) / (1 + murk), np.full(len(scores), murk)]
        )


@dataclass(frozen=True, eq=False)
class NameOpinions:
    networks: LineNetworks
    strip: Strip
    trie: Trie
    word_model: dict[int, float]  # by entry: its log odds, for a word that is as likely listed as not

    @cached_property
    def first(self) -> Opinion:
        return Opinion(Transcript(self.networks.read(self.strip.darkness())))

    @cached_property
    def second(self) -> Opinion:
        return Opinion(Transcript(self.networks.second_opinion(self.strip)))

    def measures(self, calibration: str) -> tuple[list[int], Floats]:
        """The entries that any reader proposes, and a row of `COLUMNS[calibration]` for each."""
        careful = calibration == CAREFUL
        entries = list(dict.fromkeys([*self._proposed, *(self.second.best(self.trie) if careful else ())]))
        if not entries:
            return [], np.zeros((0, len(COLUMNS[calibration])))
        spellings = [self.trie.spelling(entry) for entry in entries]
        lengths, ones = np.array([len(spelling) for spelling in spellings]), np.ones(len(entries))
        word = np.clip([self.word_model.get(entry, -math.inf) for entry in entries], *WORD_MODEL_RANGE)
        first, foreign = self.first.measures(spellings), math.sqrt(self.first.transcript.foreign)
        columns = [first, word, np.tanh(word / 5), ones * foreign, lengths, np.log(lengths), ones]
        if careful:
            second = self.second.measures(spellings)
            columns += [second, np.maximum(first[:, 1], second[:, 1])]
        return entries, np.column_stack(columns)

    def log_odds(self, calibration: str) -> dict[int, float]:
        entries, measures = self.measures(calibration)
        weights = self.networks.model.weights(calibration, COLUMNS[calibration])
        return dict(zip(entries, (measures @ weights).tolist(), strict=True))

    @cached_property
    def _proposed(self) -> list[int]:
        return [*self.word_model, *self.first.best(self.trie)]
