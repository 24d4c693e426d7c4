"""The horizontal runs of ink in a mask, found 64 pixels at a time."""

from typing import Any

import numpy as np
from numba.cpython.unsafe import numbers

from thapal.arrays import Ints, Mask
from thapal.compiled import kernel

BITS = 64
trailing_zeros: Any = numbers.trailing_zeros  # one instruction, and only for kernels


def with_border(ink: Mask) -> Mask:
    """With paper all round: one pixel of it, and on the right as much as makes whole 64-bit words."""
    height, width = ink.shape
    bordered = np.zeros((height + 2, ((width + 1) // BITS + 1) * BITS), np.uint8)
    bordered[1:-1, 1 : width + 1] = ink
    return bordered


def find_runs(bordered: Mask, cuts: Mask | None = None) -> Ints:
    """Row, first column and column after the last, without the border, in reading order; and a spare column.

    A run is parted at the left side of each column where `cuts` is 1.
    """
    words = _packed(bordered)
    partings = np.zeros(words.shape[1], np.uint64) if cuts is None else _packed(with_border(cuts[None]))[1]
    runs = np.empty((np.count_nonzero(bordered), 4), np.int32)
    return runs[: _note_runs(words, partings, runs)]


def _packed(bordered: Mask) -> Ints:
    return np.packbits(bordered, bitorder="little").view("<u8").reshape(len(bordered), -1)


@kernel
def _note_runs(words: Ints, partings: Ints, runs: Ints) -> int:
    one = np.uint64(1)
    begun = ended = 0
    for y in range(len(words)):
        carried = np.uint64(0)
        for word in range(words.shape[1]):
            here = words[y, word]
            before, carried = here << one | carried, here >> np.uint64(BITS - 1)
            firsts, afters = here & (~before | partings[word]), before & (~here | partings[word])
            while firsts:
                runs[begun, 0], runs[begun, 1] = y - 1, BITS * word - 1 + np.int64(trailing_zeros(firsts))
                firsts &= firsts - one
                begun += 1
            while afters:
                runs[ended, 2] = BITS * word - 1 + np.int64(trailing_zeros(afters))
                afters &= afters - one
                ended += 1
    return begun
