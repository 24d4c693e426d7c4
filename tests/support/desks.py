"""A real `thapal desk` process, a person at its pages, and verdicts to give it."""

import base64
import contextlib
import json
import re
import secrets

import httpx2
from pika import BasicProperties

from tests.support.waiting import PATIENCE, wait_until
from tests.support.workers import WorkerProcess
from thapal.demo.sorting import SAMPLES
from thapal.desk.logins.accounts import UserRole, add_user
from thapal.desk.store import open_store

PASSWORD = "four unrelated words"
PEOPLE = {
    "ann": UserRole.OPERATOR,
    "bala": UserRole.OPERATOR,
    "chitra": UserRole.OPERATOR,
    "sup": UserRole.SUPERVISOR,
}
SCAN = (SAMPLES / "jaffna.png").read_bytes()
PLACES = """name,name_en,postcode,district,state,route
யாழ்ப்பாணம்,Jaffna,4000,Jaffna,Northern,Jaffna
கண்டி,Kandy,2000,Kandy,Central,Hill Country
Nuwara Eliya,,2220,Nuwara Eliya,Central,Hill Country
Attur,,6361,Salem,Western,Salem
Attur,,6281,Thoothukudi,Southern,Coast
<img src=x onerror=alert(1)>,,9990,<b>Bold,,=1+1
"""


class DeskProcess(WorkerProcess):
    command = "desk"

    def __init__(self, url, database, arguments, log_file, environment=None):
        defaults = {"THAPAL_DATABASE": database, "THAPAL_PORT": "0", "THAPAL_UNDO_SECONDS": "0"}
        super().__init__(url, arguments, log_file, environment=defaults | (environment or {}))

    @property
    def address(self):
        return f"http://127.0.0.1:{self.port}"

    def person(self, name):
        return Person(httpx2.Client(base_url=self.address, timeout=PATIENCE, trust_env=False), name)


class Person:
    """Makes the requests that the pages make."""

    def __init__(self, client, name, password=PASSWORD):
        self.client, self.name, self.tab = client, name, secrets.token_hex(4)
        self.hand = []
        page = client.post("/login", data={"name": name, "password": password}, follow_redirects=True)
        page.raise_for_status()
        self.token = client.headers["X-Form-Token"] = re.search(
            r'name="form_token" value="(\w+)"', page.text
        )[1]

    def turn(self, *answers, **more):
        body = {
            "tab": self.tab,
            "holding": [piece["task"] for piece in self.hand],
            "answers": answers,
            **more,
        }
        reply = self.client.post("/api/turn", json=body).raise_for_status().json()
        self.hand = reply["pieces"]
        return reply

    def wait_for_piece(self):
        return wait_until(lambda: self.turn()["pieces"], "a piece to key")[0]

    def matches(self, text):
        return self.client.get("/api/matches", params={"text": text}).raise_for_status().json()["matches"]

    def answer(self, action="place", choice=None, took_ms=4000):
        """Answers the piece on the screen, and returns what the desk says to that."""
        self.given = {"task": self.hand.pop(0)["task"], "nonce": secrets.token_hex(8), "action": action}
        self.given |= {"choice": choice, "took_ms": took_ms}
        return self.turn(self.given)["results"][self.given["nonce"]]

    def key(self, text):
        if not self.hand:
            self.wait_for_piece()
        return self.answer("place", self.matches(text)[0]["choice"])

    def undo(self):
        return self.client.post("/api/undo", json={"tab": self.tab, **self.given})

    def leave(self):
        self.turn(leaving=True)


def add_people(database, people=PEOPLE):
    with contextlib.closing(open_store(database)) as store:
        for name, role in people.items():
            add_user(store, name, role, PASSWORD)


def verdict(id, route=None, region="test", **fields):
    """An accepted one if it has a route."""
    place = route and {"name": route, "name_en": None, "postcode": None, "district": None, "route": route}
    return {
        "schema": 1,
        "id": id,
        "line": "L1",
        "region": region,
        "status": "accepted" if route else "rejected",
        "reason": None if route else "low_confidence",
        "detail": None if route else "it is not sure enough",
        "place": route and {**place, "route_key": route.lower().replace(" ", "-")},
        "confidence": 0.9995 if route else 0.6,
        "candidates": [],
        "model": "tamil-000000",
        "lexicon": "test-000000",
        "elapsed_ms": 2.0,
        **fields,
    }


def delivery(document, image=None, correlation_id=None, **headers):
    """The properties and body of its message."""
    body = document | ({"image": base64.b64encode(image).decode()} if image else {})
    properties = BasicProperties(
        message_id=document["id"], correlation_id=correlation_id, headers=headers, delivery_mode=2
    )
    return properties, json.dumps(body).encode()
