"""The answer for one scan: where the piece goes, or why Thapal will not say."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Literal

SCHEMA_VERSION = 1


class Reason(StrEnum):
    LOW_CONFIDENCE = "low_confidence"
    UNKNOWN_NAME = "unknown_name"
    AMBIGUOUS = "ambiguous"
    BLANK = "blank"
    BAD_IMAGE = "bad_image"
    TOO_LARGE = "too_large"
    BAD_MESSAGE = "bad_message"
    EXPIRED = "expired"
    FAILED = "failed"


class Cause(StrEnum):
    """More about some rejections than their reason says. Unlike the reasons, this list may grow."""

    CONFLICT = "conflict"  # under `ambiguous`: the code, the hint and the names disagree
    OUTSIDE = "outside"  # under `unknown_name`, like the rest: the piece is for another region or country
    STRUCK_OUT = "struck_out"
    NO_ADDRESS = "no_address"


@dataclass(frozen=True)
class Destination:
    """Where a piece goes. A field is None when the places that fit the reading disagree on it."""

    name: str | None
    name_en: str | None
    postcode: str | None
    district: str | None
    route: str
    route_key: str
    state: str | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Candidate:
    name: str
    postcode: str | None
    route: str
    confidence: float
    route_key: str | None = field(default=None, compare=False)  # None in older recorded verdicts


@dataclass(frozen=True, kw_only=True)
class Verdict:
    region: str
    place: Destination | None = None
    reason: Reason | None = None
    cause: Cause | None = None
    detail: str | None = None
    confidence: float = 0.0
    candidates: tuple[Candidate, ...] = ()
    box: tuple[int, int, int, int] | None = None  # x, y, width, height of the town in an address block
    postcode_read: str | None = None  # as written, in ASCII digits, even if it is wrong or unlisted
    turn: int | None = None  # degrees anticlockwise that make the piece upright
    barcodes: tuple[str, ...] = ()
    keyed_by: str | None = None  # the person who decided
    model: str | None = None
    lexicon: str | None = None
    elapsed_ms: float = 0.0
    unix_ms: int | None = field(default_factory=lambda: time.time_ns() // 10**6, compare=False)
    stage_seconds: Mapping[str, float] = field(default_factory=dict, compare=False, repr=False)

    @property
    def accepted(self) -> bool:
        return self.place is not None

    @property
    def status(self) -> Literal["accepted", "rejected"]:
        return "accepted" if self.accepted else "rejected"

    def to_dict(self, id: str | None = None, line: str | None = None) -> dict[str, Any]:
        """The verdict message, ready for `json.dumps`."""
        message: dict[str, Any] = {
            "schema": SCHEMA_VERSION,
            "id": id,
            "line": line,
            "region": self.region,
            "status": self.status,
            "reason": self.reason and self.reason.value,
            "cause": self.cause and self.cause.value,
            "detail": self.detail,
            "place": self.place and dict(vars(self.place)),
            "confidence": self.confidence,
            "candidates": [dict(vars(candidate)) for candidate in self.candidates],
            "postcode_read": self.postcode_read,
            "turn": self.turn,
            "barcodes": list(self.barcodes),
            "model": self.model,
            "lexicon": self.lexicon,
            "elapsed_ms": self.elapsed_ms,
            "unix_ms": self.unix_ms,
        }
        if self.box is not None:
            message["box"] = dict(zip(("x", "y", "width", "height"), self.box, strict=True))
        if self.keyed_by is not None:
            message["keyed_by"] = self.keyed_by
        return message


def amended(verdict: Verdict, **changes: Any) -> Verdict:
    """As `dataclasses.replace`, in a tenth of its time. Every verdict is amended twice."""
    copy = object.__new__(Verdict)
    vars(copy).update(vars(verdict), **changes)
    return copy
