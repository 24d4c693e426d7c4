"""Runs of true values along a row or a column."""

import numpy as np
from numpy.typing import ArrayLike

from thapal.arrays import Ints


def runs_of(flags: ArrayLike) -> Ints:
    """A row for each run: its first index, and the index after its last."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
