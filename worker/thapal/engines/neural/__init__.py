"""Engine `neural`: a small CTC network, run by onnxruntime and scored against the lexicon's trie."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import onnxruntime

from thapal.arrays import Floats, Grey, Ints
from thapal.compiled import kernel
from thapal.engines.base import Reading
from thapal.engines.neural.classes import EXTRA_CLASSES
from thapal.engines.neural.search import best_path, log_probability, search
from thapal.errors import ModelError
from thapal.image.word import LINE_HEIGHT, Word
from thapal.lexicon.trie import Trie
from thapal.model import Model

NUMBER_AS_BLANK = 0.7  # names are spelt without digits, so a number beside one is passed over at a small cost


@dataclass(frozen=True)
class NeuralEngine:
    session: onnxruntime.InferenceSession

    def read(self, word: Word, trie: Trie) -> Reading:
        frames = self.frames(word.line)
        return read_frames(frames, best_path(frames), trie)

    def frames(self, line: Grey) -> Floats:
        """The probability of each class (row) in each frame (column)."""
        (chances,) = self.session.run(None, {"line": line[None, None]})
        return _for_search(chances)


def read_frames(frames: Floats, free_reading: Ints, trie: Trie) -> Reading:
    entries, scores = search(frames, trie)
    units = trie.depth[trie.entry_node[entries]]
    return Reading(entries, _evidence(scores, units, log_probability(frames, free_reading)))


@lru_cache(maxsize=8)
def load(model: Model) -> NeuralEngine:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1  # a process a core is the unit of scale
    options.log_severity_level = 4
    graph = model.part("neural")["graph"].tobytes()
    try:
        engine = NeuralEngine(onnxruntime.InferenceSession(graph, options, ["CPUExecutionProvider"]))
        classes = len(engine.frames(np.zeros((LINE_HEIGHT, 16), np.uint8)))
    except Exception as error:  # onnxruntime's errors share no base class
        raise ModelError(f"the network in model {model.version} cannot run: {error}") from error
    if classes != len(model.alphabet.units) + len(EXTRA_CLASSES):
        raise ValueError("the network's classes are not the alphabet's")
    return engine


@kernel
def _for_search(chances: Floats) -> Floats:
    frames = chances.T.astype(np.float64).copy()
    frames[-1] += NUMBER_AS_BLANK * frames[-3]
    frames[-3] *= 1 - NUMBER_AS_BLANK
    return frames


@kernel
def _evidence(scores: Floats, units: Ints, free_score: float) -> Floats:
    """Each name's score, its shortfall from the unconstrained reading, its length, and the writing's clarity."""
    evidence = np.empty((len(scores), 9))
    murk = np.sqrt(max(-free_score, 0.0))
    for row in range(len(scores)):
        doubt, shortfall = max(-scores[row], 0.0), max(free_score - scores[row], 0.0)
        length = float(units[row])
        evidence[row] = (
            -doubt, -np.sqrt(doubt), -np.sqrt(shortfall), -doubt / np.sqrt(length), -shortfall / (1 + murk),
            murk, length, np.log(length), 1.0,
        )  # fmt: skip
    return evidence
