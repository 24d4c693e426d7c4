"""Compiles numeric loops with numba, cached on disk wherever a folder can be written."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

# Every fast-math licence but "no infinities": the searches use infinity for "unreachable".
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz", "afn"}


def kernel(function: Kernel) -> Kernel:
    options: dict[str, Any] = {"fastmath": _FAST_MATH, "error_model": "numpy"}
    try:
        return cast(Kernel, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # a read-only file system: compile at each start instead
        return cast(Kernel, numba.njit(**options)(function))
