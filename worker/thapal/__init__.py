"""Thapal reads the town name on a piece of mail. The names exported here are its whole Python interface."""

import os
from typing import TYPE_CHECKING

from thapal.errors import ThapalError
from thapal.verdict import Candidate, Cause, Destination, Reason, Verdict

if TYPE_CHECKING:
    from thapal.reader import Reader

    __version__: str

__all__ = ["Candidate", "Cause", "Destination", "Reader", "Reason", "ThapalError", "Verdict", "__version__"]

# onnxruntime reports to Microsoft unless this is set before it loads. Every entry point passes here first.
os.environ["ORT_DISABLE_TELEMETRY"] = os.environ.get("ORT_DISABLE_TELEMETRY") or "1"


def __getattr__(name: str) -> object:
    # The reader brings in numba and OpenCV, which `thapal --help` and the connection process never need.
    if name == "Reader":
        from thapal.reader import Reader

        return Reader
    if name == "__version__":
        from importlib.metadata import version

        return version("thapal")
    raise AttributeError(f"module 'thapal' has no attribute {name!r}")
