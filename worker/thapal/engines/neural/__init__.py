"""Engine `neural`: a small CTC network, run by onnxruntime and scored against the lexicon's trie."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import onnxruntime

from thapal.arrays import Floats, Grey, Ints
from thapal.engines.base import Engine, Reading, ReadsFrames, Transcribes
from thapal.engines.neural.classes import BLANK_ROW, EXTRA_CLASSES, NUMBER_ROW
from thapal.engines.neural.ctc import best_path, search
from thapal.engines.neural.measures import COLUMNS, weigh
from thapal.engines.sessions import open_session
from thapal.errors import ModelError
from thapal.image.word import Word
from thapal.lexicon.trie import Trie
from thapal.model import Model

NUMBER_AS_BLANK = 0.7  # names are spelt without digits, so a number beside one is passed over at a small cost


@dataclass(frozen=True)
class NeuralEngine(Engine, ReadsFrames, Transcribes):
    columns = COLUMNS

    session: onnxruntime.InferenceSession
    surprisals: Floats  # [unit, next unit], in nats; the last index is the word's edge

    def read(self, word: Word, trie: Trie) -> Reading:
        frames = self.frames(word.line)
        return self.read_frames(frames, best_path(frames), trie)

    def frames(self, line: Grey) -> Floats:
        (chances,) = self.session.run(None, {"line": line[None, None]})
        return _for_search(chances)

    def read_frames(self, frames: Floats, free_reading: Ints, trie: Trie) -> Reading:
        entries, scores = search(frames, trie)
        nodes = trie.entry_node[entries]
        measures = weigh(frames, free_reading, scores, nodes, trie.unit, trie.parent, self.surprisals)
        return Reading(entries, measures, frames)

    def transcribe(self, word: Word) -> tuple[int, ...]:
        frames = self.frames(word.line)
        return tuple(unit for unit in best_path(frames).tolist() if unit < len(frames) - len(EXTRA_CLASSES))


@lru_cache(maxsize=8)
def load(model: Model) -> NeuralEngine:
    engine = NeuralEngine(
        open_session(model, "neural"), model.part("neural")["surprisals"].astype(np.float32)
    )
    try:
        classes = len(engine.frames(np.zeros((model.word_geometry.line_height, 16), np.uint8)))
    except Exception as error:  # onnxruntime's errors share no base class
        raise ModelError(f"the network in model {model.version} cannot run: {error}") from error
    units = len(model.alphabet)
    if classes != units + len(EXTRA_CLASSES) or engine.surprisals.shape != (units + 1, units + 1):
        raise ValueError("the network's classes are not the alphabet's")
    return engine


def _for_search(chances: Floats) -> Floats:
    frames = chances.T.astype(np.float64, order="C")
    frames[BLANK_ROW] += NUMBER_AS_BLANK * frames[NUMBER_ROW]
    frames[NUMBER_ROW] *= 1 - NUMBER_AS_BLANK
    return frames
