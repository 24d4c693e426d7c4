"""Runs of true values along a row or a column."""

import numpy as np
from numpy.typing import ArrayLike

from thapal.arrays import Ints


def runs_of(flags: ArrayLike) -> Ints:
    """A row for each run: its first index, and the index after its last."""
    padded = np.concatenate(([False], flags, [False]))
    return np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2)
