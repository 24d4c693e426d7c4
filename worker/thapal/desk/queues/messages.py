"""A delivery as an arrival. Nothing that a message can hold makes this raise."""

import base64
import hashlib
import json

from pika.spec import BasicProperties
from pydantic import ValidationError

from thapal.broker.scans import EARLIEST_DEADLINE, MAX_TEXT_BYTES
from thapal.broker.topology import is_contract_queue
from thapal.desk.keying.arrivals import Arrival
from thapal.desk.store.database import storable
from thapal.desk.verdicts import LATEST_MS, SentVerdict
from thapal.verdict import Reason

# The layouts have these too, but importing them would bring in numba. A test keeps the two alike.
USUAL_ERROR_RATES = {"name": 0.001, "postcode": 0.001, "address": 0.01, "piece": 0.01}


def parse_arrival(
    properties: BasicProperties, body: bytes, from_journal: bool, asked: float | None
) -> Arrival:
    """`asked` is the `max_error_rate` setting."""
    try:
        verdict, image = _verdict(body)
    except ValidationError as error:
        problem = error.errors()[0]
        return _unreadable(properties, body, f"{'.'.join(map(str, problem['loc']))} {problem['msg']}".strip())
    except (ValueError, TypeError, RecursionError):
        return _unreadable(properties, body, "it is not a JSON object with its image in base64")
    headers = properties.headers or {}
    layout, reply_to = _name(headers.get("layout")) or "name", _name(headers.get("reply_to"))
    deadline, correlation_id = headers.get("deadline_unix_ms"), properties.correlation_id
    return Arrival(
        verdict=verdict,
        needs_person=bool(image) if verdict.place else not from_journal,
        image=image,
        layout=layout,
        deadline_ms=deadline
        if isinstance(deadline, int) and EARLIEST_DEADLINE <= deadline < LATEST_MS
        else None,
        reply_to=reply_to if reply_to and not is_contract_queue(reply_to) else None,
        correlation_id=correlation_id.encode() if isinstance(correlation_id, str) else correlation_id,
        max_error_rate=asked or USUAL_ERROR_RATES.get(layout, max(USUAL_ERROR_RATES.values())),
    )


def _verdict(body: bytes) -> tuple[SentVerdict, bytes | None]:
    document = json.loads(body)
    if not isinstance(document, dict):
        raise TypeError
    image = base64.b64decode(document.pop("image", None) or "")
    verdict = SentVerdict.model_validate(document)
    verdict.model_dump_json()  # a field that we do not know may hold what cannot be stored
    return verdict, image or None


def _unreadable(properties: BasicProperties, body: bytes, why: str) -> Arrival:
    """It is listed with its whole body, so that it is neither lost nor in the way."""
    verdict = SentVerdict(
        id=_name(properties.message_id) or f"sha256-{hashlib.sha256(body).hexdigest()[:32]}",
        status="rejected",
        reason=Reason.BAD_MESSAGE,
        detail=f"the desk got a message that is no verdict: {why}",
    )
    return Arrival(verdict=verdict, needs_person=True, image=body)


def _name(value: object) -> str | None:
    text = storable(value) if isinstance(value, str) else ""
    return text if 0 < len(text.encode()) <= MAX_TEXT_BYTES else None
