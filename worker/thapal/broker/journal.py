"""The journal's messages: each live verdict, for the ledger. `docs/messages.md` describes them."""

import copy
import hashlib

from pika.spec import PERSISTENT_DELIVERY_MODE, BasicProperties

from thapal.broker.channel import Message
from thapal.broker.topology import JOURNAL

JOURNAL_VERSION = 1


def journal_message(routing_key: str, body: bytes, properties: BasicProperties) -> Message:
    entry = copy.copy(properties)
    entry.delivery_mode = PERSISTENT_DELIVERY_MODE
    entry.headers = {**(properties.headers or {}), "journal_version": JOURNAL_VERSION}
    return Message(JOURNAL, routing_key, body, entry)


def is_audited(id: str, share: float) -> bool:
    """Decided by the id alone, so that every worker chooses a redelivered piece alike."""
    return share > 0 and int.from_bytes(hashlib.sha256(id.encode()).digest()[:8]) < share * 2**64
