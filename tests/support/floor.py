"""A sorting floor for one test: a broker, a throwaway region, a client, and the workers it starts."""

import asyncio
import contextlib
from functools import cached_property

from tests.support.client import Client
from tests.support.commands import thapal
from tests.support.relay import Relay
from tests.support.waiting import wait_until
from tests.support.workers import WorkerProcess
from thapal.broker.topology import region_queues
from thapal.demo.finder import Broker, delete_queues, throwaway_region
from thapal.errors import BrokerError

TOWNS = "name,postcode,route\nJaffna,40000,Jaffna\nKandy,20000,Hill Country\n"


class Floor(contextlib.ExitStack):
    def __init__(self, url, folder):
        super().__init__()
        self.url = url
        self.folder = folder
        self.region = throwaway_region("test")
        self.scans, self.accepted, self.rejected = (
            f"thapal.{kind}.{self.region}" for kind in ("scans", "accepted", "rejected")
        )
        self.lexicon = folder / "towns.csv"
        self.lexicon.write_text(TOWNS)
        self.workers = []

    @cached_property
    def client(self):
        return self.new_client()

    def new_client(self):
        self.client = self.enter_context(contextlib.closing(Client(self.url)))
        return self.client

    def relay(self, url=None, **options):
        return self.enter_context(contextlib.closing(Relay(url or self.url, **options)))

    def launch(self, *arguments, lexicon=None, scripted=True, url=None, environment=None, stderr=None):
        """A worker for this region. Give a real `lexicon` and `scripted=False` to have real images read."""
        if "--settings" not in arguments:
            arguments = ("--region", self.region, "--lexicon", lexicon or self.lexicon, *arguments)
        log = self.folder / f"worker-{len(self.workers)}.log"
        self.workers.append(
            worker := WorkerProcess(url or self.url, arguments, log, scripted, environment, stderr)
        )
        self.callback(worker.kill)
        return worker

    def start(self, *arguments, **options):
        """Launches a worker, and waits until it is ready."""
        return self.launch(*arguments, **options).wait_until_ready()

    def thapal(self, *arguments, status=0):
        """Runs a command against this broker, in this process."""
        return thapal(*arguments, status=status, THAPAL_AMQP_URL=self.url)

    def send(self, body, id=None, headers=None, **properties):
        self.client.send(self.region, body, id, headers, **properties)

    def send_many(self, count, body=b"Jaffna", prefix="piece"):
        ids = [f"{prefix}-{number}" for number in range(count)]
        for id in ids:
            self.send(body, id)
        return ids

    def hold(self, id="held"):
        """Has a recognition process start on a scan that it finishes only once the returned file exists."""
        gate = self.folder / id
        self.send(f"hold {gate} Jaffna", id)
        wait_until(gate.with_suffix(".reached").exists, "the scan to be read")
        return gate

    def verdicts(self, ids):
        return self.client.verdicts(self.region, ids)

    def ask(self, body, id=None, headers=None, **properties):
        """Sends one scan, and takes the next message from the routing queues."""
        self.send(body, id, headers, **properties)
        return self.client.take(self.accepted, self.rejected)[0]

    def delete_queues(self):
        with contextlib.suppress(BrokerError):
            asyncio.run(delete_queues(Broker(self.url, ""), region_queues(self.region)))

    def logs(self):
        return "\n".join(worker.output[-3000:] for worker in self.workers)
