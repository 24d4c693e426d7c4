"""A verdict message as the desk reads it. Fields that it does not know are kept, and passed on."""

import hashlib
from typing import Annotated, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from thapal.desk.store.database import storable

LATEST_MS = 253_370_000_000_000  # in the year 9998, so that every time can be written as a date
_MAX_LABEL_BYTES = 500  # PostgreSQL limits the size of an index's row


def _text(value: object) -> object:
    return storable(value) if isinstance(value, str) else value


def _label(value: object) -> object:
    return (
        storable(value).encode()[:_MAX_LABEL_BYTES].decode(errors="ignore")
        if isinstance(value, str)
        else value
    )


def as_label(text: str) -> str:
    """An id or barcode as the ledger keeps it."""
    return str(_label(text))


Text = Annotated[str, BeforeValidator(_text)]
Label = Annotated[str, BeforeValidator(_label)]


class _Message(BaseModel):
    model_config = ConfigDict(frozen=True, extra="allow", allow_inf_nan=False, hide_input_in_errors=True)


class SentPlace(_Message):
    name: Text | None = None
    name_en: Text | None = None
    postcode: Text | None = None
    district: Text | None = None
    state: Text | None = None
    route: Label
    route_key: Text


class SentCandidate(_Message):
    name: Text | None = None
    postcode: Text | None = None
    route: Text


class SentBox(_Message):
    x: int
    y: int
    width: int
    height: int


class SentVerdict(_Message):
    id: Annotated[str, Field(min_length=1)]  # this and `line` go back to the sorter unchanged
    region: Label | None = None
    line: Annotated[str, Field(max_length=_MAX_LABEL_BYTES)] | None = None
    status: Literal["accepted", "rejected"]
    reason: Label | None = None
    cause: Label | None = None
    detail: Text | None = None
    place: SentPlace | None = None
    confidence: float = 0.0
    candidates: list[SentCandidate] = []
    box: SentBox | None = None
    turn: int | float | None = None
    barcodes: list[Text] | None = None
    model: Label | None = None
    lexicon: Label | None = None
    elapsed_ms: float = 0.0
    unix_ms: Annotated[int, Field(ge=0, le=LATEST_MS)] | None = None
    keyed_by: Label | None = None
    redelivered: bool = False
    id_generated: bool = False

    @model_validator(mode="after")
    def _check_status(self) -> Self:
        if (self.status == "accepted") != (self.place is not None) or bool(self.place) == bool(self.reason):
            raise ValueError("a verdict has a place if it is accepted, and a reason if it is not")
        return self

    @property
    def fingerprint(self) -> int:
        """The same for every copy of one verdict, whichever queue it came by."""
        route = self.place and self.place.route
        parts = (self.id, self.line, self.reason, route, self.unix_ms, self.elapsed_ms, self.keyed_by)
        return int.from_bytes(hashlib.blake2b(ascii(parts).encode(), digest_size=8).digest(), signed=True)
