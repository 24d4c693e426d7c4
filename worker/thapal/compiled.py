"""Compiles numeric loops with numba, cached on disk wherever a folder can be written."""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

# Every fast-math licence but "no infinities": the searches use infinity for "unreachable".
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz", "afn"}


def kernel(function: Kernel) -> Kernel:
    compiled: Any = numba.njit(fastmath=_FAST_MATH, error_model="numpy")(function)
    with suppress(RuntimeError):  # a read-only file system: compile at each start instead
        compiled._cache = _OptionalCache(function)  # as `cache=True` does
    return cast(Kernel, compiled)


class _OptionalCache(FunctionCache):
    """numba lets a cache's error escape from the call that compiles, where it would pass for a bad scan."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return FunctionCache.load_overload(self, sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            FunctionCache.save_overload(self, sig, data)
        except Exception as error:
            _warn_once(getattr(error, "strerror", None) or type(error).__name__)
            with suppress(OSError):
                self.flush()  # the index is written first, and may now point to older code


@cache
def _warn_once(cause: str) -> None:
    logging.getLogger(__name__).warning(
        "Compiled loops cannot be cached (%s), so each start will be slow. "
        "Free some space, or set NUMBA_CACHE_DIR to a folder that can be written",
        cause,
    )
