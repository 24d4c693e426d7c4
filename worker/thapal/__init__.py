"""Thapal reads the town name on a piece of mail. The names exported here are its whole Python interface."""

import os

# Nothing is imported until it is used. The reader brings in numba and OpenCV, which `thapal --help` and the
# connection process never need, and a command must take charge of its signals before anything slow.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from thapal.errors import ThapalError
    from thapal.reader import Reader
    from thapal.verdict import Candidate, Cause, Destination, Reason, Verdict

    __version__: str

__all__ = ["Candidate", "Cause", "Destination", "Reader", "Reason", "ThapalError", "Verdict", "__version__"]

# onnxruntime reports to Microsoft unless this is set before it loads. Every entry point passes here first.
os.environ["ORT_DISABLE_TELEMETRY"] = os.environ.get("ORT_DISABLE_TELEMETRY") or "1"


def __getattr__(name: str) -> object:
    from importlib import import_module

    if name == "__version__":
        return import_module("importlib.metadata").version("thapal")
    if name in __all__:
        module = {"Reader": "reader", "ThapalError": "errors"}.get(name, "verdict")
        return getattr(import_module(f"thapal.{module}"), name)
    raise AttributeError(f"module 'thapal' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
