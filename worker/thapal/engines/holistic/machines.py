"""The classifiers, as arrays. scikit-learn fits them, but its objects can be stored only as pickles."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from thapal.arrays import Floats, Ints
from thapal.model import Part

LEVELS = 255  # features are kept in a byte
NEIGHBOURS = 5


@dataclass(frozen=True)
class Examples:
    """The training words that the classifier kept."""

    vectors: Floats  # [example, feature]
    names: Ints  # [example], sorted; every name has one at least

    @classmethod
    def of(cls, part: Part) -> "Examples":
        return cls(part["vectors"].astype(np.float32) / LEVELS, part["names"].astype(np.int64))

    @cached_property
    def starts(self) -> Ints:
        return np.unique(self.names, return_index=True)[1]

    def distances(self, vector: Floats) -> Floats:
        return np.asarray(
            np.sqrt(np.maximum(self._squares - 2 * (self.vectors @ vector) + vector @ vector, 0))
        )

    @cached_property
    def _squares(self) -> Floats:
        return np.asarray((self.vectors**2).sum(axis=1))


class Machine(Protocol):
    def margins(self, vector: Floats) -> Floats:
        """[name, rival]: above 0 where the name beats the rival."""


@dataclass(frozen=True)
class SupportVectors:
    """An SVM for each pair of names, with the kernel (gamma x.y + offset) ** degree. Degree 1 is linear."""

    examples: Examples
    duals: Floats  # [example, rival]: its weight for its own name against that one
    intercepts: Floats  # [name, rival]
    gamma: float
    offset: float
    degree: int

    def margins(self, vector: Floats) -> Floats:
        products = (self.examples.vectors @ vector).astype(np.float64)
        kernel = (self.gamma * products + self.offset) ** self.degree
        support = np.add.reduceat(self.duals * kernel[:, None], self.examples.starts)
        return np.asarray(support - support.T + self.intercepts)


@dataclass(frozen=True)
class Neighbours:
    """k-NN, each neighbour voting by the inverse of its distance."""

    examples: Examples

    def margins(self, vector: Floats) -> Floats:
        distances = self.examples.distances(vector) + 1e-6
        nearest = np.argsort(distances)[:NEIGHBOURS]
        votes = np.bincount(self.examples.names[nearest], 1 / distances[nearest], len(self.examples.starts))
        return np.asarray(np.subtract.outer(votes, votes) / votes.sum())


def machine_of(part: Part, examples: Examples) -> Machine:
    if "duals" not in part:
        return Neighbours(examples)
    gamma, offset, degree = part["kernel"].tolist()
    count = len(examples.starts)
    duals, intercepts = (
        part["duals"].reshape(len(examples.names), count),
        part["intercepts"].reshape(count, count),
    )
    return SupportVectors(examples, duals, intercepts, gamma, offset, int(degree))
