"""A desk without its broker."""

from fastapi.testclient import TestClient

from tests.support.desks import SCAN, Person, delivery, verdict
from thapal.desk.desk import Desk
from thapal.desk.keying import outbox
from thapal.desk.keying.arrivals import take_in
from thapal.desk.keying.settling import settle
from thapal.desk.ledger.report import report
from thapal.desk.ledger.times import Period
from thapal.desk.ledger.trace import trace
from thapal.desk.metrics import DeskMetrics
from thapal.desk.queues.messages import parse_arrival
from thapal.desk.store import open_store
from thapal.desk.web.app import make_app
from thapal.settings import Settings

NOON = 1_774_958_400_000  # 2026-03-31T12:00Z


class Office:
    """A desk in this process, with no broker, and a clock that the test moves."""

    def __init__(self, database, matcher, pictures):
        self.database, self.now = database, NOON
        self.store = open_store(database)
        self.store.now = lambda: self.now
        self.desk = Desk(Settings(), self.store, matcher, pictures, DeskMetrics("test"))
        self.app = make_app(self.desk)

    def visitor(self, address="10.0.0.1"):
        return TestClient(self.app, client=(address, 1), follow_redirects=False)

    def person(self, name):
        return Person(self.visitor(), name)

    def receive(self, *deliveries, from_journal=False):
        arrivals = [parse_arrival(*one, from_journal, None) for one in deliveries]
        with self.store.writing() as connection:
            take_in(connection, "test", arrivals, self.now)

    def reject(self, id, image=SCAN, headers=None, **fields):
        self.now += 1
        self.receive(delivery(verdict(id, **{"unix_ms": self.now} | fields), image, **headers or {}))

    def accept(self, id, route, image=None, **fields):
        """With an image, it is a sample to audit."""
        self.now += 1
        self.receive(delivery(verdict(id, route, **{"unix_ms": self.now} | fields), image), from_journal=True)

    def settle(self):
        """Lets the time for an undo pass, and returns the verdicts that are then sent."""
        self.now += 3000
        settle(self.store, "test")
        sent = outbox.claim(self.store, "test", 0)
        outbox.finish(self.store, [keyed.task for keyed in sent], [])
        return [keyed.verdict for keyed in sent]

    def report(self, start=None, end=None):
        with self.store.reading() as connection:
            return report(connection, "test", Period.between(start, end, self.now), self.now)

    def trace(self, id):
        with self.store.reading() as connection:
            return trace(connection, id)
