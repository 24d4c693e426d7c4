"""When glibc gives freed memory back to the system. Other C libraries are left to themselves."""

import ctypes
import gc
from contextlib import suppress

_USUAL_SCRATCH = 40 * 2**20  # what the text detector needs for a first look


def keep_scratch_memory() -> None:
    """Or it is given back after each scan, and getting it again doubles the detector's time.

    glibc keeps twice the size of the largest block that it has freed.
    """
    bytes(_USUAL_SCRATCH // 2)


def release_free_memory() -> None:
    """Loading, or a large scan, leaves tens of megabytes free."""
    gc.collect(1)
    with suppress(AttributeError, OSError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)
