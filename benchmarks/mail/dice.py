"""The one source of chance for a sample, which also notes the awkward features that it chose."""

import random
from collections.abc import Mapping
from typing import TypeVar

import numpy as np

T = TypeVar("T")


class Dice(random.Random):
    def __init__(self, seed: str) -> None:
        super().__init__(seed)
        self.numpy = np.random.default_rng(self.getrandbits(64))
        self.tags: set[str] = set()

    def chance(self, share: float, tag: str = "") -> bool:
        happens = self.random() < share
        if happens and tag:
            self.tags.add(tag)
        return happens

    def pick(self, weights: Mapping[T, float], tag: str = "") -> T:
        """One of the keys. With a `tag`, the choice is noted as `tag:key`."""
        (choice,) = self.choices(list(weights), list(weights.values()))
        if tag:
            self.tags.add(f"{tag}:{choice}")
        return choice

    def spread(self, low: float, high: float) -> float:
        """Uniform in the logarithm, as sizes are."""
        return float(low * (high / low) ** self.random())

    def digits(self, count: int) -> str:
        return "".join(self.choices("0123456789", k=count))

    def aside(self) -> "Dice":
        """Dice for a part of the picture whose features are not the addressee's."""
        return Dice(str(self.getrandbits(64)))
