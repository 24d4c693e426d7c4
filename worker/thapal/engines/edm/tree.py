"""The search tree of templates. A branch is left as soon as nothing under it can come near the best match."""

from dataclasses import dataclass

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.compiled import kernel
from thapal.engines.edm.codes import DIRECTIONS, Codes, likeness

LEVEL = 11  # codes to a level of the tree: the paper's template size
MARGIN = 0.1  # units less similar than the best by more than this are not told apart,
FLOOR = 0.7  # nor are those below this
_WHOLE = 1_000_000  # losses are whole numbers, which add faster


@dataclass(frozen=True)
class CodeTree:
    """A prefix tree kept as its leaves in order: each branches from the one before after `shared` levels."""

    codes: Codes  # [template, position], filled up to whole levels with codes of no weight
    units: Ints
    shared: Ints
    losses: Ints  # [position, one code, another] the similarity lost there
    unit_count: int

    @classmethod
    def of(cls, codes: Codes, units: Ints, weights: Floats, unit_count: int) -> "CodeTree":
        if codes.shape != (len(units), len(weights)) or not len(units):
            raise ValueError(f"expected {len(weights)} codes for each template")
        if codes.min() < 1 or codes.max() > len(DIRECTIONS) or units.min() < 0 or units.max() >= unit_count:
            raise ValueError("a template has a code or a unit that does not exist")
        order, filling = np.lexsort(codes.T[::-1]), (0, -len(weights) % LEVEL)
        codes = np.pad(codes[order].astype(np.uint8), ((0, 0), filling))
        shared = np.append(0, np.cumprod(codes[1:] == codes[:-1], axis=1).sum(axis=1) // LEVEL)
        every = np.maximum(np.arange(len(DIRECTIONS) + 1), 1)
        losses = _WHOLE * np.pad(weights, filling)[:, None, None] * (1 - likeness(every[:, None], every))
        return cls(codes, units[order].astype(np.int32), shared, np.rint(losses).astype(np.int32), unit_count)

    def similarities(self, codes: Codes) -> Floats:
        """For each unit, the similarity of its best template: 1 for an exact match."""
        least = np.full(self.unit_count, round((1 - FLOOR) * _WHOLE))
        _walk(self.codes, self.units, self.shared, self.losses, codes, round(MARGIN * _WHOLE), least)
        return np.asarray(1 - least / _WHOLE)


@kernel
def _walk(
    codes: Codes, units: Ints, shared: Ints, losses: Ints, query: Codes, margin: int, least: Ints
) -> None:
    """Lowers `least` to each unit's loss. `path[n]` is the loss of the current leaf's first n levels."""
    leaves, levels = len(codes), codes.shape[1] // LEVEL
    table = np.zeros((codes.shape[1], 16), np.int32)
    for position in range(len(query)):
        for code in range(losses.shape[2]):
            table[position, code] = losses[position, query[position], code]
    flat, path, reached, bound = table.ravel(), np.zeros(levels + 1, np.int64), 0, least[0]
    start = np.searchsorted(codes[:, 0], query[0])  # a good early match prunes the rest
    for visit in range(start, start + leaves):
        leaf = np.uint64(visit - leaves if visit >= leaves else visit)  # unsigned indices need no wrapping
        reached = min(shared[leaf], reached)
        loss, limit = path[reached], min(bound, least[units[leaf]])
        while reached < levels and loss < limit:
            for step in range(LEVEL):
                at = reached * LEVEL + step
                loss += flat[np.uint64(16 * at + codes[leaf, np.uint64(at)])]
            reached += 1
            path[reached] = loss
        if loss < limit:
            least[units[leaf]] = loss
            bound = min(bound, loss + margin)
    for unit in range(len(least)):
        least[unit] = min(least[unit], bound)
