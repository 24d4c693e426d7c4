"""Ctrl-C ends a command without a traceback, even while Python is still loading it."""

import _thread
import sys
import threading
from types import TracebackType

_RETRY_SECONDS = 0.05
_usual_excepthook, _usual_unraisablehook = sys.excepthook, sys.unraisablehook
_swallowed = threading.Event()


def came_of_interrupt(error: BaseException | None) -> bool:
    """A compiled library that is interrupted while it loads raises an error of its own."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None or _swallowed.is_set()


def _excepthook(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
    if came_of_interrupt(error):
        print("\nAborted!", file=sys.stderr)
    else:
        _usual_excepthook(kind, error, traceback)


def _unraisablehook(unraisable: "sys.UnraisableHookArgs") -> None:
    """Python drops an interrupt that lands in a callback from C, as numba has many. So it is sent again."""
    if isinstance(unraisable.exc_value, KeyboardInterrupt):
        _swallowed.set()
        again = threading.Timer(_RETRY_SECONDS, _thread.interrupt_main)
        again.daemon = True
        again.start()
    else:
        _usual_unraisablehook(unraisable)


sys.excepthook, sys.unraisablehook = _excepthook, _unraisablehook
