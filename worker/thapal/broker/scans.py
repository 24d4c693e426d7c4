"""A delivery as a scan. Nothing a sender can put in a message makes this raise."""

import base64
import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from pika.spec import BasicProperties

from thapal.broker.topology import is_contract_queue
from thapal.errors import UnreadableScan
from thapal.limits import LAYOUTS, MAX_BYTES
from thapal.verdict import Reason

JSON = "application/json"
OPTIONAL_FIELDS = ("line", "postcode", "deadline_unix_ms", "reply_to")  # ignored, and counted, if unusable
MAX_TEXT_BYTES = 255  # what AMQP allows a message id
MAX_JSON_BYTES = MAX_BYTES * 3 // 2  # base64 takes four thirds, and may be broken into lines
MAX_JSON_VALUES = 100_000
EARLIEST_DEADLINE = 10**12  # anything lower is in seconds, or is a duration
_LATEST_DEADLINE = 2**63 - 1
_MEANS_NO = ("", "0", "0.0", "false", "no", "off", "none", "null")
# The URL-safe alphabet becomes the usual one, and white space goes.
_PLAIN_BASE64 = str.maketrans("-_", "+/", "".join(filter(str.isspace, map(chr, range(0x3001)))))


@dataclass(slots=True, kw_only=True)
class Scan:
    id: str
    image: bytes  # the whole body if no image could be found in it; empty if it is too large
    id_generated: bool = False
    line: str | None = None
    postcode: str | None = None
    layout: str = "name"
    deadline_unix_ms: int | None = None
    replay: str | None = None
    reply_to: str | None = None
    correlation_id: str | bytes | None = None
    redelivered: bool = False
    fault: UnreadableScan | None = None  # why it is rejected unread
    ignored: tuple[str, ...] = ()


def parse_scan(properties: BasicProperties, body: bytes, redelivered: bool = False) -> Scan:
    fields: dict[Any, Any] = dict(properties.headers or {})
    id, image, fault = _text(properties.message_id), body, None
    try:
        if is_json(properties):
            document = json_document(body)
            fields |= {name: value for name, value in document.items() if value is not None}
            id = id or _document_id(document)
            image = _base64_image(document)
        _check_size(image, MAX_BYTES, "the image")
        layout = _layout(fields.get("layout"))
    except UnreadableScan as error:
        layout, fault = "name", error.with_traceback(None)  # a traceback would keep a huge body alive
    fields["reply_to"] = properties.reply_to
    scan = Scan(
        id=id or f"sha256-{hashlib.sha256(image).hexdigest()[:32]}",
        id_generated=not id,
        image=b"" if fault and fault.reason is Reason.TOO_LARGE else image,
        line=_short_text(fields.get("line")),
        postcode=_short_text(fields.get("postcode")),
        layout=layout,
        deadline_unix_ms=_deadline(fields.get("deadline_unix_ms")),
        replay=_run_id(fields.get("replay")),
        reply_to=_reply_queue(properties.reply_to),
        correlation_id=properties.correlation_id,
        redelivered=redelivered,
        fault=fault,
    )
    scan.ignored = tuple(
        name for name in OPTIONAL_FIELDS if getattr(scan, name) is None and fields.get(name) not in (None, "")
    )
    return scan


def is_json(properties: BasicProperties) -> bool:
    return (_text(properties.content_type) or "").partition(";")[0].strip().lower() == JSON


def _check_size(content: bytes, limit: int, what: str) -> None:
    if len(content) > limit:
        raise UnreadableScan(
            Reason.TOO_LARGE, f"{what} is {len(content):,} bytes, and may be {limit:,} at most"
        )


def json_document(body: bytes) -> dict[str, object]:
    _check_size(body, MAX_JSON_BYTES, "the JSON")
    # Parsed, a value takes up to 30 times its size. Base64 has none of these marks, so they can be counted.
    if body.count(b",") + body.count(b"[") + body.count(b"{") > MAX_JSON_VALUES:
        raise UnreadableScan(Reason.TOO_LARGE, f"the JSON has more than {MAX_JSON_VALUES:,} values")
    try:
        document = json.loads(body)
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict):
        raise UnreadableScan(
            Reason.BAD_MESSAGE, f"the content type is {JSON}, but the body is not a JSON object"
        )
    return document


def _document_id(document: Mapping[str, object]) -> str | None:
    given = document.get("id", document.get("message_id"))
    id = _short_text(given)
    if id is None and given not in (None, ""):
        raise UnreadableScan(Reason.BAD_MESSAGE, f"`id` must be text of at most {MAX_TEXT_BYTES} bytes")
    return id


def _base64_image(document: Mapping[str, object]) -> bytes:
    encoded = document.get("image")
    if not isinstance(encoded, str):
        raise UnreadableScan(Reason.BAD_MESSAGE, "the JSON has no `image`; give the file's bytes in base64")
    if encoded.startswith("data:"):
        encoded = encoded.partition(",")[2]
    encoded = encoded.translate(_PLAIN_BASE64)
    try:
        return base64.b64decode(encoded + "=" * (-len(encoded) % 4), validate=True)
    except ValueError:
        raise UnreadableScan(Reason.BAD_MESSAGE, "`image` is not base64") from None


def _layout(value: object) -> str:
    if value in (None, ""):
        return LAYOUTS[0]
    layout = (_text(value) or "").strip().lower()
    if layout not in LAYOUTS:
        raise UnreadableScan(Reason.BAD_MESSAGE, f"`layout` must be one of {', '.join(LAYOUTS)}")
    return layout


def _text(value: object) -> str | None:
    """Text that can be written as UTF-8, from whatever stands for text in some client."""
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="backslashreplace").decode()
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if type(value) is not bool and isinstance(value, int | float | Decimal):
        whole = _whole(value)
        return str(whole) if whole == value else None
    return None


def _short_text(value: object) -> str | None:
    text = _text(value)
    return text if text and len(text.encode()) <= MAX_TEXT_BYTES else None


def _whole(number: int | float | Decimal) -> int | None:
    try:
        return int(number)
    except (ValueError, OverflowError):  # NaN and infinity
        return None


def _deadline(value: object) -> int | None:
    if isinstance(value, str | bytes):
        try:
            value = float(value)
        except ValueError:
            return None
    whole = _whole(value) if isinstance(value, int | float | Decimal) else None
    return whole if whole and EARLIEST_DEADLINE <= whole <= _LATEST_DEADLINE else None


def _run_id(value: object) -> str | None:
    # An odd run id still marks a load test, which must never steer mail. A way of saying no does not.
    text = _text(value)
    if value is None or value is False or (text is not None and text.strip().lower() in _MEANS_NO):
        return None
    return _short_text(value) or "unnamed"


def _reply_queue(name: object) -> str | None:
    # A reply to one of Thapal's own queues would be taken for a routed verdict, or for a scan.
    return name if isinstance(name, str) and name and not is_contract_queue(name) else None
