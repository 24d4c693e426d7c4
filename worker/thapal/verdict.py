"""The answer for one scan: where the piece goes, or why Thapal will not say."""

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


@dataclass(frozen=True)
class Destination:
    """Where a piece goes. A field is None when the places that fit the reading disagree on it."""

    name: str | None
    name_en: str | None
    postcode: str | None
    district: str | None
    route: str
    route_key: str


@dataclass(frozen=True)
class Candidate:
    name: str
    postcode: str | None
    route: str
    confidence: float


@dataclass(frozen=True, kw_only=True)
class Verdict:
    region: str
    place: Destination | None = None
    reason: Reason | None = None
    detail: str | None = None
    confidence: float = 0.0
    candidates: tuple[Candidate, ...] = ()
    box: tuple[int, int, int, int] | None = None  # x, y, width, height of the town in an address block
    model: str | None = None
    lexicon: str | None = None
    elapsed_ms: float = 0.0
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
            "detail": self.detail,
            "place": self.place and dict(vars(self.place)),
            "confidence": self.confidence,
            "candidates": [dict(vars(candidate)) for candidate in self.candidates],
            "model": self.model,
            "lexicon": self.lexicon,
            "elapsed_ms": self.elapsed_ms,
        }
        if self.box is not None:
            message["box"] = dict(zip(("x", "y", "width", "height"), self.box, strict=True))
        return message
