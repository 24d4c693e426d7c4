"""Reads and rewrites the properties of messages that pika by itself cannot."""

import contextlib
import struct
from collections.abc import Iterator, Mapping
from typing import Any

from pika import data, spec
from pika.exceptions import AMQPError, InvalidFrameError

_SIZE = struct.Struct(">I")
_BEFORE_HEADERS = (spec.BasicProperties.FLAG_CONTENT_TYPE, spec.BasicProperties.FLAG_CONTENT_ENCODING)


@contextlib.contextmanager
def lenient_headers() -> Iterator[None]:
    """Leaves out a header that is nested too deep, where pika would reject the message or drop the link."""
    strict = spec.props[spec.BasicProperties.INDEX]
    spec.props[spec.BasicProperties.INDEX] = _LenientProperties
    try:
        yield
    finally:
        spec.props[spec.BasicProperties.INDEX] = strict


def encodable(headers: Mapping[Any, Any]) -> dict[Any, Any]:
    """The headers that pika can send again: it reads a NaN, but will not write one."""
    kept = {}
    for name, value in headers.items():
        with contextlib.suppress(AMQPError, ValueError):
            data.encode_table([], {name: value})
            kept[name] = value
    return kept


class _LenientProperties(spec.BasicProperties):
    def decode(self, encoded: bytes, offset: int = 0) -> spec.BasicProperties:
        try:
            return super().decode(encoded, offset)
        except InvalidFrameError:
            return super().decode(_without_deep_headers(encoded[offset:]))


def _without_deep_headers(encoded: bytes) -> bytes:
    flags, table = int.from_bytes(encoded[:2]), 2
    for flag in _BEFORE_HEADERS:
        if flags & flag:
            table += 1 + encoded[table]
    entry = table + _SIZE.size
    end = entry + _SIZE.unpack_from(encoded, table)[0]
    kept = b""
    while entry < end:
        value = entry + 1 + encoded[entry]
        try:
            # A table that claims to be one byte long is read as far as the end of its first entry.
            following = data.decode_table(_SIZE.pack(1) + encoded[entry:end], 0)[1] - _SIZE.size + entry
            kept += encoded[entry:following]
        except InvalidFrameError:  # a table or an array: a type byte, a size, and that many bytes
            following = value + 1 + _SIZE.size + _SIZE.unpack_from(encoded, value + 1)[0]
        entry = following
    return encoded[:table] + _SIZE.pack(len(kept)) + kept + encoded[end:]
