"""Engine `holistic`: Bansal, Kumar and Garg's classifier of whole names."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from thapal.arrays import Floats, Grey, Ints
from thapal.engines.base import CANDIDATES, Engine, Illustrates, LearnsNames, Reading
from thapal.engines.holistic import features
from thapal.engines.holistic.machines import Examples, Machine, machine_of
from thapal.image.word import Word
from thapal.lexicon.trie import Trie
from thapal.model import Model

PICTURE_SIZE = (528, 176)


@dataclass(frozen=True)
class HolisticEngine(Engine, LearnsNames, Illustrates):
    columns = ("score", "nearness", "defeat", "mean_margin", "nearer_than_others", "bias")

    spellings: Sequence[tuple[int, ...]]  # of the names learnt
    examples: Examples
    machine: Machine
    paper: bool  # whether the features are the paper's

    def read(self, word: Word, trie: Trie) -> Reading:
        measures = self.measures(features.features_of(word, self.paper), np.arange(len(self.spellings)))
        entries, rows = [], []
        for name in np.lexsort((-measures[:, 1], -measures[:, 0])).tolist():
            if (entry := _entry_of(self.spellings[name], trie)) >= 0:
                entries.append(entry)
                rows.append(name)
                if len(entries) == CANDIDATES:
                    break
        return Reading(np.array(entries, np.int32), measures[rows])

    def measures(self, vector: Floats, names: Ints) -> Floats:
        """A row for each of `names`, as if no other had been learnt.

        The score is the margin over the name's closest rival, so a name that wins every duel is first.
        Some name wins whatever is written; the distance to its nearest example tells whether it deserves to.
        """
        margins = self.machine.margins(vector)[np.ix_(names, names)]
        mean = margins.sum(axis=1) / max(len(names) - 1, 1)
        np.fill_diagonal(margins, np.inf if len(names) > 1 else 0)
        worst = margins.min(axis=1)
        nearest = np.minimum.reduceat(self.examples.distances(vector), self.examples.starts)[names]
        columns = (worst, -nearest, np.minimum(worst, 0), mean, nearest.mean() - nearest, np.ones(len(names)))
        return np.column_stack(columns)

    def knows(self, spelling: tuple[int, ...]) -> bool:
        return spelling in self._learnt

    def pictures(self, word: Word) -> list[tuple[str, Grey]]:
        bitmap = features.paper_bitmap(word.scan) if self.paper else features.levelled_bitmap(word)
        zoned = cv2.resize(255 - 255 * bitmap, PICTURE_SIZE, interpolation=cv2.INTER_NEAREST)
        zoned[:: len(zoned) // 8] = zoned[:, :: zoned.shape[1] // 8] = 170
        leaves = features.features_of(word, self.paper).reshape(-1, features.ZONES)[:, -64:].reshape(-1, 8, 8)
        shades = np.hstack([np.pad(tree / max(leaves.max(), 1e-6), 1) for tree in leaves])
        values = (255 - 255 * shades).astype(np.uint8).repeat(13, axis=0).repeat(13, axis=1)
        return [("Zones", zoned), ("Features of the 64 smallest zones", values)]

    @cached_property
    def _learnt(self) -> frozenset[tuple[int, ...]]:
        return frozenset(self.spellings)


def _entry_of(spelling: tuple[int, ...], trie: Trie) -> int:
    node = 0
    for unit in spelling:
        first, after = trie.first_child[node : node + 2].tolist()
        if unit not in (units := trie.unit[first:after].tolist()):
            return -1
        node = first + units.index(unit)
    return int(trie.entry[node])


def load(model: Model) -> HolisticEngine:
    part = model.part("holistic")
    spellings = [tuple(unit for unit in row if unit >= 0) for row in part["spellings"].tolist()]
    examples, paper = Examples.of(part), bool(part["paper"])
    width = features.ZONES * (1 if paper else len(features.DIRECTIONS))
    if examples.vectors.shape != (len(examples.names), width) or len(examples.starts) != len(spellings):
        raise ValueError(f"expected examples of each name, of {width} features")
    return HolisticEngine(spellings, examples, machine_of(part, examples), paper)
