"""A sorter, its bins and some operators, who carry on through any fault.

A piece's number is in its pixels. An operator learns it from the picture alone, so an answer that the desk
gave to the wrong piece would show in the bins.
"""

import contextlib
import io
import json
import secrets
import threading
from collections import defaultdict

import httpx2
from pika.exceptions import AMQPError
from PIL import Image

from tests.support.client import Client
from tests.support.desks import Person
from tests.support.floor import Floor

_TOWNS = (("Jaffna", "Jaffna"), ("Kandy", "Hill Country"))
_SIDE = 16
_PAUSE_SECONDS = 0.1


def route_of(number: int) -> str:
    return _TOWNS[number % 2][1]


class Crew:
    def __init__(self, floor: Floor, scans: int) -> None:
        self.scans = scans
        self.allowance = 0  # scans that may be sent so far
        self.sent = 0
        self.verdicts: dict[int, list[dict]] = defaultdict(list)
        self.answers: dict[int, list[str]] = defaultdict(list)  # who gave those that a desk said it took
        self._floor = floor
        self._closed = threading.Event()

    def close(self) -> None:
        self._closed.set()

    def is_rejected(self, number: int) -> bool:
        return number % 3 == 0

    def sort(self) -> None:
        def send(client: Client) -> None:
            while not self._closed.wait(0 if self.sent < self.allowance else _PAUSE_SECONDS):
                if self.sent < self.allowance:
                    client.send(self._floor.region, self._scan(self.sent), str(self.sent))
                    self.sent += 1

        self._persist(send)

    def collect(self) -> None:
        def empty_bins(client: Client) -> None:
            for method, _, body in client.channel.consume(self._floor.accepted, inactivity_timeout=0.2):
                if self._closed.is_set():
                    return
                if method:
                    verdict = json.loads(body)
                    copies = self.verdicts[int(verdict["id"])]
                    if not (method.redelivered and verdict in copies):  # our own acknowledgement was lost
                        copies.append(verdict)
                    client.channel.basic_ack(method.delivery_tag)

        self._persist(empty_bins)

    def key(self, name: str, port: int) -> None:
        client = httpx2.Client(base_url=f"http://127.0.0.1:{port}", timeout=60, trust_env=False)
        person = self._insist(lambda: Person(client, name))
        while not self._closed.is_set():
            if not person.hand:
                self._closed.wait(_PAUSE_SECONDS)
                self._insist(person.turn)
            else:
                self._key_one(person)

    def _key_one(self, person: Person) -> None:
        def look() -> httpx2.Response:
            response = person.client.get(f"/api/pictures/{task}")
            return response if response.status_code == 404 else response.raise_for_status()

        task = person.hand.pop(0)["task"]
        if not (picture := self._insist(look)) or picture.status_code == 404:  # its lease ran out
            return
        number = int.from_bytes(Image.open(io.BytesIO(picture.content)).tobytes()[:4])
        town, route = _TOWNS[number % 2]
        given = {"task": task, "nonce": secrets.token_hex(8), "action": "place"}
        reply = self._insist(lambda: person.turn(given | {"choice": {"route": route, "name": town}}))
        if reply and "problem" not in reply["results"][given["nonce"]]:
            self.answers[number].append(person.name)

    def _scan(self, number: int) -> bytes:
        """The scripted reader takes the last word of the file for the town."""
        file = io.BytesIO()
        Image.frombytes("L", (_SIDE, _SIDE), number.to_bytes(4).ljust(_SIDE**2, b"\xff")).save(file, "PNG")
        return file.getvalue() + (
            b" smudge" if self.is_rejected(number) else f" {_TOWNS[number % 2][0]}".encode()
        )

    def _insist(self, request):
        """As the page does, it asks again while the desk or its database is away."""
        while not self._closed.is_set():
            try:
                return request()
            except httpx2.HTTPError as error:
                if isinstance(error, httpx2.HTTPStatusError) and error.response.status_code != 503:
                    raise
                self._closed.wait(_PAUSE_SECONDS)
        return None

    def _persist(self, job) -> None:
        while not self._closed.wait(_PAUSE_SECONDS):
            with (
                contextlib.suppress(AMQPError, OSError),
                contextlib.closing(Client(self._floor.url)) as client,
            ):
                job(client)
