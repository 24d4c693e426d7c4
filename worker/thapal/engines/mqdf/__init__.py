"""Engine `mqdf`: the method of Thadchanamoorthy, Pal, Kodikara, Premaretne and Kimura."""

from dataclasses import dataclass

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.engines.base import Engine, Reading, Segments
from thapal.engines.mqdf.classifier import Classifier
from thapal.engines.mqdf.features import span_features
from thapal.engines.spans import LATTICE_COLUMNS, Lattice, lattice_of, list_spans, read_lattice
from thapal.image.primitives import Primitives
from thapal.image.word import Word
from thapal.lexicon.trie import Trie
from thapal.model import Model

LEAST_BEAM, BEAM_GROWTH = 100, 1.5  # nodes kept at each depth: 124 for 265 names, 465 for 59,000
SKIP_COST = 4.0  # for any primitive left out,
SKIP_COST_A_SPREAD = 10.0  # and this for each spread of pen stroke in it


@dataclass(frozen=True)
class MqdfEngine(Engine, Segments):
    columns = LATTICE_COLUMNS

    classifier: Classifier

    def read(self, word: Word, trie: Trie) -> Reading:
        return read_lattice(self.lattice(word), trie, LEAST_BEAM + int(BEAM_GROWTH * len(trie) ** 0.5))

    def lattice(self, word: Word, units: Ints | None = None) -> Lattice:
        """The cost of every span as every unit; or as each of `units`, numbered by position."""
        spans = list_spans(word.primitives)
        features = span_features(word.primitives, spans)
        costs = (
            self.classifier.quick_costs(features) if units is None else self.classifier.costs(features, units)
        )
        return lattice_of(spans, costs, skip_costs(word.primitives))


def skip_costs(primitives: Primitives) -> Floats:
    lengths = primitives.boxes[:, 4] / (primitives.stroke_width * primitives.spread)
    return np.asarray(SKIP_COST + SKIP_COST_A_SPREAD * lengths)


def load(model: Model) -> MqdfEngine:
    classifier = Classifier.of(model.part("mqdf"))
    if len(classifier.weights) != len(model.alphabet):
        raise ValueError("its classes are not the alphabet's")
    return MqdfEngine(classifier)
