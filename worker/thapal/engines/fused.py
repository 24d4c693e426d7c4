"""Engine `fused`: the network proposes names, and where it is in doubt the MQDF gives a second opinion."""

import math
from dataclasses import dataclass

import numpy as np

from thapal.arrays import Floats, Grey
from thapal.engines import mqdf, neural
from thapal.engines.base import Engine, Reading, ReadsFrames, Segments, Transcribes, WarmsUp
from thapal.engines.neural.ctc import best_path
from thapal.engines.neural.measures import SURPRISAL_COLUMN
from thapal.engines.spans import Lattice, align
from thapal.image.word import Word
from thapal.lexicon.trie import Trie
from thapal.model import Model

# Scores are log probabilities. The network is trusted alone when the best name leads the next by SURE_MARGIN,
# and scores above a floor that is lower for an unusual name in a small lexicon.
SURE_MARGIN = 9.0
SURE_SCORE = -0.3
SLACK = 0.25  # for each nat of the name's surprisal beyond twice the lexicon's
HOPELESS_SCORE = -70.0
WORST_SHORTFALL = 40.0  # of the MQDF's mean cost; past this it has lost the word, and says no more
SECOND_OPINION_COLUMNS = (
    "mqdf_behind",
    "mqdf_root_behind",
    "mqdf_behind_by_level",
    "mqdf_level",
    "mqdf_asked",
)


@dataclass(frozen=True)
class FusedEngine(Engine, ReadsFrames, Transcribes, Segments, WarmsUp):
    columns = neural.NeuralEngine.columns + SECOND_OPINION_COLUMNS

    network: neural.NeuralEngine
    segmenter: mqdf.MqdfEngine

    def read(self, word: Word, trie: Trie) -> Reading:
        frames = self.network.frames(word.line)
        free_reading = best_path(frames)
        first = self.network.read_frames(frames, free_reading, trie)
        opinion: Floats = np.zeros((len(first.entries), len(SECOND_OPINION_COLUMNS)))
        if _in_doubt(first.measures, len(trie)):
            free = tuple(
                unit for unit in free_reading.tolist() if unit < len(self.segmenter.classifier.weights)
            )
            opinion = self._second_opinion(word, [trie.spelling(entry) for entry in first.entries], free)
        return Reading(first.entries, np.concatenate((first.measures, opinion), axis=1), frames)

    def frames(self, line: Grey) -> Floats:
        return self.network.frames(line)

    def transcribe(self, word: Word) -> tuple[int, ...]:
        return self.network.transcribe(word)

    def lattice(self, word: Word) -> Lattice:
        return self.segmenter.lattice(word)

    def warm_up(self, word: Word) -> None:
        self._second_opinion(word, [(0,)], ())

    def _second_opinion(self, word: Word, names: list[tuple[int, ...]], free: tuple[int, ...]) -> Floats:
        """How far each name's mean cost lies behind the best, the network's own reading included."""
        spellings = [*names, free] if free else names
        units = sorted({unit for spelling in spellings for unit in spelling})
        position = {unit: index for index, unit in enumerate(units)}
        lattice = self.segmenter.lattice(word, np.array(units))
        means = np.array([align(lattice, tuple(position[unit] for unit in name))[0] for name in spellings])
        means = np.minimum(means, 1e4)
        behind = np.minimum(means[: len(names)] - means.min(), WORST_SHORTFALL)
        total = behind * [len(name) for name in names]
        level = np.minimum(means.min(), 200.0) / 100  # high when no spelling fits, and its word is worth less
        ones = np.ones(len(names))
        return np.column_stack([-behind, -np.sqrt(total), behind * level, ones * level, ones])


def _in_doubt(measures: Floats, names: int) -> bool:
    scores = measures[:, 0].tolist()
    if not scores or scores[0] < HOPELESS_SCORE:
        return False
    floor = min(SURE_SCORE, -SLACK * (float(measures[0, SURPRISAL_COLUMN]) - 2 * math.log(names)))
    return bool(scores[0] < floor or (len(scores) > 1 and scores[0] - scores[1] < SURE_MARGIN))


def load(model: Model) -> FusedEngine:
    return FusedEngine(neural.load(model), mqdf.load(model))
