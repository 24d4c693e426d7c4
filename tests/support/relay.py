"""A loopback relay in front of a broker, which can cut or freeze the links through it."""

import contextlib
import socket
import threading
from urllib.parse import urlsplit

from thapal.demo.node import free_port


class Relay:
    def __init__(self, url):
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
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._pump, args=ends, daemon=True).start()

    def _pump(self, source, sink):
        with contextlib.suppress(OSError):
            source.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := source.recv(1 << 16):
                self._flowing.wait()
                sink.sendall(data)
        self._flowing.wait()
        _shut(source, sink)


def _shut(*sockets):
    for end in sockets:
        with contextlib.suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)
        end.close()
