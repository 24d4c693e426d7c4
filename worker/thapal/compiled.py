"""Compiles numeric loops with numba, cached on disk wherever a folder can be written.

A kernel is compiled when it is first called, so a user waits for it. Plain loops compile in a tenth of a
second. Sorting, `heapq`, assigning an array to a slice and indexing by an array take a second or more each,
and every kind of array that a kernel makes takes a tenth. Leave those to the Python that calls it.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, NullCache
from numba.core.runtime.nrt import rtsys
from numba.extending import register_jitable

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    # Every fast-math licence but "no infinities": the searches use infinity for "unreachable".
    "fastmath": {"reassoc", "contract", "arcp", "nsz", "afn"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}


def kernel(function: Kernel) -> Kernel:
    compiled: Any = numba.njit(**_OPTIONS)(function)
    try:
        compiled._cache = _OptionalCache(function)  # as `cache=True` does
    except RuntimeError:  # a read-only file system: compile at each start instead
        compiled._cache = _NoCache()
    return cast(Kernel, compiled)


def subroutine(function: Kernel) -> Kernel:
    """For a function that only kernels of its own file call. It needs no entry from Python, and no cache."""
    register_jitable(**_OPTIONS)(function)
    return function


@dataclass(eq=False)
class Watch:
    """What became of the kernels that were first called while it watched."""

    before_compiling: Callable[[], None]
    kernels: int = field(default=0, init=False)
    compiled: int = field(default=0, init=False)  # the rest came from the cache


_watches: list[Watch] = []


@contextmanager
def watching(before_compiling: Callable[[], None] = lambda: None) -> Iterator[Watch]:
    """`before_compiling` is called once, if any kernel is not in the cache."""
    _watches.append(watch := Watch(before_compiling))
    try:
        yield watch
    finally:
        _watches.remove(watch)


def _note(found: bool) -> None:
    for watch in _watches:
        if not found and not watch.compiled:
            watch.before_compiling()
        watch.kernels += 1
        watch.compiled += not found


class _NoCache(NullCache):
    def load_overload(self, sig: Any, target_context: Any) -> None:
        _note(found=False)


class _OptionalCache(FunctionCache):
    """numba lets a cache's error escape from the call that compiles, where it would pass for a bad scan."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # numba's own method first sets up the whole compiler, which costs 0.3 s and 20 MB. Machine code
        # needs only the runtime.
        rtsys.initialize(target_context)
        try:
            loaded = self._load_overload(sig, target_context)
            if loaded is not None and loaded.signature.args != tuple(sig):
                raise ValueError("two processes gave one file name to two signatures")
        except Exception:  # unpickling a damaged file can raise anything
            loaded = None
            with suppress(OSError):
                self.flush()
        _note(found=loaded is not None)
        return loaded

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
