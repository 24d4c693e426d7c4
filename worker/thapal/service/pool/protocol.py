"""What a worker and its recognition processes say to each other: pickles, each behind its length."""

import pickle
import struct
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from thapal.verdict import Reason, Verdict

READER = "thapal.reader:Reader"
LENGTH = struct.Struct("!I")

TimedVerdict = tuple[Verdict, float]  # with the seconds that the process spent on the scan


@dataclass(frozen=True, kw_only=True)
class ReaderSpec:
    """How to make the readers. It is the first thing a recognition process is sent."""

    regions: Mapping[str, Path | None]  # with their lexicon files
    plans: Mapping[str, Path | None]
    engine: str | None
    models: tuple[Path, ...]
    max_error_rate: float | None
    scan_timeout: float
    reader: str = READER  # module:name of anything that is called as `Reader` is
    snapshot: bytes | None = None  # the files as first read, in their place
    replaces: bytes | None = None  # the snapshot that now serves, if this is a reload
    max_loss: float = 1.0  # of the places or routes in that one
    in_background: bool = False  # other processes serve meanwhile


@dataclass(frozen=True)
class LoadedRegion:
    """What a region is being read with."""

    lexicon: str
    models: tuple[str, ...]
    route_keys: tuple[str, ...]
    problems: tuple[str, ...]

    def rejection(self, region: str, reason: Reason, detail: str) -> Verdict:
        """The verdict on a scan that no reader answered."""
        model = self.models[0] if self.models else None
        return Verdict(region=region, reason=reason, detail=detail, model=model, lexicon=self.lexicon)


@dataclass(frozen=True)
class Ready:
    regions: Mapping[str, LoadedRegion]
    snapshot: bytes


def framed(value: object) -> bytes:
    content = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    return LENGTH.pack(len(content)) + content
