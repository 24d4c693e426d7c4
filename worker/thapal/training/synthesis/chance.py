"""Random choice among things that numpy would turn into an array, and among sources."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

Item = TypeVar("Item")


def one_of(items: Sequence[Item], rng: np.random.Generator) -> Item:
    return items[int(rng.integers(len(items)))]


@dataclass(frozen=True)
class Mixture:
    """Each call goes to one of the sources, by their shares."""

    parts: Sequence[tuple[Callable[[np.random.Generator], Any], float]]

    def __call__(self, rng: np.random.Generator) -> Any:
        totals = np.cumsum([share for _, share in self.parts])
        return self.parts[int(np.searchsorted(totals, rng.random() * totals[-1], "right"))][0](rng)
