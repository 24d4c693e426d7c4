"""A loopback relay in front of a broker, which can cut or freeze the links through it."""

import contextlib
import socket
import threading
import time
from urllib.parse import urlsplit

from thapal.demo.node import free_port

# In a method frame: the ids of exchange.declare and queue.declare.
_EXCHANGE_DECLARE, _QUEUE_DECLARE = bytes([0, 40, 0, 10]), bytes([0, 50, 0, 10])


class Relay:
    """`upload` limits the bytes a second to the broker.

    With `strict_passive`, a passive declare needs the configure permission, as on RabbitMQ 4.2.6 and 4.3.0.
    The relay clears the passive bit, so use it only for a user who lacks that permission.
    """

    def __init__(self, url, upload=None, strict_passive=False):
        self._upload = upload
        self._strict_passive = strict_passive
        self._target = urlsplit(url).port
        self._listener = socket.create_server(("127.0.0.1", port := free_port()))
        self.url = url.replace(f":{self._target}/", f":{port}/")
        self.refusing = False
        self.links = []  # pairs of sockets, oldest first
        self._flowing = threading.Event()
        self._flowing.set()
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        links, self.links = self.links, []
        for link in links:
            _shut(*link)

    def freeze(self):
        """Nothing passes and nothing closes, as when a cable is pulled."""
        self._flowing.clear()

    def thaw(self):
        self._flowing.set()

    def close(self):
        _shut(self._listener)
        self.cut()
        self.thaw()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                try:
                    if self.refusing:
                        raise ConnectionRefusedError
                    far = socket.create_connection(("127.0.0.1", self._target))
                except OSError:
                    _shut(near)
                    continue
                self.links.append((near, far))
                for ends in ((near, far, self._sent(near)), (far, near, _chunks(far))):
                    threading.Thread(target=self._pump, args=ends, daemon=True).start()

    def _sent(self, client):
        for data in _without_passive_bits(client) if self._strict_passive else _chunks(client):
            if self._upload:
                time.sleep(len(data) / self._upload)
            yield data

    def _pump(self, source, sink, chunks):
        with contextlib.suppress(OSError):
            source.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            for data in chunks:
                self._flowing.wait()
                sink.sendall(data)
        self._flowing.wait()
        _shut(source, sink)


def _chunks(source):
    return iter(lambda: source.recv(1 << 16), b"")


def _without_passive_bits(source):
    with source.makefile("rb") as stream:
        yield stream.read(8)  # the protocol's header
        while len(head := stream.read(7)) == 7:
            payload = bytearray(stream.read(int.from_bytes(head[3:]) + 1))
            if head[0] == 1 and payload[:4] in (_EXCHANGE_DECLARE, _QUEUE_DECLARE):
                bits = 7 + payload[6]
                if payload[:4] == _EXCHANGE_DECLARE:
                    bits += 1 + payload[bits]
                payload[bits] &= ~1
            yield head + payload


def _shut(*sockets):
    for end in sockets:
        with contextlib.suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)
        end.close()
