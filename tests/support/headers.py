"""Headers that other clients can send and pika will not write."""

import struct

import pika

NAN = b"d" + struct.pack(">d", float("nan"))
MILLISECOND_TIMESTAMP = b"T" + struct.pack(">Q", 1_797_865_200_000)


def text(value):
    return b"S" + struct.pack(">I", len(value)) + value


def table(**entries):
    content = b"".join(bytes([len(name)]) + name.encode() + value for name, value in entries.items())
    return b"F" + struct.pack(">I", len(content)) + content


def nested(depth):
    return table(inner=nested(depth - 1)) if depth else text(b"core")


class RawProperties(pika.BasicProperties):
    """A persistent message's id, and its headers as they go on the wire."""

    def __init__(self, id, **headers):
        super().__init__()
        flags = self.FLAG_HEADERS | self.FLAG_DELIVERY_MODE | self.FLAG_MESSAGE_ID
        self._pieces = [struct.pack(">H", flags), table(**headers)[1:], b"\2", bytes([len(id)]), id]

    def encode(self):
        return list(self._pieces)
